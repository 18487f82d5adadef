"""A stable sort of event times that is linear when they are about uniform.

Events first go to buckets of equal width, each small enough for the cache. Each is then split
into about two cells an event, and finished by insertion.
"""
cimport cython
from cython.operator cimport postincrement
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport UINT32_MAX, int32_t, uint16_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

import numpy as np

from fgm._kernels.python_api cimport PyErr_CheckSignals

cdef extern from "prefetch.h" nogil:
    void prefetch "fgm_prefetch"(const void* address)

cdef enum:
    EVENTS_IN_BUCKET = 4096
    MOST_FOR_CELLS = 1 << 13  # events in a bucket that takes the quick way
    STEPS = 1 << 19  # of a key's time: a power of two, so that steps and buckets round alike
    CELL_SHIFT = 6
    CELLS = STEPS >> CELL_SHIFT
    CROWDED = 32
    BATCH = 256  # events whose buckets are found before any is placed
    AHEAD = 12  # events between the prefetch of a place and its use

ctypedef fused Counter:
    uint16_t
    Py_ssize_t

cdef struct Grid:
    double low, scale
    Py_ssize_t last

cdef struct Scratch:
    double* times
    Py_ssize_t* labels
    Py_ssize_t* starts


cdef inline Grid make_grid(double low, double high, Py_ssize_t cells) noexcept nogil:
    cdef double scale = cells / (high - low)
    return Grid(low, scale if isfinite(scale) else 0, cells - 1)


cdef inline Py_ssize_t cell(Grid grid, double time) noexcept nogil:
    return min(<Py_ssize_t>((time - grid.low) * grid.scale), grid.last)


cdef inline void insert(double time, Py_ssize_t label, Py_ssize_t n, double* times,
                        Py_ssize_t* labels) noexcept nogil:
    while n > 0 and times[n - 1] > time:
        times[n], labels[n] = times[n - 1], labels[n - 1]
        n -= 1
    times[n], labels[n] = time, label


cdef void insert_all(const double* times, const Py_ssize_t* labels, Py_ssize_t n,
                     double* out_times, Py_ssize_t* out_labels) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        insert(times[i], labels[i], i, out_times, out_labels)


cdef void sort_range(double* times, Py_ssize_t* labels, Py_ssize_t n, Scratch work) noexcept nogil:
    cdef double low = times[0], high = times[0]
    cdef Py_ssize_t i, j, count, place = 0, fullest = 0
    for i in range(n):
        low, high = min(low, times[i]), max(high, times[i])
    cdef Grid grid = make_grid(low, high, 2 * n)
    if n <= CROWDED or grid.scale == 0:
        insert_all(times, labels, n, times, labels)
        return
    memset(work.starts, 0, 2 * n * sizeof(Py_ssize_t))
    for i in range(n):
        work.starts[cell(grid, times[i])] += 1
    for i in range(2 * n):
        count = work.starts[i]
        work.starts[i] = place
        place += count
        fullest = max(fullest, count)
    for i in range(n):
        j = cell(grid, times[i])
        place = work.starts[j]
        work.starts[j] = place + 1
        work.times[place], work.labels[place] = times[i], labels[i]
    if fullest <= CROWDED:
        insert_all(work.times, work.labels, n, times, labels)
        return
    # A burst fills one cell, where insertion would be quadratic: give each cell its own grid.
    memcpy(times, work.times, n * sizeof(double))
    memcpy(labels, work.labels, n * sizeof(Py_ssize_t))
    i = 0
    while i < n:
        j = i + 1
        while j < n and cell(grid, times[j]) == cell(grid, times[i]):
            j += 1
        if j > i + 1:
            sort_range(times + i, labels + i, j - i, work)
        i = j


cdef bint sum_counts(uint16_t* counts) noexcept nogil:
    """Turns the cells' counts into their starts, four in a word. False if there is a crowd."""
    cdef uint64_t ones = 0x0001000100010001ULL, four, sums, place = 0, seen = 0
    cdef Py_ssize_t i
    for i in range(CELLS // 4):
        memcpy(&four, &counts[4 * i], sizeof(four))
        sums = four * ones
        seen |= four
        four = sums - four + place * ones
        memcpy(&counts[4 * i], &four, sizeof(four))
        place += sums >> 48
    return not seen & ~((CROWDED - 1) * ones)


cdef inline void find_cells(const double* times, Py_ssize_t n, Grid grid, double first,
                            int32_t* cells) noexcept nogil:
    """Each time's cell, counted from cell `first` and at most `grid.last`."""
    cdef double low = grid.low, scale = grid.scale, last = grid.last
    cdef Py_ssize_t i, k
    for i in range(n // 8):
        for k in range(8):  # Compilers turn a loop of known length into vector code.
            cells[8 * i + k] = <int32_t>min((times[8 * i + k] - low) * scale - first, last)
    for i in range(n & -8, n):
        cells[i] = <int32_t>min((times[i] - low) * scale - first, last)


cdef inline void take_places(const int32_t* cells, int shift, Py_ssize_t n, Counter* counters,
                             Counter* places) noexcept nogil:
    """Each event takes the count of its cell as its place, and adds one to the count."""
    cdef Py_ssize_t i, first, second, third, fourth
    for i in range(0, n - 3, 4):  # Some processors hold a load until earlier stores have addresses.
        first, second = cells[i] >> shift, cells[i + 1] >> shift
        third, fourth = cells[i + 2] >> shift, cells[i + 3] >> shift
        places[i] = postincrement(counters[first])
        places[i + 1] = postincrement(counters[second])
        places[i + 2] = postincrement(counters[third])
        places[i + 3] = postincrement(counters[fourth])
    for i in range(n & -4, n):
        places[i] = postincrement(counters[cells[i] >> shift])


cdef inline void place_keys(const int32_t* steps, const uint16_t* places, const uint16_t* starts,
                            Py_ssize_t n, uint32_t* placed) noexcept nogil:
    """Writes each event's key at its place in its cell. As above, four loads precede the stores."""
    cdef Py_ssize_t i, first, second, third, fourth
    cdef uint32_t first_step, second_step, third_step, fourth_step
    for i in range(0, n - 3, 4):
        first_step, second_step = steps[i], steps[i + 1]
        third_step, fourth_step = steps[i + 2], steps[i + 3]
        first = starts[first_step >> CELL_SHIFT] + places[i]
        second = starts[second_step >> CELL_SHIFT] + places[i + 1]
        third = starts[third_step >> CELL_SHIFT] + places[i + 2]
        fourth = starts[fourth_step >> CELL_SHIFT] + places[i + 3]
        placed[first] = first_step * MOST_FOR_CELLS + i
        placed[second] = second_step * MOST_FOR_CELLS + i + 1
        placed[third] = third_step * MOST_FOR_CELLS + i + 2
        placed[fourth] = fourth_step * MOST_FOR_CELLS + i + 3
    for i in range(n & -4, n):
        first_step = steps[i]
        placed[starts[first_step >> CELL_SHIFT] + places[i]] = first_step * MOST_FOR_CELLS + i


cdef bint sort_even(double* times, Py_ssize_t* labels, Py_ssize_t n, Grid buckets,
                    Py_ssize_t bucket, Scratch work) noexcept nogil:
    """The same for a whole bucket without a crowd. False if it has one.

    Only keys move, which fit the first cache: a rounded time, and below it the event's index.
    """
    cdef int32_t steps[MOST_FOR_CELLS]
    cdef uint16_t places[MOST_FOR_CELLS]  # within the cell
    cdef uint32_t placed[MOST_FOR_CELLS + 1]
    cdef uint16_t starts[CELLS]
    cdef uint32_t key, held
    cdef Grid fine = Grid(buckets.low, buckets.scale * STEPS, STEPS - 1)
    cdef double last = -INFINITY
    cdef Py_ssize_t i, index
    if n > MOST_FOR_CELLS or not isfinite(fine.scale):
        return False
    find_cells(times, n, fine, bucket * STEPS, steps)
    memset(starts, 0, sizeof(starts))
    take_places[uint16_t](steps, CELL_SHIFT, n, starts, places)
    if not sum_counts(starts):
        return False
    place_keys(steps, places, starts, n, placed)
    memcpy(work.times, times, n * sizeof(double))
    memcpy(work.labels, labels, n * sizeof(Py_ssize_t))
    held, placed[n] = placed[0], UINT32_MAX
    for i in range(n):
        # A pass of bubble sort, with no branch, leaves little to the insertion.
        key, held = min(held, placed[i + 1]), max(held, placed[i + 1])
        index = key & (MOST_FOR_CELLS - 1)
        if work.times[index] < last:
            insert(work.times[index], work.labels[index], i, times, labels)
        else:
            last = times[i] = work.times[index]
            labels[i] = work.labels[index]
    return True


@cython.final
cdef class Buckets:
    """Counts the times of every part. Then place every part in order, and sort the buckets."""
    cdef Grid grid
    cdef Py_ssize_t[::1] starts, ends, labels
    cdef double[::1] times

    def __init__(self, double low, double high, parts, double[::1] times, Py_ssize_t[::1] labels):
        self.times, self.labels = times, labels
        self.grid = make_grid(low, high, times.shape[0] // EVENTS_IN_BUCKET + 1)
        self.ends = np.zeros(self.grid.last + 1, np.intp)
        for part in parts:
            self.count(part)
            PyErr_CheckSignals()
        starts = np.append(0, np.cumsum(self.ends))
        self.starts = starts
        self.ends = starts.copy()

    def __len__(self):
        return self.grid.last + 1

    cdef void next_places(self, const double* times, Py_ssize_t n,
                          Py_ssize_t* places) noexcept nogil:
        """Moves the end of each time's bucket on by one, and gives where it stood."""
        cdef int32_t buckets[BATCH]
        find_cells(times, n, self.grid, 0, buckets)
        take_places[Py_ssize_t](buckets, 0, n, &self.ends[0], places)

    cdef count(self, const double[::1] times):
        cdef Py_ssize_t unused[BATCH]
        cdef Py_ssize_t done = 0, n
        with nogil:
            while done < times.shape[0]:
                n = min(times.shape[0] - done, <Py_ssize_t>BATCH)
                self.next_places(&times[done], n, unused)
                done += n

    cdef void place_batch(self, const double* times, const Py_ssize_t* labels,
                          Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t places[BATCH + AHEAD]
        cdef double* all_times = &self.times[0]
        cdef Py_ssize_t* all_labels = &self.labels[0]
        cdef Py_ssize_t i
        self.next_places(times, n, places)
        memset(&places[n], 0, AHEAD * sizeof(Py_ssize_t))
        for i in range(n):
            all_times[places[i]] = times[i]
            all_labels[places[i]] = labels[i]
            # The processor follows only a few streams of writes by itself. A little past the place
            # is sometimes the bucket's next cache line.
            prefetch(<void*>(<uintptr_t>&all_times[places[i + AHEAD]] + 16))
            prefetch(<void*>(<uintptr_t>&all_labels[places[i + AHEAD]] + 16))

    def place(self, const double[::1] times, const Py_ssize_t[::1] counts,
              const Py_ssize_t[::1] labels):
        """The times of sequence after sequence, with each sequence's count and label."""
        cdef Py_ssize_t batch[BATCH + 4]  # each event's label
        cdef Py_ssize_t sequence, left, label, i, n, held = 0, done = 0
        with nogil:
            for sequence in range(counts.shape[0]):
                left = counts[sequence]
                label = labels[sequence]
                while True:
                    n = min(left, BATCH - held)
                    i = held
                    while True:  # Four at a time, so that short sequences all take one turn.
                        batch[i] = batch[i + 1] = batch[i + 2] = batch[i + 3] = label
                        i += 4
                        if i >= held + n:
                            break
                    held += n
                    left -= n
                    if held < BATCH:
                        break
                    self.place_batch(&times[done], batch, BATCH)
                    done += BATCH
                    held = 0
            if held:
                self.place_batch(&times[done], batch, held)

    def sort(self, Py_ssize_t low, Py_ssize_t high, Py_ssize_t[::1] upper_halves=None):
        """With `upper_halves`, each label then gives its upper 32 bits up to that array."""
        cdef Py_ssize_t bucket, start, n, largest = 1
        for bucket in range(low, high):
            largest = max(largest, self.ends[bucket] - self.starts[bucket])
        cdef double[::1] times = np.empty(largest)
        cdef Py_ssize_t[::1] integers = np.empty(3 * largest, np.intp)
        cdef Scratch work = Scratch(&times[0], &integers[0], &integers[largest])
        with nogil:
            for bucket in range(low, high):
                start = self.starts[bucket]
                n = self.ends[bucket] - start
                if not n:
                    continue
                if not sort_even(&self.times[start], &self.labels[start], n, self.grid, bucket,
                                 work):
                    sort_range(&self.times[start], &self.labels[start], n, work)
                if upper_halves is not None:
                    split_halves(&self.labels[start], &upper_halves[start], n)


cdef void split_halves(Py_ssize_t* labels, Py_ssize_t* upper_halves, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint64_t both
    for i in range(n):
        both = labels[i]
        labels[i] = <uint32_t>both
        upper_halves[i] = both >> 32


def name_ends(const uint64_t[:, ::1] pairs, uint64_t[::1] edges, uint64_t[::1] targets):
    """Replaces each edge's number by the first of its pair, and writes the second to `targets`."""
    cdef Py_ssize_t i, last = edges.shape[0] - 1
    with nogil:
        for i in range(edges.shape[0]):
            prefetch(&pairs[edges[min(i + 16, last)], 0])
            targets[i] = pairs[edges[i], 1]
            edges[i] = pairs[edges[i], 0]
