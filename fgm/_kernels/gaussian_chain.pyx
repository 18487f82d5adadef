"""Ranks from the Gaussian copula: independent scores, an autoregression, and Φ."""
cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport M_SQRT1_2, copysign, erfc, fabs
from libc.stdint cimport uint64_t
from scipy.special.cython_special cimport ndtri

from fgm._kernels.maps cimport Map
from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport FGM_GAUSSIAN_BLOCK, FGM_MOST_LAGS, Cursor, simd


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
        self.block = FGM_GAUSSIAN_BLOCK
        if self.order > FGM_MOST_LAGS:
            raise ValueError(f"an autoregression has at most {FGM_MOST_LAGS} lags")

    cdef void regress_at_start(self, Py_ssize_t position, double* state, double* z,
                               Py_ssize_t n) noexcept nogil:
        """For positions below `order`, which have fewer scores before them."""
        cdef Py_ssize_t row, k
        cdef double score
        for row in range(position, position + n):
            score = self.deviations[row] * z[row - position]
            for k in range(row - 1, -1, -1):
                score += self.predictors[row, k] * state[k]
                state[k + 1] = state[k]
            z[row - position] = state[0] = score

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t order = self.order, early = 0
        self.independent_ranks(at, out, n)
        self.to_score.apply(out, n)
        if at.position < <uint64_t>order:
            early = min(n, order - <Py_ssize_t>at.position)
            self.regress_at_start(at.position, state, out, early)
        simd().autoregression(&self.predictors[order, 0], order, self.deviations[order], state,
                              out + early, n - early)
        return self.to_rank.apply(out, n)

    cdef int observe(self, double* state, double rank) except -1 nogil:
        state[0] = rank
        return self.to_score.apply(state, 1)
