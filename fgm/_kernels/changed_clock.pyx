"""Between real time and the steady clock, on which a process is stationary."""
cimport cython
from libc.math cimport fabs, floor, fma, isnan
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

cdef enum:
    LANES = 8
    NEAR = 4  # bins that are tried in turn before a search
    CELLS_FOR_EDGE = 2  # in a guide table, so that few cells hold more than one edge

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


def take_periods(double[::1] values, double period):
    """As NumPy's divmod by a positive period, without its slow call of fmod.

    It returns the quotients, and leaves the remainders in `values`.
    """
    cdef double[::1] quotients = np.empty(values.shape[0])
    cdef double quotient, rest
    cdef Py_ssize_t i
    with nogil:
        for i in range(values.shape[0]):
            quotient = floor(values[i] / period)
            rest = fma(-quotient, period, values[i])
            if not fabs(quotient) < 2.0 ** 50:  # It may then be off by more than 1.
                with cython.cdivision(False):
                    rest = values[i] % period
            elif rest < 0:  # The division rounded up to a whole number.
                quotient -= 1
                rest = fma(-quotient, period, values[i])
            quotients[i] = quotient
            values[i] = rest
    return quotients.base


@cython.final
cdef class Edges:
    """Edges that never fall. A guide table finds values among them, in any order, at once."""
    cdef const double[::1] edges
    cdef Py_ssize_t[::1] guide  # for each cell of equal width, the number of edges before it
    cdef double scale, last_cell

    def __init__(self, const double[::1] edges):
        cdef Py_ssize_t cells = CELLS_FOR_EDGE * edges.shape[0]
        cdef Py_ssize_t i
        self.edges = edges
        self.scale = cells / (edges[edges.shape[0] - 1] - edges[0])
        self.last_cell = cells - 1
        self.guide = np.zeros(cells + 1, np.intp)
        for i in range(edges.shape[0]):
            self.guide[self.cell_of(edges[i]) + 1] += 1
        for i in range(cells):
            self.guide[i + 1] += self.guide[i]

    cdef inline Py_ssize_t cell_of(self, double value) noexcept nogil:
        cdef double cell = (value - self.edges[0]) * self.scale
        return <Py_ssize_t>(cell if cell < self.last_cell else self.last_cell)

    cdef inline Py_ssize_t count_to(self, double value) noexcept nogil:
        """How many edges are not above the value. NaN comes after them all."""
        if value < self.edges[0]:
            return 0
        if not value < self.edges[self.edges.shape[0] - 1]:
            return self.edges.shape[0]
        cdef Py_ssize_t cell = self.cell_of(value)
        cdef Py_ssize_t low = self.guide[cell]
        cdef Py_ssize_t high = self.guide[cell + 1]
        cdef Py_ssize_t middle
        while high - low > 1:
            middle = (low + high) // 2
            if self.edges[middle] <= value:
                low = middle
            else:
                high = middle
        return low + (self.edges[low] <= value)

    def search(self, const double[::1] values):
        """As NumPy's searchsorted on the right."""
        cdef Py_ssize_t[::1] counts = np.empty(values.shape[0], np.intp)
        cdef Py_ssize_t i
        with nogil:
            for i in range(values.shape[0]):
                counts[i] = self.count_to(values[i])
        return counts.base

    def interpolate(self, const double[::1] values, const double[::1] heights):
        """As NumPy's interp, with a height for each edge."""
        cdef double[::1] result = np.empty(values.shape[0])
        cdef Py_ssize_t last = self.edges.shape[0] - 1
        cdef Py_ssize_t i, j
        cdef double slope
        with nogil:
            for i in range(values.shape[0]):
                j = self.count_to(values[i]) - 1
                if 0 <= j < last:
                    slope = (heights[j + 1] - heights[j]) / (self.edges[j + 1] - self.edges[j])
                    result[i] = slope * (values[i] - self.edges[j]) + heights[j]
                else:
                    result[i] = values[i] if isnan(values[i]) else heights[max(j, 0)]
        return result.base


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

    cdef pieces_between(self, double low, double high, Py_ssize_t most):
        """A row for each piece of the turns that these readings span; None for more than `most`."""
        cdef double first = self.search(low).turn
        cdef double count = (self.search(high).turn + 1 - first) * self.bins
        if count > most:
            return None
        cdef double[:, ::1] rows = np.empty((<Py_ssize_t>count, sizeof(Piece) // sizeof(double)))
        cdef Py_ssize_t k
        for k in range(rows.shape[0]):
            (<Piece*>&rows[k, 0])[0] = self.piece(Bin(first + k // self.bins, k % self.bins))
        return rows.base

    def apply_within(self, const double[::1] readings, double low, double top, double[::1] times):
        """Writes the times of the readings, in any order, from `low` to below `top`."""
        if not low < top:
            return
        cdef double[:, ::1] table = self.pieces_between(low, just_below(top), readings.shape[0])
        cdef Edges lows = None if table is None else Edges(table.base[:, 0].copy())
        cdef Piece piece = Piece(0, 0, 0, 0, 0)
        cdef double reading
        cdef Py_ssize_t i
        with nogil:
            for i in range(readings.shape[0]):
                reading = readings[i]
                if not low <= reading < top:
                    continue
                if not piece.low <= reading < piece.high:
                    if lows is None:
                        piece = self.piece(self.search(reading))
                    else:
                        piece = (<Piece*>&table[lows.count_to(reading) - 1, 0])[0]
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
