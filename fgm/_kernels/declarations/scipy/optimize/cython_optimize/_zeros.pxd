# SciPy's root-finder, under the path that SciPy has frozen for compiled callers. The names of the
# types are part of the signature that Cython checks when a kernel is imported.
ctypedef double (*callback_type)(double, void*) noexcept

ctypedef struct zeros_full_output:
    int funcalls
    int iterations
    int error_num
    double root

cdef double brentq(callback_type f, double low, double high, void* args, double xtol, double rtol,
                   int iterations, zeros_full_output* full_output) noexcept nogil
