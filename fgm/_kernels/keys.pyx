"""Takes a Philox key from a NumPy Generator, several times faster than Generator.integers."""
from libc.stdint cimport uint64_t

from numpy.random import Generator, default_rng

from fgm._kernels.python_api cimport PyCapsule_GetPointer

# The first members of the struct in NumPy's C API for random numbers, numpy/random/bitgen.h.
cdef struct bitgen_t:
    void* state
    uint64_t (*next_uint64)(void* state) noexcept nogil


def as_generator(rng):
    try:
        return default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            "rng must be None, a non-negative integer, a SeedSequence or a Generator, "
            f"got {rng!r}"
        ) from error


def draw_key(rng):
    source = (rng if type(rng) is Generator else as_generator(rng)).bit_generator
    cdef bitgen_t* bits = <bitgen_t*>PyCapsule_GetPointer(source.capsule, "BitGenerator")
    with source.lock:
        return bits.next_uint64(bits.state)
