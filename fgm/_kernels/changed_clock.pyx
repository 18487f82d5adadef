"""From the steady clock, on which a process is stationary, to real time."""
cimport cython
from libc.math cimport floor
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

cdef enum:
    LANES = 8
    NEAR = 4  # bins that are tried in turn before a search

cdef struct Piece:
    # Readings in [low, high) become first + (reading - low) * slope, but at most last.
    double low, high, first, last, slope

cdef struct Bin:
    double turn
    Py_ssize_t index


cdef inline double just_below(double time) noexcept nogil:
    """As nextafter, without the call."""
    cdef int64_t bits
    if time == 0:
        return -5e-324
    memcpy(&bits, &time, 8)
    bits += -1 if time > 0 else 1
    memcpy(&time, &bits, 8)
    return time


cdef inline double real_time(Piece piece, double reading) noexcept nogil:
    cdef double time = piece.first + (reading - piece.low) * piece.slope
    return time if time < piece.last else piece.last


@cython.final
cdef class Cycle:
    """From `start` to `end`, the clock shows `origin` + sums[j] at `start` + edges[j], and repeats.

    Both arrays begin with 0. A time depends on its reading alone, and never falls as that rises.
    """
    cdef const double[::1] edges, sums, slopes
    cdef double start, end, origin, period, mass
    cdef Py_ssize_t bins

    def __init__(self, edges, sums, start, end, origin):
        self.edges, self.sums, self.bins = edges, sums, len(edges) - 1
        self.start, self.end, self.origin = start, end, origin
        self.period, self.mass = edges[self.bins], sums[self.bins]
        with np.errstate(all="ignore"):  # No reading falls in a bin of level 0.
            self.slopes = np.minimum(np.diff(edges) / np.diff(sums), 1e308)

    cdef inline double reading_at(self, double turn, Py_ssize_t j) noexcept nogil:
        cdef double within = turn * self.mass + self.sums[j], following = (turn + 1) * self.mass
        return self.origin + (following if self.sums[j] == self.mass else min(within, following))

    cdef inline double time_at(self, double turn, Py_ssize_t j) noexcept nogil:
        cdef double within = turn * self.period + self.edges[j]
        return min(self.start + min(within, (turn + 1) * self.period), self.end)

    cdef Bin search(self, double reading) noexcept nogil:
        cdef double turn = floor((reading - self.origin) / self.mass)
        cdef Py_ssize_t low = 0, high = self.bins, middle
        while reading < self.reading_at(turn, 0):
            turn -= 1
        while reading >= self.reading_at(turn + 1, 0):
            turn += 1
        while high - low > 1:
            middle = (low + high) // 2
            if self.reading_at(turn, middle) <= reading:
                low = middle
            else:
                high = middle
        return Bin(turn, low)

    cdef inline Bin after(self, Bin at, double reading) noexcept nogil:
        for _ in range(NEAR):
            at = Bin(at.turn, at.index + 1) if at.index + 1 < self.bins else Bin(at.turn + 1, 0)
            if reading < self.reading_at(at.turn, at.index + 1):
                return at
        return self.search(reading)

    cdef inline Piece piece(self, Bin at) noexcept nogil:
        cdef double first = self.time_at(at.turn, at.index)
        return Piece(
            self.reading_at(at.turn, at.index),
            self.reading_at(at.turn, at.index + 1),
            first,
            max(first, just_below(self.time_at(at.turn, at.index + 1))),
            self.slopes[at.index],
        )

    cdef double time_of(self, double reading) noexcept nogil:
        return real_time(self.piece(self.search(reading)), reading)

    def apply(self, double[::1] readings):
        """Replaces sorted readings by their times."""
        cdef double* value = &readings[0] if readings.shape[0] else NULL
        cdef double* stop = value + readings.shape[0]
        cdef Py_ssize_t k
        cdef Piece piece
        cdef Bin at
        if value == stop:
            return
        with nogil:
            at = self.search(value[0])
            while True:
                piece = self.piece(at)
                while stop - value >= LANES and value[LANES - 1] < piece.high:
                    for k in range(LANES):
                        value[k] = real_time(piece, value[k])
                    value += LANES
                while value < stop and value[0] < piece.high:
                    value[0] = real_time(piece, value[0])
                    value += 1
                if value == stop:
                    break
                at = self.after(at, value[0])

    def apply_within(self, const double[::1] readings, double top, double[::1] times):
        """Writes the times of the readings, in any order, from the origin to below `top`."""
        cdef Piece piece = Piece(0, 0, 0, 0, 0)
        cdef double reading
        cdef Py_ssize_t i
        with nogil:
            for i in range(readings.shape[0]):
                reading = readings[i]
                if self.origin <= reading < top:
                    if not piece.low <= reading < piece.high:
                        piece = self.piece(self.search(reading))
                    times[i] = real_time(piece, reading)

    def first_reading(self, double time, double top):
        """The least reading whose time is not before `time`; or `top`, if that is less."""
        cdef double low = self.origin, high = top, middle
        if not (low < top and self.time_of(low) < time):
            return low
        while True:
            middle = low + (high - low) / 2
            if not low < middle < high:
                return high
            if self.time_of(middle) < time:
                low = middle
            else:
                high = middle
