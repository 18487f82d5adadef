from libc.stdint cimport uint64_t


cdef extern from "api.h" nogil:
    enum:
        FGM_BLOCK
        FGM_WORD_SLACK
        FGM_TERMS
        FGM_START

    ctypedef struct Cursor "fgm_cursor":
        uint64_t key, sequence, position

    ctypedef struct Table "fgm_table":
        const double* rows
        double shift, first, last, lowest, highest
        int bits

    ctypedef struct Kernels "fgm_kernels":
        const char* name
        void (*words)(const Cursor*, uint64_t*, Py_ssize_t) noexcept nogil
        void (*sign_chain)(const Cursor*, double, double*, double*, Py_ssize_t) noexcept nogil
        void (*exponential)(double, double*, Py_ssize_t) noexcept nogil
        void (*power_law)(double, double, double*, Py_ssize_t) noexcept nogil
        void (*exp)(double, double*, Py_ssize_t) noexcept nogil
        int (*table)(const Table*, double*, int, int*) noexcept nogil

    uint64_t word "fgm_word"(uint64_t key, uint64_t sequence, int purpose, uint64_t position)
    double uniform "fgm_uniform"(uint64_t word)


cdef const Kernels* simd() noexcept nogil
