cdef struct Moments:
    # Of pairs (x, y). The means are taken from x[0] and y[0]; the rest are centred sums.
    double mean_x, mean_y, xx, yy, xy


cdef Moments pair_moments(const double* x, const double* y, Py_ssize_t n) noexcept nogil
