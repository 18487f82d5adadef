"""Centred second moments in one pass over memory."""

cdef enum:
    BLOCK = 1024
    WAYS = 4  # Independent sums, so that additions overlap.


cdef inline double block_mean(const double* x, Py_ssize_t n, double origin) noexcept nogil:
    cdef double total[WAYS]
    cdef Py_ssize_t i, k, whole = n // WAYS
    total[:] = [0, 0, 0, 0]
    for i in range(whole):
        for k in range(WAYS):
            total[k] += x[WAYS * i + k] - origin
    for i in range(WAYS * whole, n):
        total[0] += x[i] - origin
    return (total[0] + total[1] + total[2] + total[3]) / n


cdef Moments block_moments(const double* x, const double* y, Py_ssize_t n, double origin_x,
                           double origin_y) noexcept nogil:
    cdef Moments m = Moments(block_mean(x, n, origin_x), block_mean(y, n, origin_y), 0, 0, 0)
    cdef double dx, dy
    cdef Py_ssize_t i
    for i in range(n):
        dx, dy = (x[i] - origin_x) - m.mean_x, (y[i] - origin_y) - m.mean_y
        m.xx += dx * dx
        m.yy += dy * dy
        m.xy += dx * dy
    return m


cdef Moments pair_moments(const double* x, const double* y, Py_ssize_t n) noexcept nogil:
    """Each block is centred on its own means, then merged by Chan's update."""
    cdef Moments total = Moments(0, 0, 0, 0, 0), block
    cdef Py_ssize_t done = 0, count
    cdef double dx, dy, share
    while done < n:
        count = min(n - done, <Py_ssize_t>BLOCK)
        block = block_moments(x + done, y + done, count, x[0], y[0])
        dx, dy = block.mean_x - total.mean_x, block.mean_y - total.mean_y
        share = <double>count / (done + count)
        total.mean_x += dx * share
        total.mean_y += dy * share
        total.xx += block.xx + dx * dx * done * share
        total.yy += block.yy + dy * dy * done * share
        total.xy += block.xy + dx * dy * done * share
        done += count
    return total


def centred_sums(const double[::1] x, const double[::1] y):
    """The sums of dx², dy² and dx dy."""
    cdef Moments m
    with nogil:
        m = pair_moments(&x[0], &y[0], x.shape[0])
    return m.xx, m.yy, m.xy
