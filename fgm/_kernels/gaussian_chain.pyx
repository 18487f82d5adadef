"""Ranks from the Gaussian copula: independent scores, an autoregression, and Φ."""
cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport M_SQRT1_2, copysign, erfc, fabs
from libc.stdint cimport uint64_t
from scipy.special.cython_special cimport ndtri

from fgm._kernels.maps cimport Map
from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport Cursor, simd


@cython.final
cdef class RankToScore(Map):
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(n):
            x[i] = copysign(ndtri(fabs(x[i])), x[i])
        return 0


@cython.final
cdef class ScoreToRank(Map):
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(n):
            x[i] = copysign(max(erfc(fabs(x[i]) * M_SQRT1_2) / 2, DBL_MIN), x[i])
        return 0


@cython.final
cdef class GaussianChain(Chain):
    """The state is the last `order` scores, latest first.

    Row k of `predictors`, with deviations[k], serves position k; the last row serves the rest.
    """
    cdef const double[:, ::1] predictors
    cdef const double[::1] deviations
    cdef Map to_score, to_rank

    def __init__(self, predictors, deviations, Map to_score not None, Map to_rank not None, warmup):
        self.predictors, self.deviations = predictors, deviations
        self.to_score, self.to_rank = to_score, to_rank
        self.order, self.warmup = self.predictors.shape[1], warmup

    cdef void regress(self, uint64_t position, double* state, double* z,
                      Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i, k, row, order = self.order
        cdef double score
        for i in range(n):
            row = min(position + i, <uint64_t>order)
            score = self.deviations[row] * z[i]
            for k in range(order - 1, 0, -1):
                score += self.predictors[row, k] * state[k]
                state[k] = state[k - 1]
            z[i] = state[0] = score + self.predictors[row, 0] * state[0]

    cdef void regress_one_lag(self, uint64_t position, double* state, double* z,
                              Py_ssize_t n) noexcept nogil:
        """The same arithmetic, with the score held in a register."""
        cdef double rho = self.predictors[1, 0], deviation = self.deviations[1]
        cdef double score = state[0] if position else z[0]
        cdef Py_ssize_t i
        for i in range(position == 0, n):
            z[i] = score = deviation * z[i] + rho * score
        state[0] = score

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef double unused = 0
        simd().sign_chain(&at, 0, &unused, out, n)
        self.to_score.apply(out, n)
        if self.order == 1:
            self.regress_one_lag(at.position, state, out, n)
        else:
            self.regress(at.position, state, out, n)
        return self.to_rank.apply(out, n)

    cdef int observe(self, double* state, double rank) except -1 nogil:
        state[0] = rank
        return self.to_score.apply(state, 1)
