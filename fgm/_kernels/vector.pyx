"""Chooses the instruction set, and shows its building blocks to tests and benchmarks."""
import os

from libc.string cimport memcpy


cdef extern from "api.h" nogil:
    const Kernels* fgm_portable()
    const Kernels* fgm_neon()
    const Kernels* fgm_avx2()
    const Kernels* fgm_avx512()


cdef const Kernels* candidates[4]
candidates[:] = [fgm_portable(), fgm_neon(), fgm_avx2(), fgm_avx512()]
cdef const Kernels* active = candidates[0]


cdef const Kernels* simd() noexcept nogil:
    return active


def available():
    """The paths that this processor runs, fastest last."""
    return [path.name.decode() for path in candidates if path != NULL]


def current():
    return active.name.decode()


def select(name):
    global active
    for path in candidates:
        if path != NULL and path.name.decode() == name:
            active = path
            return
    raise ValueError(f"FGM_SIMD must be one of {available()} on this processor, got {name!r}")


def fill_words(uint64_t key, uint64_t sequence, uint64_t position, uint64_t[::1] out):
    cdef uint64_t buffer[FGM_BLOCK + 2 * FGM_WORD_SLACK]
    cdef Cursor at = Cursor(key, sequence, position)
    cdef Py_ssize_t done = 0, count
    while done < out.shape[0]:
        count = min(out.shape[0] - done, <Py_ssize_t>FGM_BLOCK)
        active.words(&at, &buffer[FGM_WORD_SLACK], count)
        memcpy(&out[done], &buffer[FGM_WORD_SLACK], count * sizeof(uint64_t))
        at.position += count
        done += count


def fill_xoshiro_words(uint64_t key, uint64_t sequence, uint64_t position, uint64_t[::1] out):
    cdef Cursor at = Cursor(key, sequence, position)
    active.xoshiro_words(&at, &out[0], out.shape[0])


def word_pairs(uint64_t key, uint64_t first, int purpose, uint64_t position, Py_ssize_t n):
    cdef uint64_t buffer[FGM_BLOCK + FGM_WORD_SLACK]
    cdef Cursor at = Cursor(key, first, position)
    n = min(n, <Py_ssize_t>FGM_BLOCK // 2)
    active.word_pairs(&at, purpose, buffer, n)
    return [each for each in buffer[:2 * n]]


def fill_ranks(uint64_t key, double r, double[::1] out, bint xoshiro=False):
    cdef Cursor at = Cursor(key, 0, 0)
    cdef double previous = 0
    active.sign_chain(&at, xoshiro, r, &previous, &out[0], out.shape[0])


def scalar_word(uint64_t key, uint64_t sequence, int purpose, uint64_t position):
    return word(key, sequence, purpose, position)


def exp_in_place(double[::1] x):
    active.exp(1, &x[0], x.shape[0])


select(os.environ.get("FGM_SIMD") or available().pop())
