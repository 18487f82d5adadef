"""Turns IETs into event times, for many independent sequences and window after window."""
cimport cython
from libc.math cimport INFINITY, pow, sqrt
from libc.stdint cimport uint64_t, uintptr_t
from libc.string cimport memcpy, memmove

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.sampler cimport MOST_STATE, Sampler
from fgm._kernels.vector cimport (
    FGM_ROW, FGM_ROW_SPAN, FGM_START, FGM_WORD_SLACK, Cursor, simd, uniform, word
)

cdef enum:
    BATCH = 2048  # IETs in a draw
    GROUP = FGM_ROW  # IETs that are added to a clock at once
    GUIDE = 1024  # cells of equal weight, which point to their first stratum
    FEW = 32  # the longest draw that waits to share a call of the quantile
    SHARED = FGM_ROW_SPAN  # values in such a call
    ROWS_TO_JUDGE = 128  # rows between two changes of their length
    COST_OF_SHORT_ROW = 24  # in IETs: the sequence must then be drawn again, alone

cdef struct Clock:
    # A checkpoint at an event. Its offset from the start is total + error, a compensated sum.
    double total, error
    uint64_t position
    double due  # The time of the next event that has not been handed out.

cdef struct RowLength:
    # How many IETs a sequence with few events draws at first. It changes the speed, not the times.
    int length
    # Of the recent rows: all, those that needed their last IET, and those that needed more.
    Py_ssize_t count, used_up, too_short


@cython.final
cdef class IntervalSource:
    """A sampler, with the strata from which its length-biased first interval is drawn."""
    cdef Sampler sampler
    cdef const double[::1] cumulative, inner, outer, ceilings
    cdef const Py_ssize_t[::1] guide
    cdef double tail_power

    def __init__(self, Sampler sampler not None, cumulative, inner, outer, ceilings, tail_power):
        self.sampler, self.cumulative, self.tail_power = sampler, cumulative, tail_power
        self.inner, self.outer, self.ceilings = inner, outer, ceilings
        self.guide = np.searchsorted(cumulative, np.arange(GUIDE) / <double>GUIDE)

    cdef inline Py_ssize_t stratum(self, double level) noexcept nogil:
        """The first whose cumulative weight reaches the level."""
        cdef Py_ssize_t k = self.guide[<Py_ssize_t>(level * GUIDE)]
        k += self.cumulative[k] < level
        while self.cumulative[k] < level:
            k += 1
        return k

    cdef int first_waits(self, Cursor at, Py_ssize_t n, Clock* clocks, double* states,
                         Py_ssize_t state_stride) except -1 nogil:
        """`first_wait` for n sequences in a row. Their first tries share a call of the quantile."""
        cdef double ranks[SHARED]
        cdef double intervals[SHARED]
        cdef double thresholds[SHARED]
        cdef uint64_t choices[2 * SHARED + FGM_WORD_SLACK]  # of a stratum, and of a rank in it
        cdef uint64_t heights[2 * SHARED + FGM_WORD_SLACK]  # under its ceiling, and of the start
        cdef Py_ssize_t i, k, beyond = self.cumulative.shape[0] - 1
        simd().word_pairs(&at, FGM_START, choices, n)
        at.position = 2
        simd().word_pairs(&at, FGM_START, heights, n)
        for i in range(n):
            k = self.stratum(uniform(choices[2 * i]))
            ranks[i] = self.inner[k] + (self.outer[k] - self.inner[k]) * uniform(choices[2 * i + 1])
            intervals[i] = ranks[i] if k < beyond else 0.5
            thresholds[i] = uniform(heights[2 * i]) * self.ceilings[k] if k < beyond else INFINITY
        self.sampler.quantile.apply(intervals, n)
        for i in range(n):
            if thresholds[i] < intervals[i]:
                self.sampler.chain.observe(&states[i * state_stride], ranks[i])
                clocks[i].total = uniform(heights[2 * i + 1]) * intervals[i]
            else:
                at.position = 3 * (thresholds[i] < INFINITY)
                clocks[i].total = self.first_wait(at, &states[i * state_stride])
            at.sequence += 1
        return 0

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


cdef inline void add_group(Clock* clock, const double* iets, double start, double scale,
                           double* times) noexcept nogil:
    """Only one addition in a group waits for the group before.

    The new total is the last offset as it was rounded, so times never fall, and zeros give ties.
    """
    cdef double total = clock.total, error = clock.error, partial = 0
    cdef int k
    for k in range(GROUP // 4):  # Compilers would keep a loop of single steps.
        partial += iets[4 * k]
        times[4 * k] = start + scale * (total + (error + partial))
        partial += iets[4 * k + 1]
        times[4 * k + 1] = start + scale * (total + (error + partial))
        partial += iets[4 * k + 2]
        times[4 * k + 2] = start + scale * (total + (error + partial))
        partial += iets[4 * k + 3]
        times[4 * k + 3] = start + scale * (total + (error + partial))
    partial += error
    clock.total = total + partial
    clock.error = min(total, partial) - (clock.total - max(total, partial))
    clock.position += GROUP


cdef inline Py_ssize_t hand_out(Clock* clock, double* times, Py_ssize_t stop) noexcept nogil:
    """Keeps those of the first `stop` times that no earlier window had, and returns their count."""
    cdef Py_ssize_t known = 0
    while times[known] < clock.due and known < stop:
        known += 1
    if not times[stop] < clock.due:
        clock.due = times[stop]
    if known:
        memmove(times, &times[known], (stop - known) * sizeof(double))
    return stop - known


cdef inline void adapt(RowLength* row) noexcept nogil:
    """Adds an IET to the rows if that would save more than it costs, or else drops one."""
    if row.count < ROWS_TO_JUDGE:
        return
    # The bar for dropping is twice as high, so that the length does not swing to and fro.
    if COST_OF_SHORT_ROW * row.too_short > row.count:
        row.length += 1
    elif 2 * COST_OF_SHORT_ROW * row.used_up < row.count and row.length > 1:
        row.length -= 1
    row.count = row.used_up = row.too_short = 0


@cython.final
cdef class Recording:
    """Event times, in an array that `allocate` replaces by a larger one when it is full."""
    cdef double[::1] times
    cdef Py_ssize_t size
    cdef object allocate

    def __init__(self, room, allocate):
        self.times = room
        self.allocate = allocate

    cdef inline double* room_for(self, Py_ssize_t n) except NULL nogil:
        if self.size + n > self.times.shape[0]:
            with gil:
                self.grow(self.size + n)
        return &self.times[self.size]

    cdef int grow(self, Py_ssize_t needed) except -1:
        larger = self.allocate(needed + needed // 2)
        larger[:self.size] = self.times[:self.size]
        self.times = larger
        return 0


@cython.final
cdef class SequencePlan:
    """Sequence i uses sources[which[i]], stretched by scales[i], at about rates[i]."""
    cdef list sources
    cdef object addresses, scales, rates
    cdef Py_ssize_t order
    cdef uint64_t key, first
    cdef double start

    def __init__(self, list sources, which, scales, rates, key, first, start):
        cdef IntervalSource source
        self.sources = sources
        self.scales = scales
        self.rates = rates
        self.key = key
        self.first = first
        self.start = start
        addresses = np.array([<uintptr_t><void*>source for source in sources], np.uintp)
        self.addresses = np.broadcast_to(addresses[0 if len(sources) == 1 else which], len(which))
        self.order = max([source.sampler.chain.order for source in sources], default=1)


@cython.final
cdef class Clocks:
    """Where a plan's sequences from `low` up to `high` stand. The methods count them from 0."""
    cdef SequencePlan plan  # It keeps the sources alive.
    cdef const uintptr_t[:] source_of  # Addresses, which can be read without the GIL.
    cdef const double[:] scales, rates
    cdef unsigned char[::1] storage
    cdef Clock* clocks
    cdef double[:, ::1] states
    cdef uint64_t key, first
    cdef double start

    def __init__(self, SequencePlan plan not None, Py_ssize_t low, Py_ssize_t high):
        self.plan = plan
        self.source_of = plan.addresses[low:high]
        self.scales = plan.scales[low:high]
        self.rates = plan.rates[low:high]
        self.key = plan.key
        self.first = plan.first + low
        self.start = plan.start
        self.states = np.zeros((high - low, plan.order))
        self.storage = np.zeros((high - low + 1) * sizeof(Clock), np.uint8)
        self.clocks = <Clock*>&self.storage[0]

    def begin(self, Py_ssize_t low, Py_ssize_t high, bint stationary):
        cdef Py_ssize_t i, n, budget = 1 << 14
        with nogil:
            while low < high:
                n = 1
                while n < min(high - low, <Py_ssize_t>SHARED) and (
                    self.source_of[low + n] == self.source_of[low]
                ):
                    n += 1
                if stationary:
                    (<IntervalSource><void*>self.source_of[low]).first_waits(
                        Cursor(self.key, self.first + low, 0), n, &self.clocks[low],
                        &self.states[low, 0], self.states.shape[1]
                    )
                for i in range(low, low + n):
                    self.clocks[i].position = stationary
                    self.clocks[i].due = self.start + self.scales[i] * self.clocks[i].total
                low += n
                spend(&budget, n, 1 << 14)

    cdef inline Py_ssize_t draw_size(self, Py_ssize_t i, double end,
                                     Py_ssize_t drawn) noexcept nogil:
        """Likely to reach `end`; larger after each miss."""
        cdef double expected = (end - self.clocks[i].due) * self.rates[i]
        if expected < GROUP // 2 and not drawn:
            return GROUP
        expected += sqrt(expected) + drawn // 2 + GROUP
        return <Py_ssize_t>min(expected, <double>BATCH) & -GROUP

    cdef inline Py_ssize_t record(self, Py_ssize_t i, const double* iets, Py_ssize_t n,
                                  const double* state, Py_ssize_t order, double end,
                                  double* times) noexcept nogil:
        """Writes up to n + 1 times, and returns how many are new and before `end`.

        The draw that crosses `end` leaves no checkpoint: the next window makes it again.
        """
        cdef Clock* clock = &self.clocks[i]
        cdef Clock ahead = clock[0]
        cdef double start = self.start, scale = self.scales[i]
        cdef Py_ssize_t stop = 0
        times[0] = start + scale * ahead.total
        while stop < n and times[stop] < end:
            add_group(&ahead, &iets[stop], start, scale, &times[stop + 1])
            stop += GROUP
        if times[stop] < end:
            clock[0] = ahead
            memcpy(&self.states[i, 0], state, order * sizeof(double))
        else:  # A search of the last group, without a branch.
            stop -= GROUP
            stop += 4 * (times[stop + 4] < end)
            stop += 1 + (times[stop + 1] < end) + (times[stop + 2] < end) + (times[stop + 3] < end)
        return hand_out(clock, times, stop)

    cdef inline Py_ssize_t record_row(self, Py_ssize_t i, const double* iets, RowLength* row,
                                      double end, double* times) noexcept nogil:
        """The same for the first IETs of a group. If they fall short of `end`, nothing is kept."""
        cdef Clock* clock = &self.clocks[i]
        cdef double start = self.start, scale = self.scales[i], partial = 0
        cdef double total = clock.total, error = clock.error, time = start + scale * total
        cdef Py_ssize_t k, stop = 0
        times[0] = time
        for k in range(row.length):
            stop += time < end
            partial += iets[k]
            times[k + 1] = time = start + scale * (total + (error + partial))
        row.count += 1
        row.used_up += stop == row.length
        if time < end:
            row.too_short += 1
            return 0
        return hand_out(clock, times, stop)

    cdef int finish(self, Py_ssize_t i, Sampler sampler, double end, Recording recording,
                    Py_ssize_t* budget) except -1 nogil:
        cdef double iets[BATCH]
        cdef double state[MOST_STATE]
        cdef Py_ssize_t n, drawn = 0, order = sampler.chain.order
        while self.clocks[i].due < end:
            n = self.draw_size(i, end, drawn)
            memcpy(state, &self.states[i, 0], order * sizeof(double))
            sampler.draw(Cursor(self.key, self.first + i, self.clocks[i].position), state, iets, n)
            recording.size += self.record(i, iets, n, state, order, end, recording.room_for(n + 1))
            drawn += n
            spend(budget, n, sampler.quantile.stride)
        return 0

    cdef Py_ssize_t run(self, Py_ssize_t low, Py_ssize_t high, Sampler sampler, double end,
                        Recording recording, Py_ssize_t* counts, RowLength* row,
                        Py_ssize_t* budget) except -1 nogil:
        """Advances some sequences of one source from `low` on, and returns how many."""
        cdef double iets[SHARED + FEW]
        cdef double states[SHARED + MOST_STATE]
        cdef Py_ssize_t sizes[SHARED]
        cdef int offsets[SHARED]  # of the last draws, which wait to be made side by side
        cdef Py_ssize_t k, n, before, order = sampler.chain.order, taken = 0, drawn = 0, held = 0
        cdef int waiting = 0, length = row.length
        cdef Cursor rows = Cursor(self.key, self.first + low, 0)
        cdef Clock* clocks = &self.clocks[low]
        cdef double* times
        cdef uint64_t position
        while low + taken < high and max(taken, drawn, held) < SHARED:
            if self.source_of[low + taken] != self.source_of[low]:
                break
            n = self.draw_size(low + taken, end, 0) if clocks[taken].due < end else 0
            if n == GROUP:
                n = length
            elif n > FEW:  # `finish` draws these.
                n = 0
            sizes[taken] = n
            if n:
                if waiting and (n > GROUP or clocks[taken].position != rows.position):
                    sampler.chain.rows(rows, offsets, waiting, length,
                                       &states[held - waiting * order],
                                       &iets[drawn - waiting * length])
                    waiting = 0
                states[held] = self.states[low + taken, 0]
                for k in range(1, order):
                    states[held + k] = self.states[low + taken, k]
                rows.position = clocks[taken].position
                if n <= GROUP:
                    offsets[waiting] = taken
                    waiting += 1
                else:
                    sampler.chain.ranks(Cursor(rows.key, rows.sequence + taken, rows.position),
                                        &states[held], &iets[drawn], n)
                drawn += n
                held += order
            taken += 1
        if waiting:
            sampler.chain.rows(rows, offsets, waiting, length, &states[held - waiting * order],
                               &iets[drawn - waiting * length])
        sampler.quantile.apply(iets, drawn)
        spend(budget, drawn + taken, sampler.quantile.stride)
        drawn = held = 0
        for k in range(taken):
            n, before = sizes[k], recording.size
            if n:
                times = recording.room_for(n + 1)
                if n < GROUP:
                    recording.size += self.record_row(low + k, &iets[drawn], row, end, times)
                else:
                    position = clocks[k].position
                    recording.size += self.record(low + k, &iets[drawn], n, &states[held], order,
                                                  end, times)
                    row.count += n == GROUP
                    # The checkpoint moves only if every IET of the draw was needed.
                    row.used_up += n == GROUP and clocks[k].position != position
                drawn += n
                held += order
            if clocks[k].due < end:
                self.finish(low + k, sampler, end, recording, budget)
            counts[k] = recording.size - before
        adapt(row)
        return taken

    def advance(self, Py_ssize_t low, Py_ssize_t high, double end, room, allocate):
        """The times before `end` not yet handed out, sequence by sequence, and their counts."""
        cdef Recording recording = Recording(room, allocate)
        cdef Py_ssize_t[::1] counts = np.empty(high - low, np.intp)
        cdef Py_ssize_t i = low, budget = 1 << 14
        cdef RowLength row = RowLength(length=GROUP, count=0, used_up=0, too_short=0)
        with nogil:
            while i < high:
                i += self.run(i, high, (<IntervalSource><void*>self.source_of[i]).sampler, end,
                              recording, &counts[i - low], &row, &budget)
        return recording.times.base[:recording.size], counts.base
