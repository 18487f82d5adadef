"""Ranks from the iterated FGM copula, by inverting its conditional cdf, a cubic."""
cimport cython
from libc.math cimport copysign, fabs, signbit, sqrt

from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport Cursor, simd


cdef inline double solve_cubic(double c1, double c2, double c3, double level) noexcept nogil:
    """The p in (0, 1) with c1 p + c2 p² + c3 p³ = level: Halley's method inside a bracket."""
    cdef double low = 0, high = 1, gap, slope, step
    cdef double p = 2 * level / (c1 + sqrt(fabs(c1 * c1 + 4 * level * (c2 + c3 * level))))
    cdef int _attempt
    for _attempt in range(200):
        if not low < p < high:
            p = (low + high) / 2
        gap = (c1 * p - level) + p * p * (c2 + c3 * p)
        slope = c1 + p * (2 * c2 + 3 * c3 * p)
        step = gap * slope / (slope * slope - gap * (c2 + 3 * c3 * p))
        # The error is cubed at each step, unless the density nearly vanishes here.
        if fabs(gap) < 1e-6 * p * slope * min(slope, 1):
            return p - step
        if gap > 0:
            high = p
        else:
            low = p
        if high - low < 1e-15 * high:
            break
        p -= step
    return (low + high) / 2


@cython.final
cdef class IteratedChain(Chain):
    """The state is gamma (1 - 2u) and omega u (2 - 3u), of the last rank u."""
    cdef double gamma, omega

    def __init__(self, double gamma, double omega):
        self.gamma, self.omega, self.order, self.warmup = gamma, omega, 2, 512

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef double unused = 0, side, upper, tail
        cdef Py_ssize_t i
        simd().sign_chain(&at, 0, &unused, out, n)
        for i in range(n):
            # The cubic is written in the tail on the level's side, which keeps its digits.
            side, upper = copysign(1, out[i]), signbit(out[i]) == 0
            tail = solve_cubic(
                1 - side * state[0] - upper * state[1],
                side * state[0] + (1 + upper) * state[1],
                -state[1],
                fabs(out[i]),
            )
            out[i] = side * copysign(min(tail, 1 - tail), 0.5 - tail)
            self.remember(state, upper - side * tail)
        return 0

    cdef inline void remember(self, double* state, double u) noexcept nogil:
        state[0], state[1] = self.gamma * (1 - 2 * u), self.omega * u * (2 - 3 * u)

    cdef int observe(self, double* state, double rank) except -1 nogil:
        self.remember(state, (signbit(rank) == 0) - rank)
        return 0
