cdef enum:
    # Values between two looks for Ctrl-C, and in a thread's task: some milliseconds of work.
    QUICK_STRIDE = 1 << 20
    SLOW_STRIDE = 1 << 14


cdef class Map:
    cdef readonly Py_ssize_t block, stride
    cdef int apply(self, double* x, Py_ssize_t n) except -1 nogil
