"""Plays the trains of a network's bundles, and gives their events in order of time."""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.link_tally cimport STATISTICS, Event, Tally


cdef enum:
    STRIDE = 1 << 16
    FIRST_ROOM = 1 << 10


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
        fields = [("due", np.float64), ("event", np.int32), ("train", np.int32)]
        # No train is dealt more than twice in a round, and one round may run into the next.
        self.running = np.empty(4 * self.train_links.shape[0] + FIRST_ROOM, fields)
        self.out_ticks = np.empty(FIRST_ROOM)
        self.out_events = np.empty(FIRST_ROOM, np.int32)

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
                for train in range(self.bundle_trains[bundle], self.bundle_trains[bundle + 1]):
                    self.push(Running(self.train_firsts[train], self.train_events[train], train))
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
            start = now + (self.train_firsts[train] - first)
            start = max(start, self.busy_until[link] + self.train_rests[train])
            self.busy_until[link] = start + (self.train_lasts[train] - self.train_firsts[train])
            self.push(Running(start, self.train_events[train], train))
        return 0

    cdef int play_until(self, double until) except -1 nogil:
        cdef Running train
        cdef Event event
        while self.running_count and self.running[0].due <= until:
            train = self.pop()
            event.tick = train.due
            event.until = train.due + self.train_lasts[train.train] - self.event_ticks[train.event]
            event.link = self.train_links[train.train]
            event.sender = self.event_senders[train.event]
            event.bundle = self.train_bundles[train.train]
            self.tally.record(&event)
            self.write(train.due, train.event)
            remember(&self.played, event.link)
            if train.event + 1 < self.train_events[train.train + 1]:
                train.due += self.event_ticks[train.event + 1] - self.event_ticks[train.event]
                train.event += 1
                self.push(train)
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

    cdef int push(self, Running train) except -1 nogil:
        cdef Py_ssize_t place = self.running_count
        if place == self.running.shape[0]:
            with gil:
                raise ValueError(
                    "the rate is too high for this network: its links would need more than one "
                    "event in each tick of the log's clock"
                )
        self.running_count += 1
        while place > 0 and self.running[(place - 1) // 2].due > train.due:
            self.running[place] = self.running[(place - 1) // 2]
            place = (place - 1) // 2
        self.running[place] = train
        return 0

    cdef Running pop(self) noexcept nogil:
        cdef Running first = self.running[0]
        cdef Running last = self.running[self.running_count - 1]
        cdef Py_ssize_t child, place = 0
        self.running_count -= 1
        while 2 * place + 1 < self.running_count:
            child = 2 * place + 1
            if child + 1 < self.running_count:
                child += self.running[child + 1].due < self.running[child].due
            if self.running[child].due >= last.due:
                break
            self.running[place] = self.running[child]
            place = child
        self.running[place] = last
        return first
