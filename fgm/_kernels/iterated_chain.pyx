"""Ranks from the iterated FGM copula, by the vector kernel of simd/iterated_chain.h."""
cimport cython
from libc.math cimport signbit

from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport FGM_ITERATED_BLOCK, Cursor, simd


@cython.final
cdef class IteratedChain(Chain):
    """The state is gamma (1 - 2u) and omega u (2 - 3u), of the last rank u."""
    cdef double gamma, omega

    def __init__(self, double gamma, double omega):
        self.gamma, self.omega, self.order, self.warmup = gamma, omega, 2, 512
        self.block = FGM_ITERATED_BLOCK

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        self.independent_ranks(at, out, n)
        simd().iterated_chain(self.gamma, self.omega, state, out, n)
        return 0

    cdef int observe(self, double* state, double rank) except -1 nogil:
        cdef double u = (signbit(rank) == 0) - rank
        state[0], state[1] = self.gamma * (1 - 2 * u), self.omega * u * (2 - 3 * u)
        return 0
