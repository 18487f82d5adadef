# What the kernels use of Python's C API. A cimport of Cython's own `cpython` has all of that
# package parsed again for each module, which is a tenth of Cython's time.
cdef extern from "Python.h":
    enum:
        PyBUF_ND
        PyBUF_WRITABLE

    int PyErr_CheckSignals() except -1
    int PyObject_GetBuffer(object owner, Py_buffer* view, int flags) except -1
    void PyBuffer_Release(Py_buffer* view)
    void* PyCapsule_GetPointer(object capsule, const char* name) except? NULL
    void* PyMem_Calloc(size_t count, size_t each)
    void PyMem_Free(void* memory)
