"""The power law with a cutoff: its two tails, and a bracketing root-finder for its quantile.

Here a = 1 - alpha, x = tau / tau_c, and y = log(tau / unit), where the unit is tau_min, or
tau_c if tau_min is 0.
"""
cimport cython
from libc.math cimport INFINITY, exp, expm1, fabs, lgamma, log, log1p, signbit
from scipy.optimize.cython_optimize._zeros cimport brentq, zeros_full_output
from scipy.special.cython_special cimport gammainc, gammaincc

import numpy as np

from fgm._kernels.gamma cimport Order, prepare, scaled_gamma
from fgm._kernels.maps cimport SLOW_STRIDE, Map

cdef enum:
    NODES = 8
    NO_SIGN_CHANGE = -1

cdef double nodes[NODES]
cdef double weights[NODES]
nodes[:], weights[:] = np.polynomial.legendre.leggauss(NODES)

cdef struct Law:
    Order order
    double tau_min, unit
    double x_min
    double norm  # G(a, x_min), or Γ(a) if tau_min is 0

cdef struct Equation:
    const Law* law
    double target


cdef double log_survival(const Law* law, double y) noexcept nogil:
    cdef double excess = law.x_min * expm1(y) if law.tau_min > 0 else exp(y)
    if excess == INFINITY or y == -INFINITY:
        return -excess
    return law.order.a * y - excess + log(scaled_gamma(&law.order, law.x_min + excess) / law.norm)


cdef double cumulative(const Law* law, double y) noexcept nogil:
    """The cdf to relative precision, which one minus the survival value would not have."""
    cdef double a = law.order.a, x, v, total = 0
    cdef int k
    if law.tau_min == 0:
        return gammainc(a, exp(y)) if y > -40 else exp(a * y) / (a * law.norm)
    x = law.x_min * exp(y)
    if y * (1 + fabs(a) + x) < 1:
        for k in range(NODES):
            v = y * (1 + nodes[k]) / 2
            total += weights[k] * exp(a * v - law.x_min * expm1(v))
        return total * y / (2 * law.norm)
    if a > 0.05 and x < a:
        return (gammainc(a, x) - gammainc(a, law.x_min)) / gammaincc(a, law.x_min)
    return -expm1(log_survival(law, y))


cdef double survival_gap(double y, void* equation) noexcept nogil:
    return (<Equation*>equation).target - log_survival((<Equation*>equation).law, y)


cdef double cumulative_gap(double y, void* equation) noexcept nogil:
    return cumulative((<Equation*>equation).law, y) / (<Equation*>equation).target - 1


cdef double without_cutoff(const Law* law, double u) noexcept nogil:
    """The y at which the cdf would be u if the density lost its exponential: a lower bound."""
    cdef double a = law.order.a, area = u * law.norm
    if law.tau_min == 0:
        return (log(u) + log(a * law.norm)) / a
    if a < 0:  # Here a * area can round to -1.
        return max(log1p(a * area + 1e-13) / a, 0)
    return log1p(a * area) / a if a > 0 else area


cdef double solve(const Law* law, double rank) except? -1 nogil:
    cdef bint lower = signbit(rank)
    cdef double u = -rank if lower else 1 - rank
    cdef double log_s = log1p(rank) if lower else log(rank)
    cdef double low = without_cutoff(law, u), high
    cdef Equation equation = Equation(law, log_s)
    cdef double (*gap)(double, void*) noexcept nogil
    cdef zeros_full_output result

    # The hazard is at least 1 in x, and in y it only grows.
    if law.tau_min > 0:
        high = min(log1p(-log_s / law.x_min), -log_s * law.norm)
    elif low < -40:
        return low
    else:
        high = log(-log_s)

    gap = survival_gap
    if lower and (law.tau_min == 0 or law.norm > 50):
        # The survival value is too flat here to fix y. Below the median e^-x is at least half.
        gap, equation.target = cumulative_gap, u
        high = min(high, without_cutoff(law, 2.1 * u))

    brentq(gap, low, high, &equation, 5e-13, 1e-15, 200, &result)
    if result.error_num == NO_SIGN_CHANGE:  # A bound is the root, to rounding.
        return low if gap(low, &equation) > 0 else high
    if result.error_num != 0:
        with gil:
            raise RuntimeError(f"the cutoff quantile did not converge at tail probability {rank}")
    return result.root


cdef class CutoffFunction(Map):
    cdef Law law

    def __init__(self, double alpha, double tau_c, double tau_min):
        self.stride = SLOW_STRIDE
        self.law.order = prepare(1 - alpha)
        self.law.tau_min, self.law.x_min = tau_min, tau_min / tau_c
        if tau_min > 0:
            self.law.unit, self.law.norm = tau_min, scaled_gamma(&self.law.order, self.law.x_min)
        else:
            self.law.unit, self.law.norm = tau_c, exp(lgamma(1 - alpha))

    cdef double log_time(self, double tau) noexcept nogil:
        if self.law.tau_min > 0:
            return log1p(max(tau - self.law.tau_min, 0) / self.law.tau_min)
        return log(max(tau, 0) / self.law.unit)


@cython.final
cdef class CutoffQuantile(CutoffFunction):
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(n):
            if x[i] == 0:
                x[i] = self.law.tau_min if signbit(x[i]) else INFINITY
            else:
                x[i] = self.law.unit * exp(solve(&self.law, x[i]))
        return 0


@cython.final
cdef class CutoffSurvival(CutoffFunction):
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(n):
            x[i] = min(exp(log_survival(&self.law, self.log_time(x[i]))), 1)
        return 0


@cython.final
cdef class CutoffCumulative(CutoffFunction):
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(n):
            x[i] = cumulative(&self.law, self.log_time(x[i]))
        return 0
