"""The exponential and power-law quantiles: by the C library, or by the vector kernels."""
cimport cython
from libc.math cimport copysign, log, pow, signbit

from fgm._kernels.maps cimport Map
from fgm._kernels.vector cimport PowerLawGrid, prepare_power_law, simd


@cython.final
cdef class ExponentialMap(Map):
    cdef double mu
    cdef bint vectorised

    def __init__(self, double mu, bint vectorised):
        self.mu, self.vectorised = mu, vectorised

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        cdef double whole, survival
        if self.vectorised:
            simd().exponential(self.mu, x, n)
        else:
            for i in range(n):
                # A branch to log1p would be mispredicted; add back what 1 - u rounds off.
                whole = 0.5 - copysign(0.5, x[i])
                survival = whole + x[i]
                x[i] = self.mu * (((survival - whole) - x[i]) - log(survival))
        return 0


@cython.final
cdef class PowerLawMap(Map):
    cdef PowerLawGrid law
    cdef bint vectorised

    def __init__(self, double alpha, double tau_min, bint vectorised):
        prepare_power_law(&self.law, 1 / (alpha - 1), tau_min)
        self.vectorised = vectorised

    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        if self.vectorised:
            simd().power_law(&self.law, x, n)
        else:
            for i in range(n):
                x[i] = self.law.tau_min * pow(x[i] + (signbit(x[i]) != 0), -self.law.exponent)
        return 0
