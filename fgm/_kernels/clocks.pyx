"""Turns IETs into event times, for many independent sequences and window after window."""
cimport cython
from libc.math cimport pow
from libc.stdint cimport uint64_t, uintptr_t
from libc.string cimport memcpy

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.sampler cimport MOST_STATE, Sampler
from fgm._kernels.vector cimport FGM_START, Cursor, uniform, word

cdef enum:
    BATCH = 2048

cdef struct Clock:
    # A checkpoint at an event. Its offset from the start is total + error, a compensated sum.
    double total, error
    uint64_t position
    double due  # The time of the next event that has not been handed out.


@cython.final
cdef class Source:
    """A sampler, with the strata from which its length-biased first interval is drawn."""
    cdef Sampler sampler
    cdef const double[::1] cumulative, inner, outer, ceilings
    cdef double tail_power

    def __init__(self, Sampler sampler not None, cumulative, inner, outer, ceilings, tail_power):
        self.sampler, self.cumulative, self.tail_power = sampler, cumulative, tail_power
        self.inner, self.outer, self.ceilings = inner, outer, ceilings

    cdef Py_ssize_t stratum(self, double level) noexcept nogil:
        cdef Py_ssize_t low = 0, high = self.cumulative.shape[0] - 1, middle
        while low < high:
            middle = (low + high) // 2
            if self.cumulative[middle] < level:
                low = middle + 1
            else:
                high = middle
        return low

    cdef double first_wait(self, Cursor at, double* state) except -1 nogil:
        """Rejection sampling under each stratum's largest value; most first tries pass."""
        cdef double rank, interval
        cdef Py_ssize_t k
        while True:
            k = self.stratum(start_uniform(&at))
            if k == self.cumulative.shape[0] - 1:  # Beyond the last stratum: a power law.
                rank = self.inner[k]
                interval = self.ceilings[k] * pow(start_uniform(&at), -self.tail_power)
                break
            rank = self.inner[k] + (self.outer[k] - self.inner[k]) * start_uniform(&at)
            interval = rank
            self.sampler.quantile.apply(&interval, 1)
            if start_uniform(&at) * self.ceilings[k] < interval:
                break
        self.sampler.chain.observe(state, rank)
        return interval * start_uniform(&at)


cdef inline double start_uniform(Cursor* at) noexcept nogil:
    at.position += 1
    return uniform(word(at.key, at.sequence, FGM_START, at.position - 1))


@cython.final
cdef class Recording:
    """Event times, in an array that `allocate` replaces by a larger one when it is full."""
    cdef double[::1] times
    cdef Py_ssize_t size
    cdef object allocate

    def __init__(self, allocate, Py_ssize_t capacity):
        self.allocate, self.times = allocate, allocate(capacity)

    cdef int extend(self, const double* times, Py_ssize_t n) except -1 nogil:
        if n == 0:
            return 0
        if self.size + n > self.times.shape[0]:
            with gil:
                self.grow(self.size + n)
        memcpy(&self.times[self.size], times, n * sizeof(double))
        self.size += n
        return 0

    cdef int grow(self, Py_ssize_t needed) except -1:
        larger = self.allocate(needed + needed // 2)
        larger[:self.size] = self.times[:self.size]
        self.times = larger
        return 0


@cython.final
cdef class Clocks:
    """Sequence i uses sources[which[i]], stretched by scales[i], at about rates[i]."""
    cdef list sources
    cdef uintptr_t[::1] source_of  # Addresses, which can be read without the GIL.
    cdef const double[:] scales, rates
    cdef unsigned char[::1] storage
    cdef Clock* clocks
    cdef double[:, ::1] states
    cdef uint64_t key, first
    cdef double start

    def __init__(self, list sources, which, scales, rates, key, first, start):
        cdef Source source
        self.sources, self.scales, self.rates = sources, scales, rates
        self.key, self.first, self.start = key, first, start
        self.source_of = np.array([<uintptr_t><void*>source for source in sources], np.uintp)[which]
        order = max([source.sampler.chain.order for source in sources], default=1)
        self.states = np.zeros((len(which), order))
        self.storage = np.zeros((len(which) + 1) * sizeof(Clock), np.uint8)
        self.clocks = <Clock*>&self.storage[0]

    def begin(self, Py_ssize_t low, Py_ssize_t high, bint stationary):
        cdef Py_ssize_t i, budget = 0
        cdef Clock* clock
        with nogil:
            for i in range(low, high):
                clock = &self.clocks[i]
                if stationary:
                    clock.position = 1
                    clock.total = (<Source><void*>self.source_of[i]).first_wait(
                        Cursor(self.key, self.first + i, 0), &self.states[i, 0]
                    )
                clock.due = self.start + self.scales[i] * clock.total
                spend(&budget, 1, 1 << 14)

    cdef int run(self, Py_ssize_t i, Source source, double end, Recording recording,
                 Py_ssize_t* budget) except -1 nogil:
        """The batch that crosses `end` is not kept: the next window draws it again."""
        cdef Clock* clock = &self.clocks[i]
        cdef double times[BATCH + 1]
        cdef double state[MOST_STATE]
        cdef size_t state_size = source.sampler.chain.order * sizeof(double)
        cdef double start = self.start, scale = self.scales[i]
        cdef double total, error, iet, rounded, expected
        cdef Py_ssize_t k, n, done, stop, drawn = 0
        while clock.due < end:
            total, error = clock.total, clock.error
            times[0] = start + scale * (total + error)
            expected = 1.1 * (end - clock.due) * self.rates[i] + drawn // 8
            n = <Py_ssize_t>min(expected + 23, <double>BATCH) & -8
            memcpy(state, &self.states[i, 0], state_size)
            source.sampler.draw(Cursor(self.key, self.first + i, clock.position), state,
                                &times[1], n)
            stop = n
            for k in range(1, n + 1):
                iet = times[k]
                rounded = total + iet
                error += min(total, iet) - (rounded - max(total, iet))
                total = rounded
                times[k] = start + scale * (total + error)
                if not times[k] < end:
                    stop = k
                    break
            done = 0
            while done < stop and times[done] < clock.due:
                done += 1
            recording.extend(&times[done], stop - done)
            if times[stop] < end:
                clock.total, clock.error, clock.position = total, error, clock.position + n
                memcpy(&self.states[i, 0], state, state_size)
            if not times[stop] < clock.due:
                clock.due = times[stop]
            drawn += n
            spend(budget, n, source.sampler.quantile.stride)
        return 0

    def advance(self, Py_ssize_t low, Py_ssize_t high, double end, allocate, capacity):
        """The times before `end` not yet handed out, sequence by sequence, and their counts."""
        cdef Recording recording = Recording(allocate, capacity)
        cdef Py_ssize_t[::1] counts = np.empty(high - low, np.intp)
        cdef Py_ssize_t i, before, budget = 1 << 14
        with nogil:
            for i in range(low, high):
                before = recording.size
                self.run(i, <Source><void*>self.source_of[i], end, recording, &budget)
                counts[i - low] = recording.size - before
        return recording.times.base[:recording.size], counts.base
