"""Elementwise maps, mostly from ranks to IETs. simd/api.h says how a rank is stored."""
cimport cython
from libc.math cimport isfinite

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.vector cimport FGM_BLOCK


cdef class Map:
    def __cinit__(self):
        self.block = FGM_BLOCK
        self.stride = QUICK_STRIDE

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        with gil:
            raise NotImplementedError

    def __call__(self, values):
        result = np.array(values, dtype=np.float64, order="C")
        cdef double[::1] flat = result.reshape(-1)
        cdef Py_ssize_t done = 0, count, budget = self.stride
        with nogil:
            while done < flat.shape[0]:
                count = min(flat.shape[0] - done, self.block)
                self.apply(&flat[done], count)
                done += count
                spend(&budget, count, self.stride)
        return result


@cython.final
cdef class CallbackMap(Map):
    """Calls a vectorised Python function, on large blocks since each call is dear."""
    cdef object function

    def __init__(self, function):
        self.function = function
        self.block = self.stride = SLOW_STRIDE

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        with gil:
            self.call(x, n)
        return 0

    cdef int call(self, double* x, Py_ssize_t n) except -1:
        values = np.asarray(<double[:n]>x)
        values[:] = self.function(values.copy())
        return 0


@cython.final
cdef class FiniteMap(Map):
    """Raises where another map would give an infinity or a NaN."""
    cdef Map inner
    cdef str message

    def __init__(self, Map inner not None, str message):
        self.inner, self.message = inner, message
        self.block, self.stride = inner.block, inner.stride

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        self.inner.apply(x, n)
        for i in range(n):
            if not isfinite(x[i]):
                with gil:
                    raise ValueError(self.message)
        return 0
