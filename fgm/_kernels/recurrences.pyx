"""The serial steps of the baseline generators. Each row is a sequence."""
from libc.math cimport expm1

from fgm._kernels.interrupts cimport spend

cdef enum:
    STRIDE = 1 << 20


def artime_in_place(double[:, ::1] rows, double alpha):
    """Turns standard exponential draws into IETs."""
    cdef Py_ssize_t row, i, budget = STRIDE
    cdef double tau = 0
    with nogil:
        for row in range(rows.shape[0]):
            for i in range(rows.shape[1]):
                if i == 0:
                    tau = 1 + 2 * expm1(rows[row, 0] / (alpha - 1))
                else:
                    tau = 1 + (1 + tau) * expm1(rows[row, i] / alpha)
                rows[row, i] = tau
                spend(&budget, 1, STRIDE)


def hold_in_place(double[:, ::1] rows, const double[:, ::1] waits, double threshold):
    """Repeats the value before wherever the wait is below the threshold."""
    cdef Py_ssize_t row, i, budget = STRIDE
    with nogil:
        for row in range(rows.shape[0]):
            for i in range(1, rows.shape[1]):
                rows[row, i] = rows[row, i - (waits[row, i] < threshold)]
                spend(&budget, 1, STRIDE)
