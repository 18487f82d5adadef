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
    cdef double mean_x = block_mean(x, n, origin_x), mean_y = block_mean(y, n, origin_y), dx, dy
    cdef double xx[2]
    cdef double yy[2]
    cdef double xy[2]
    cdef Py_ssize_t i, k
    xx[:], yy[:], xy[:] = [0, 0], [0, 0], [0, 0]
    for i in range(n // 2):
        for k in range(2):
            dx, dy = (x[2 * i + k] - origin_x) - mean_x, (y[2 * i + k] - origin_y) - mean_y
            xx[k] += dx * dx
            yy[k] += dy * dy
            xy[k] += dx * dy
    dx, dy = n % 2 * ((x[n - 1] - origin_x) - mean_x), n % 2 * ((y[n - 1] - origin_y) - mean_y)
    return Moments(
        mean_x, mean_y, xx[0] + xx[1] + dx * dx, yy[0] + yy[1] + dy * dy, xy[0] + xy[1] + dx * dy
    )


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
