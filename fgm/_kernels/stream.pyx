"""An endless sequence, drawn a small buffer at a time."""
cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from fgm._kernels.python_api cimport PyMem_Calloc, PyMem_Free
from fgm._kernels.sampler cimport MOST_STATE, Sampler
from fgm._kernels.vector cimport Cursor

cdef enum:
    # Enough to spread the cost of a refill, and small enough for a stream on every link.
    BUFFER = 64


cdef class StreamCore:
    """The last `left` values of the buffer are drawn but not yet handed out.

    The GIL guards the buffer. The lock guards the cursor and state, which change without it.
    """
    cdef Sampler sampler
    cdef Cursor at
    cdef double* state
    cdef Py_ssize_t left
    cdef cython.pymutex lock
    cdef double buffer[BUFFER]

    def __cinit__(self, Sampler sampler not None, uint64_t key, *_ignored):
        self.sampler, self.at = sampler, Cursor(key, 0, 0)
        self.state = <double*>PyMem_Calloc(sampler.chain.order, sizeof(double))
        if self.state == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.state)

    def __iter__(self):
        return self

    def __next__(self):
        if self.left == 0:
            with self.lock:
                if self.left == 0:
                    self.advance(self.buffer, BUFFER, False)
                    self.left = BUFFER
        self.left -= 1
        return self.buffer[BUFFER - 1 - self.left]

    cdef int advance(self, double* out, Py_ssize_t n, bint release_gil) except -1:
        """Moves on only if all goes well, so that Ctrl-C loses nothing."""
        cdef double state[MOST_STATE]
        cdef size_t size = self.sampler.chain.order * sizeof(double)
        memcpy(state, self.state, size)
        if release_gil:
            with nogil:
                self.sampler.draw(self.at, state, out, n)
        else:
            self.sampler.draw(self.at, state, out, n)
        memcpy(self.state, state, size)
        self.at.position += n
        return 0

    def _fill(self, double[::1] out):
        cdef Py_ssize_t buffered
        with self.lock:
            buffered = min(self.left, out.shape[0])
            if buffered:
                memcpy(&out[0], &self.buffer[BUFFER - self.left], buffered * sizeof(double))
                self.left -= buffered
            if buffered < out.shape[0]:
                try:
                    self.advance(&out[buffered], out.shape[0] - buffered, True)
                except BaseException:
                    self.left = buffered
                    raise

    def _save(self):
        with self.lock:
            return (
                self.at.key,
                self.at.position,
                [value for value in self.state[:self.sampler.chain.order]],
                [value for value in self.buffer[BUFFER - self.left:BUFFER]],
            )

    def _load(self, uint64_t key, uint64_t position, list state, list pending):
        if len(state) != self.sampler.chain.order or len(pending) > BUFFER:
            raise ValueError("the stored stream is damaged: its state does not fit its process")
        self.at.key, self.at.position, self.left = key, position, len(pending)
        for i, value in enumerate(state):
            self.state[i] = value
        for i, value in enumerate(pending, BUFFER - self.left):
            self.buffer[i] = value
