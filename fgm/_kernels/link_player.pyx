"""Plays the trains of a network's bundles, and gives their events in order of time."""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.link_agenda cimport Entry, has_due, pop, push
from fgm._kernels.link_tally cimport STATISTICS, Event, Tally


cdef enum:
    STRIDE = 1 << 16
    FIRST_ROOM = 1 << 10
    # A round may have each train twice, and run into the next. A longer queue would never end.
    LOGS_IN_LONGEST_WAIT = 4


cdef inline void remember(History* history, int32_t link) noexcept nogil:
    history.links[history.count & (HISTORY - 1)] = link
    history.count += 1


@cython.final
cdef class Player:
    """Every event that it plays goes into `tally`."""

    def __init__(self, deck, Tally tally not None):
        self.tally = tally
        self.event_ticks = deck.event_ticks
        self.event_senders = deck.event_senders
        self.train_firsts = deck.train_firsts
        self.train_lasts = deck.train_lasts
        self.train_rests = deck.train_rests
        self.train_events = deck.train_events
        self.train_links = deck.train_links
        self.train_bundles = deck.train_bundles
        self.bundle_trains = deck.bundle_trains
        self.busy_until = np.full(tally.link_count, -np.inf)
        self.longest_wait = LOGS_IN_LONGEST_WAIT * deck.span
        self.out_ticks = np.empty(FIRST_ROOM)
        self.out_events = np.empty(FIRST_ROOM, np.int32)

    def __dealloc__(self):
        free(self.running.entries)

    def replay(self, Py_ssize_t spans):
        """Plays the log itself, in spans of equally many bundles.

        Returns the statistics of each span, and the sums of the squares of what each event added.
        """
        cdef double[:, ::1] sums = np.zeros((spans, STATISTICS))
        cdef Py_ssize_t bundles = self.bundle_trains.shape[0] - 1
        cdef Py_ssize_t bundle, k, budget = STRIDE
        cdef int32_t train
        cdef double now
        with nogil:
            for bundle in range(bundles):
                now = self.train_firsts[self.bundle_trains[bundle]]
                self.play_until(now)
                self.tally.renew_outbreaks(bundle)
                for train in range(self.bundle_trains[bundle], self.bundle_trains[bundle + 1]):
                    self.schedule(train, self.train_firsts[train])
                self.play_until(now if bundle + 1 < bundles else INFINITY)
                for k in range(STATISTICS):
                    sums[bundle * spans // bundles, k] += self.tally.sums[k]
                    self.tally.sums[k] = 0
                spend(&budget, self.out_count, STRIDE)
                self.out_count = 0
        return np.asarray(sums), np.array(self.tally.squares)

    cdef int begin(self, int32_t bundle, double now) except -1 nogil:
        """A train whose link is still busy waits for it, so no pair meets twice at one time."""
        cdef double first = self.train_firsts[self.bundle_trains[bundle]]
        cdef double start
        cdef int32_t train, link
        for train in range(self.bundle_trains[bundle], self.bundle_trains[bundle + 1]):
            link = self.train_links[train]
            if self.busy_until[link] - now > self.longest_wait:
                with gil:
                    raise ValueError(
                        "the rate is too high for this network: its links would need more than "
                        "one event in each tick of the log's clock"
                    )
            start = now + (self.train_firsts[train] - first)
            start = max(start, self.busy_until[link] + self.train_rests[train])
            self.busy_until[link] = start + (self.train_lasts[train] - self.train_firsts[train])
            self.schedule(train, start)
        return 0

    cdef int schedule(self, int32_t train, double start) except -1 nogil:
        return push(&self.running, Entry(start, self.train_events[train], train))

    cdef int play_until(self, double until) except -1 nogil:
        cdef Entry train
        cdef Event event
        while has_due(&self.running, until):
            train = pop(&self.running)
            event.tick = train.due
            event.until = train.due + self.train_lasts[train.train] - self.event_ticks[train.event]
            event.number = train.event
            event.link = self.train_links[train.train]
            event.sender = self.event_senders[train.event]
            event.bundle = self.train_bundles[train.train]
            self.tally.record(&event)
            self.write(train.due, train.event)
            remember(&self.played, event.link)
            if train.event + 1 < self.train_events[train.train + 1]:
                train.due += self.event_ticks[train.event + 1] - self.event_ticks[train.event]
                train.event += 1
                push(&self.running, train)
            else:
                remember(&self.ended, event.link)
        return 0

    cdef int write(self, double tick, int32_t event) except -1 nogil:
        if self.out_count == self.out_ticks.shape[0]:
            with gil:
                self.out_ticks = np.resize(self.out_ticks, 2 * self.out_count)
                self.out_events = np.resize(self.out_events, 2 * self.out_count)
        self.out_ticks[self.out_count] = tick
        self.out_events[self.out_count] = event
        self.out_count += 1
        return 0

    cdef tuple take(self):
        """The ticks and the numbers of the events played since the last call."""
        count = self.out_count
        self.out_count = 0
        return np.array(self.out_ticks[:count]), np.array(self.out_events[:count])
