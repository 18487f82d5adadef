"""Ranks whose normal scores have long memory: one noise through many filters side by side."""
cimport cython
from libc.stdint cimport uint64_t

from fgm._kernels.maps cimport Map
from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport FGM_FILTER_START, FGM_FILTERS, Cursor, simd, uniform, word

cdef enum:
    FILTERS = FGM_FILTERS

FILTER_COUNT = FILTERS


@cython.final
cdef class LongMemoryChain(Chain):
    """A score is `deviation` times the noise, plus `gains` times the filters as they stood.

    The state is the filters, and a first rank that they do not know of yet, or 0. `factor` is the
    Cholesky factor of their covariance, and `covariances` are theirs with the last score.
    """
    cdef const double[::1] decays, gains, covariances
    cdef const double[:, ::1] factor
    cdef double deviation
    cdef Map to_score, to_rank

    def __init__(self, decays, gains, deviation, factor, covariances, Map to_score not None,
                 Map to_rank not None):
        self.decays, self.gains, self.deviation = decays, gains, deviation
        self.factor, self.covariances = factor, covariances
        self.to_score, self.to_rank = to_score, to_rank
        self.order, self.warmup = FILTERS + 1, <Py_ssize_t>1 << 30  # It never forgets in time.

    cdef void filter(self, double* state, double* z, Py_ssize_t n) noexcept nogil:
        simd().filter_bank(&self.decays[0], &self.gains[0], self.deviation, state, z, n)

    cdef int start(self, Cursor at, double* state) except -1 nogil:
        """Draws the filters from their stationary law, given the first rank if there is one."""
        cdef double scores[FILTERS + 2]
        cdef uint64_t bits
        cdef Py_ssize_t i, k
        for k in range(FILTERS + 1):
            bits = word(at.key, at.sequence, FGM_FILTER_START, k)
            scores[k] = uniform(bits) * (<int>(bits & 1) - 0.5)
        scores[FILTERS + 1] = state[FILTERS] or 0.5
        self.to_score.apply(scores, FILTERS + 2)
        for i in range(FILTERS):
            state[i] = 0
            for k in range(i + 1):
                state[i] += self.factor[i, k] * scores[k]
        if state[FILTERS]:  # Take a free step, then move by the regression on its miss.
            self.filter(state, &scores[FILTERS], 1)
            for i in range(FILTERS):
                state[i] += self.covariances[i] * (scores[FILTERS + 1] - scores[FILTERS])
            state[FILTERS] = 0
        return 0

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        if at.position == 0 or state[FILTERS]:
            self.start(at, state)
        self.independent_ranks(at, out, n)
        self.to_score.apply(out, n)
        self.filter(state, out, n)
        return self.to_rank.apply(out, n)

    cdef int observe(self, double* state, double rank) except -1 nogil:
        state[FILTERS] = rank
        return 0
