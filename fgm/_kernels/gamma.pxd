cdef struct Order:
    # All that depends on a alone, since a root-finder tries many x.
    double a
    double base      # a + steps: where the function is computed before stepping down
    double constant  # Γ(base), or (Γ(1 + base) - 1) / base for the series
    int steps
    bint series


cdef Order prepare(double a) noexcept nogil
cdef double scaled_gamma(const Order* order, double x) noexcept nogil
