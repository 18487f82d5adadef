"""Runs a chain of ranks through a quantile, a cache-sized block at a time."""
from libc.stdint cimport uint64_t, uintptr_t
from libc.string cimport memset

from fgm._kernels.interrupts cimport spend
from fgm._kernels.python_api cimport PyBUF_ND, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from fgm._kernels.vector cimport FGM_XOSHIRO_BLOCK, simd

MAX_ORDER = MOST_STATE


cdef inline Py_ssize_t past_cache_line(const double* address) noexcept nogil:
    """How many values of its cache line come before this one."""
    return <uintptr_t>address % 64 // sizeof(double)


cdef class Chain:
    """A stationary sequence of ranks.

    Its state is `order` doubles, all zero before the first rank. The ranks do not depend on how
    calls cut the sequence. After `warmup` steps the state has almost surely forgotten where it
    began, to the last bit. A chain with a `period` needs no warm-up: it starts afresh at each
    multiple of that. One that is quicker on long calls sets `block` to their length.
    """

    def use_xoshiro(self):
        """Makes the vector kernel of ranks take xoshiro's words. Other words remain Philox's."""
        self.xoshiro = True

    cdef void independent_ranks(self, Cursor at, double* out, Py_ssize_t n) noexcept nogil:
        cdef double unused = 0
        simd().sign_chain(&at, self.xoshiro, 0, &unused, out, n)

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int rows(self, Cursor at, const int* offsets, int count, int length, double* states,
                  double* out) except -1 nogil:
        """Up to FGM_ROW ranks from each sequence at these rising offsets, below FGM_ROW_SPAN."""
        cdef int i
        for i in range(count):
            self.ranks(Cursor(at.key, at.sequence + offsets[i], at.position),
                       &states[i * self.order], &out[i * length], length)
        return 0

    cdef int observe(self, double* state, double rank) except -1 nogil:
        """Turns a zero state into the one that follows a first rank."""
        with gil:
            raise NotImplementedError


cdef class Sampler:
    def __init__(self, Chain chain not None, Map quantile not None):
        self.chain, self.quantile = chain, quantile

    cdef Py_ssize_t call_length(self, uint64_t position, double* out, Py_ssize_t n) noexcept nogil:
        """How many of n values the next call of the chain draws."""
        cdef Py_ssize_t block = max(self.quantile.block, self.chain.block)
        if self.chain.xoshiro and block <= FGM_XOSHIRO_BLOCK:
            # A call that began inside a block of xoshiro would have to run through it again.
            return min(n, <Py_ssize_t>(FGM_XOSHIRO_BLOCK - position % FGM_XOSHIRO_BLOCK))
        if n <= block:
            return n
        return block - past_cache_line(out)  # Later calls then start on a cache line.

    cdef int draw(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t count, ready, budget = self.quantile.stride
        cdef double* unmapped = out
        while n > 0:
            count = self.call_length(at.position, out, n)
            self.chain.ranks(at, state, out, count)
            at.position += count
            out += count
            n -= count
            # The quantile is quickest on whole cache lines, so a part of one waits for the rest.
            ready = out - unmapped - (past_cache_line(out) if n else 0)
            if ready > 0:
                self.quantile.apply(unmapped, ready)
                unmapped += ready
            spend(&budget, count, self.quantile.stride)
        return 0

    cdef int fill_rows(self, Cursor at, double* row, double* end, Py_ssize_t n) except -1 nogil:
        cdef double* unmapped = row
        cdef Py_ssize_t budget = self.quantile.stride
        cdef double state[MOST_STATE]
        while row < end:
            memset(state, 0, self.chain.order * sizeof(double))
            if n >= self.quantile.block:
                self.draw(at, state, row, n)
            else:  # Short rows share a call of the quantile.
                self.chain.ranks(at, state, row, n)
                if row + n == end or row + n - unmapped >= self.quantile.block:
                    self.quantile.apply(unmapped, row + n - unmapped)
                    unmapped = row + n
            row += n
            at.sequence += 1
            spend(&budget, n, self.quantile.stride)
        return 0

    def resume(self, uint64_t key, uint64_t sequence, uint64_t position, double[::1] state,
               double[::1] out):
        """Goes on from `state`, and updates it."""
        with nogil:
            self.draw(Cursor(key, sequence, position), &state[0], &out[0], out.shape[0])

    def fill(self, uint64_t key, uint64_t first, out):
        """Fills each row of a C-contiguous float64 array with its own sequence."""
        # No memoryview here: taking one costs as much as drawing a hundred IETs.
        cdef Py_buffer view
        PyObject_GetBuffer(out, &view, PyBUF_ND | PyBUF_WRITABLE)
        cdef double* start = <double*>view.buf
        cdef double* end = start + view.len // sizeof(double)
        try:
            with nogil:
                self.fill_rows(Cursor(key, first, 0), start, end, view.shape[view.ndim - 1])
        finally:
            PyBuffer_Release(&view)
