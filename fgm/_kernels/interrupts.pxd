from fgm._kernels.python_api cimport PyErr_CheckSignals


cdef inline int spend(Py_ssize_t* budget, Py_ssize_t work, Py_ssize_t refill) except -1 nogil:
    """Answers Ctrl-C each time the budget runs out: taking the GIL more often would cost."""
    budget[0] -= work
    if budget[0] <= 0:
        budget[0] = refill
        with gil:
            PyErr_CheckSignals()
    return 0
