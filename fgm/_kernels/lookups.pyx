"""Maps that look their values up."""
cimport cython
from libc.math cimport fabs, isnan, signbit
from libc.stdint cimport int64_t, uintptr_t
from libc.string cimport memcpy

import numpy as np

from fgm._kernels.maps cimport Map
from fgm._kernels.vector cimport FGM_BLOCK, FGM_TERMS, PolynomialTable, simd

TERMS = FGM_TERMS
cdef int64_t BITS_OF_HALF = 0x3FE0000000000000

cdef enum:
    MOST_MISSES = 2048


cdef class PatchedMap(Map):
    """A look-up that leaves a share of the values to another map."""
    cdef Map fallback

    def __init__(self, Map fallback not None, double missed_share):
        self.fallback = fallback
        if missed_share * self.block > 0.01:
            self.block = fallback.block
        if missed_share * self.stride > fallback.stride:
            self.stride = <Py_ssize_t>(fallback.stride / missed_share)

    cdef int look_up(self, double* x, int n, int* missed) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef int missed[FGM_BLOCK]
        cdef double* places[MOST_MISSES]
        cdef double values[MOST_MISSES]
        cdef int i, count, pending = 0
        while n > 0:
            count = min(n, <Py_ssize_t>FGM_BLOCK)
            for i in range(self.look_up(x, count, missed)):
                places[pending], values[pending] = &x[missed[i]], x[missed[i]]
                pending += 1
            x += count
            n -= count
            if pending and (n == 0 or pending + FGM_BLOCK > MOST_MISSES):
                self.fallback.apply(values, pending)
                for i in range(pending):
                    places[i][0] = values[i]
                pending = 0
        return 0


@cython.final
cdef class TableMap(PatchedMap):
    """Piecewise polynomials, laid out as simd/api.h describes."""
    cdef PolynomialTable table
    cdef double[::1] storage

    def __init__(self, rows, int bits, double shift, span, limits, fallback, missed_share):
        super().__init__(fallback, missed_share)
        # Start on a cache line, so that no row straddles two.
        self.storage = np.empty(rows.size + 8)
        cdef Py_ssize_t skip = (-<uintptr_t>&self.storage[0] & 63) // sizeof(double)
        np.asarray(self.storage)[skip:skip + rows.size] = rows.ravel()
        self.table.rows, self.table.bits, self.table.shift = &self.storage[skip], bits, shift
        self.table.first, self.table.last = span
        self.table.lowest, self.table.highest = limits

    cdef int look_up(self, double* x, int n, int* missed) except -1 nogil:
        return simd().table(&self.table, x, n, missed)


cdef inline int64_t position_of(double rank) noexcept nogil:
    """An integer that grows with the rank, and loses no digit of either tail."""
    cdef double size = fabs(rank)
    cdef int64_t bits
    memcpy(&bits, &size, sizeof(double))
    return bits if signbit(rank) else 2 * BITS_OF_HALF - bits


@cython.final
cdef class StepMap(PatchedMap):
    """A step function. A guide table narrows the search to a step or two."""
    cdef double[::1] values
    cdef int64_t[::1] borders
    cdef Py_ssize_t[::1] guide
    cdef Py_ssize_t cells

    def __init__(self, values, below, above, fallback, missed_share):
        super().__init__(fallback, missed_share)
        self.values = np.concatenate([[np.nan], values, [np.nan]])
        upper = 2 * BITS_OF_HALF - np.minimum(above, 0.5).view(np.int64)
        self.borders = np.where(below <= 0.5, below.view(np.int64), upper)
        self.cells = min(max(16 * len(values), 1024), 1 << 20)
        # Each cell reaches a little into its neighbours, since 1 - s is rounded.
        edges = np.arange(self.cells + 2) / self.cells
        reach = [edges[:self.cells + 1] - 1e-9, edges[1:] + 1e-9]
        self.guide = np.searchsorted(below, np.column_stack(reach).ravel())

    cdef int look_up(self, double* x, int n, int* missed) except -1 nogil:
        cdef int i, misses = 0
        cdef Py_ssize_t cell, low, high, middle
        cdef int64_t position
        for i in range(n):
            cell = <Py_ssize_t>(((signbit(x[i]) == 0) - x[i]) * self.cells)
            low, high, position = self.guide[2 * cell], self.guide[2 * cell + 1], position_of(x[i])
            while low < high:
                middle = (low + high) // 2
                if self.borders[middle] < position:
                    low = middle + 1
                else:
                    high = middle
            if isnan(self.values[low]):
                missed[misses] = i
                misses += 1
            else:
                x[i] = self.values[low]
        return misses


@cython.final
cdef class SortedMap(Map):
    """Equally likely values, from that of the lowest rank to that of the highest."""
    cdef const double[::1] values

    def __init__(self, const double[::1] values):
        self.values = values

    @property
    def size(self):
        return self.values.shape[0]

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i, inward, upper, size = self.values.shape[0]
        for i in range(n):
            inward, upper = <Py_ssize_t>(fabs(x[i]) * size), signbit(x[i]) == 0
            x[i] = self.values[inward + upper * (size - 1 - 2 * inward)]
        return 0
