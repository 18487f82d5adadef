"""Two ways to draw ranks from the FGM copula."""
cimport cython
from libc.math cimport copysign, fabs, sqrt
from libc.stdint cimport uint64_t

from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport FGM_BLOCK, FGM_WORD_SLACK, Cursor, simd, uniform


@cython.final
cdef class SignChain(Chain):
    """The vector kernel of simd/sign_chain.h. The state is F - 1/2 of the last rank."""
    cdef double r

    def __init__(self, double r):
        self.r, self.order, self.warmup = r, 1, 64

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        simd().sign_chain(&at, self.xoshiro, self.r, state, out, n)
        return 0

    cdef int rows(self, Cursor at, const int* offsets, int count, int length, double* states,
                  double* out) except -1 nogil:
        # The kernel knows only Philox, and draws words for the gaps between the rows too.
        if self.xoshiro or 6 * count < offsets[count - 1] + 18:
            return Chain.rows(self, at, offsets, count, length, states, out)
        simd().sign_rows(&at, offsets, count, length, self.r, states, out)
        return 0

    cdef int observe(self, double* state, double rank) except -1 nogil:
        state[0] = copysign(0.5 - max(fabs(rank), 2.0 ** -53), rank)
        return 0


@cython.final
cdef class InverseChain(Chain):
    """The paper's inverse-transform step. The state is its c = r (2F - 1)."""
    cdef double r

    def __init__(self, double r):
        self.r, self.order, self.warmup = r, 1, 256

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef uint64_t words[FGM_BLOCK + 2 * FGM_WORD_SLACK]
        cdef double r = self.r, c = state[0], x, denominator, survival
        cdef Py_ssize_t i, count
        while n > 0:
            count = min(n, <Py_ssize_t>FGM_BLOCK)
            simd().words(&at, &words[FGM_WORD_SLACK], count)
            for i in range(count):
                x = uniform(words[FGM_WORD_SLACK + i])
                # The paper's root, rationalised: its own form is 0/0 at c = 0.
                denominator = (1 + c) + sqrt(fabs((1 + c) * (1 + c) - c * (4 * x)))
                c = r - (4 * r * x) / denominator
                survival = 2 * x / denominator
                out[i] = copysign(max(min(survival, 1 - survival), 2.0 ** -55), 0.5 - survival)
            at.position += count
            out += count
            n -= count
        state[0] = c
        return 0

    cdef int observe(self, double* state, double rank) except -1 nogil:
        state[0] = self.r * copysign(1 - 2 * fabs(rank), rank)
        return 0
