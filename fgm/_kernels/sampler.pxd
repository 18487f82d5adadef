from libc.stdint cimport uint64_t

from fgm._kernels.maps cimport Map
from fgm._kernels.vector cimport Cursor

cdef enum:
    MOST_STATE = 100


cdef class Chain:
    cdef readonly int order
    cdef readonly Py_ssize_t warmup, period, block
    cdef bint xoshiro
    cdef void independent_ranks(self, Cursor at, double* out, Py_ssize_t n) noexcept nogil
    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil
    cdef int rows(self, Cursor at, const int* offsets, int count, int length, double* states,
                  double* out) except -1 nogil
    cdef int observe(self, double* state, double rank) except -1 nogil


cdef class Sampler:
    cdef readonly Chain chain
    cdef readonly Map quantile
    cdef Py_ssize_t call_length(self, uint64_t position, double* out, Py_ssize_t n) noexcept nogil
    cdef int draw(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil
    cdef int fill_rows(self, Cursor at, double* row, double* end, Py_ssize_t n) except -1 nogil
