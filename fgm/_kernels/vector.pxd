from libc.stdint cimport uint64_t


cdef extern from "api.h" nogil:
    enum:
        FGM_BLOCK
        FGM_WORD_SLACK
        FGM_ROW
        FGM_ROW_SPAN
        FGM_TERMS
        FGM_MOST_LAGS
        FGM_FILTERS
        FGM_XOSHIRO_BLOCK
        FGM_ITERATED_BLOCK
        FGM_GAUSSIAN_BLOCK
        FGM_START
        FGM_BURST_BLOCKS
        FGM_BURST_PHASE
        FGM_FILTER_START

    ctypedef struct Cursor "fgm_cursor":
        uint64_t key, sequence, position

    ctypedef struct PolynomialTable "fgm_table":
        const double* rows
        double shift, first, last, lowest, highest
        int bits

    ctypedef struct PowerLawGrid "fgm_power_law":
        double exponent, tau_min

    ctypedef struct Kernels "fgm_kernels":
        const char* name
        void (*words)(const Cursor*, uint64_t*, Py_ssize_t) noexcept nogil
        void (*word_pairs)(const Cursor*, int, uint64_t*, Py_ssize_t) noexcept nogil
        void (*xoshiro_words)(const Cursor*, uint64_t*, Py_ssize_t) noexcept nogil
        void (*sign_chain)(const Cursor*, bint, double, double*, double*, Py_ssize_t) noexcept nogil
        void (*sign_rows)(const Cursor*, const int*, int, int, double, double*,
                          double*) noexcept nogil
        void (*iterated_chain)(double, double, double*, double*, Py_ssize_t) noexcept nogil
        void (*autoregression)(const double*, int, double, double*, double*,
                               Py_ssize_t) noexcept nogil
        void (*filter_bank)(const double*, const double*, double, double*, double*,
                            Py_ssize_t) noexcept nogil
        void (*exponential)(double, double*, Py_ssize_t) noexcept nogil
        void (*power_law)(const PowerLawGrid*, double*, Py_ssize_t) noexcept nogil
        void (*exp)(double, double*, Py_ssize_t) noexcept nogil
        int (*table)(const PolynomialTable*, double*, int, int*) noexcept nogil

    void prepare_power_law "fgm_prepare_power_law"(PowerLawGrid*, double exponent,
                                                   double tau_min)
    uint64_t word "fgm_word"(uint64_t key, uint64_t sequence, int purpose, uint64_t position)
    double uniform "fgm_uniform"(uint64_t word)


cdef const Kernels* simd() noexcept nogil
