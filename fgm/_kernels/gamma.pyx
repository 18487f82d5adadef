"""The upper incomplete gamma function for any real order.

Most of the work is on G(a, x) = Γ(a, x) x^-a e^x, which stays in range where Γ does not.
"""
from libc.math cimport INFINITY, ceil, exp, expm1, fabs, isfinite, log, pow, round, tgamma
from scipy.special.cython_special cimport gammaincc

import numpy as np
from scipy.special import zeta

from fgm._kernels.interrupts cimport spend

# Stepping down from gammaincc divides by the distance to the next integer; closer than this,
# a series takes over.
cdef double NEAR_INTEGER = 0.05
# Stepping down multiplies errors by x / |a|; beyond this x, a continued fraction takes over.
cdef double LARGE_X = 1.1
# Beyond this x, gammaincc is up to ten times faster at the next order than at one below 1.
cdef double SLOW_X = 1e-4
# Below this order the fraction converges quickly at every x.
cdef double LOW_ORDER = -25.0

cdef enum:
    LOG_GAMMA_TERMS = 13

# log Γ(1 + e) / e as a polynomial in e, lowest term first.
cdef double log_gamma_terms[LOG_GAMMA_TERMS]
log_gamma_terms[:] = [-np.euler_gamma] + [
    (-1) ** k * zeta(k) / k for k in np.arange(2, LOG_GAMMA_TERMS + 1)
]


cdef inline double expm1_over(double e, double y) noexcept nogil:
    """(exp(e y) - 1) / e, also at e = 0."""
    return y if fabs(e * y) < 1e-17 else expm1(e * y) / e


cdef Order prepare(double a) noexcept nogil:
    cdef Order order = Order(a, a, 0, 0, False)
    cdef double slope = 0
    cdef int k
    if a < LOW_ORDER:
        return order
    order.series = a <= NEAR_INTEGER and fabs(a - round(a)) <= NEAR_INTEGER
    if order.series:
        order.steps = <int>round(-a)
        order.base = a + order.steps
        for k in range(LOG_GAMMA_TERMS - 1, -1, -1):
            slope = slope * order.base + log_gamma_terms[k]
        order.constant = expm1_over(order.base, slope)
    else:
        order.steps = <int>ceil(-a) if a < 0 else 0
        order.base = a + order.steps
        order.constant = tgamma(order.base)
    return order


cdef double continued_fraction(double a, double x) noexcept nogil:
    """Legendre's fraction for G, by Lentz's method."""
    cdef double denominator = x + 1 - a, numerator, factor
    cdef double up = INFINITY, down = 1 / denominator, value = down
    cdef int k
    for k in range(1, 10000):
        numerator = k * (a - k)
        denominator += 2
        down = 1 / (denominator + numerator * down)
        up = denominator + numerator / up
        factor = up * down
        value *= factor
        if not fabs(factor - 1) > 3e-16:
            break
    return value


cdef double near_zero_order(const Order* order, double x) noexcept nogil:
    """G(base, x), with the poles of Γ(base) and of x^base / base cancelled by hand."""
    cdef double e = order.base, log_x = log(x), term = -x, total = 0
    cdef int k = 1
    while fabs(term) > 1e-18:
        total += term / (e + k)
        k += 1
        term *= -x / k
    return ((order.constant - expm1_over(e, log_x)) * exp(-e * log_x) - total) * exp(x)


cdef inline bint needs_fraction(double a, double x) noexcept nogil:
    return a < LOW_ORDER or x > LARGE_X + max(a, 0)


cdef double scaled_gamma(const Order* order, double x) noexcept nogil:
    cdef double value
    cdef int step
    if needs_fraction(order.a, x):
        return continued_fraction(order.a, x)
    if order.series:
        value = near_zero_order(order, x)
    elif order.base < 1 and x > SLOW_X:
        value = gammaincc(order.base + 1, x) * order.constant * exp(x) * pow(x, -order.base)
        value -= 1 / order.base
    else:
        value = gammaincc(order.base, x) * order.constant * exp(x) * pow(x, -order.base)
    for step in range(order.steps - 1, -1, -1):
        value = (x * value - 1) / (order.a + step)
    return value


cdef double upper_gamma(const Order* order, double x) noexcept nogil:
    cdef double a = order.a, scaled, root
    if x == 0:
        return tgamma(a) if a > 0 else INFINITY
    if x == INFINITY:
        return 0
    if a > NEAR_INTEGER and not needs_fraction(a, x):
        return gammaincc(a, x) * order.constant
    scaled = scaled_gamma(order, x)
    root = pow(x, a / 2) * exp(-x / 2)
    if isfinite(root) and x < 1400:
        return scaled * root * root
    return exp(a * log(x) - x - log(x - a + 1)) * (scaled * (x - a + 1))


def fill_gamma_inc(const double[:] a, const double[:] x, double[::1] out):
    cdef Order order = prepare(1)
    cdef Py_ssize_t i, budget = 0
    with nogil:
        for i in range(out.shape[0]):
            if a[i] != order.a:
                order = prepare(a[i])
            out[i] = upper_gamma(&order, x[i])
            spend(&budget, 1, 1 << 16)


def scaled_gamma_inc(double a, double x):
    """G(a, x) for x > 0."""
    cdef Order order = prepare(a)
    return scaled_gamma(&order, x)
