"""The serial steps of a model with ids, for all groups in one pass.

Part k of an array runs from bounds[k] to bounds[k + 1].
"""
from libc.math cimport INFINITY, floor, isnan, sqrt
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memset

import numpy as np


def autoregress(const double[::1] noise, const double[::1] strengths,
                const Py_ssize_t[::1] bounds):
    """Standard normals, each correlated with the one before by the strength of its part."""
    cdef double[::1] result = np.empty(noise.shape[0])
    cdef double value = noise[0], kept, fresh
    cdef Py_ssize_t part, i
    with nogil:
        result[0] = value
        for part in range(bounds.shape[0] - 1):
            kept = strengths[part]
            fresh = sqrt(1 - kept * kept)
            for i in range(max(bounds[part], 1), bounds[part + 1]):
                value = kept * value + fresh * noise[i]
                result[i] = value
    return result.base


cdef void rank_normals(const double* values, Py_ssize_t size, Py_ssize_t* order,
                       Py_ssize_t* starts, Py_ssize_t* buckets) noexcept nogil:
    """An argsort by two buckets a value, which normals fill evenly enough for an insertion sort."""
    cdef double low = values[0], high = values[0], scale, value
    cdef Py_ssize_t i, j, place
    for i in range(size):
        low = min(low, values[i])
        high = max(high, values[i])
    scale = (2 * size - 1) / (high - low) if high > low else 0
    memset(starts, 0, (2 * size + 1) * sizeof(Py_ssize_t))
    for i in range(size):
        buckets[i] = <Py_ssize_t>((values[i] - low) * scale)
        starts[buckets[i] + 1] += 1
    for i in range(2 * size):
        starts[i + 1] += starts[i]
    for i in range(size):
        order[starts[buckets[i]]] = i
        starts[buckets[i]] += 1
    for i in range(1, size):
        place = order[i]
        value = values[place]
        j = i
        while j and values[order[j - 1]] > value:
            order[j] = order[j - 1]
            j -= 1
        order[j] = place


def follow_ranks(const double[::1] normals, const Py_ssize_t[::1] bounds,
                 const Py_ssize_t[::1] ascending, Py_ssize_t[::1] result):
    """Deals out each part of `ascending` in the order of its normals. A part's first stays."""
    cdef Py_ssize_t longest = np.diff(bounds).max(), part, first, size, i
    cdef Py_ssize_t[::1] order = np.empty(longest, np.intp)
    cdef Py_ssize_t[::1] buckets = np.empty(longest, np.intp)
    cdef Py_ssize_t[::1] starts = np.empty(2 * longest + 1, np.intp)
    with nogil:
        for part in range(bounds.shape[0] - 1):
            result[bounds[part]] = ascending[bounds[part]]
            first = bounds[part] + 1
            size = bounds[part + 1] - first
            if size:
                rank_normals(&normals[first], size, &order[0], &starts[0], &buckets[0])
            for i in range(size):
                result[first + order[i]] = ascending[first + i]


def gather_by_part(const Py_ssize_t[::1] positions, const Py_ssize_t[::1] bounds):
    """For each part its first position, and then its others in their order among `positions`."""
    cdef Py_ssize_t[::1] result = np.empty(positions.shape[0], np.intp)
    cdef Py_ssize_t[::1] next_free = np.add(bounds, 1)
    cdef const int32_t[::1] parts = _part_of_each(np.arange(bounds.shape[0] - 1), bounds)
    cdef Py_ssize_t i, part
    with nogil:
        for part in range(bounds.shape[0] - 1):
            result[bounds[part]] = bounds[part]
        for i in range(positions.shape[0]):
            part = parts[positions[i]]
            if part >= 0:
                result[next_free[part]] = positions[i]
                next_free[part] += 1
    return result.base


cdef _part_of_each(labels, bounds):
    """The label of each position's part, but -1 for a part's first."""
    parts = np.repeat(np.asarray(labels, np.int32), np.diff(bounds))
    parts[np.asarray(bounds)[:len(bounds) - 1]] = -1
    return parts


def mid_ranks(values, ascending, const Py_ssize_t[::1] bounds, pools):
    """The rank of each value within the pool of its part, leaving out each part's first.

    Equal values share the mean of their ranks. `ascending` sorts each pool's values, and keeps
    its equal ones in one run.
    """
    cdef const double[::1] ordered = values[ascending]
    cdef const int32_t[::1] pool_of = _part_of_each(pools, bounds)[ascending]
    cdef double[::1] ranks = np.empty(ordered.shape[0])
    # The firsts count as a pool of their own, in place 0.
    cdef double[::1] below = np.zeros(pools.max() + 2), equal = np.zeros(pools.max() + 2)
    cdef Py_ssize_t start = 0, stop, i
    with nogil:
        while start < ordered.shape[0]:
            stop = start + 1
            while stop < ordered.shape[0] and ordered[stop] == ordered[start]:
                stop += 1
            for i in range(start, stop):
                equal[pool_of[i] + 1] += 1
            for i in range(start, stop):
                ranks[i] = below[pool_of[i] + 1] + equal[pool_of[i] + 1] / 2
            for i in range(start, stop):
                below[pool_of[i] + 1] += equal[pool_of[i] + 1]
                equal[pool_of[i] + 1] = 0
            start = stop
    result = np.empty(ordered.shape[0])
    result[ascending] = ranks
    return result


def standardised(const double[::1] values, const Py_ssize_t[::1] bounds):
    """With a mean of 0 and a variance of 1 in each part after its first, which becomes 0."""
    cdef double[::1] result = np.zeros(values.shape[0])
    cdef double mean, spread
    cdef Py_ssize_t part, i, size
    with nogil:
        for part in range(bounds.shape[0] - 1):
            size = max(bounds[part + 1] - bounds[part] - 1, 1)
            mean = 0
            spread = 0
            for i in range(bounds[part] + 1, bounds[part + 1]):
                mean += values[i]
            mean /= size
            for i in range(bounds[part] + 1, bounds[part + 1]):
                spread += (values[i] - mean) * (values[i] - mean)
            spread = sqrt(spread / size)
            if spread > 0:
                for i in range(bounds[part] + 1, bounds[part + 1]):
                    result[i] = (values[i] - mean) / spread
    return result.base


def lag_products(const double[::1] scores, const Py_ssize_t[::1] order,
                 const Py_ssize_t[::1] bounds):
    """For each part, the sum of the products of the scores that are consecutive in `order`."""
    cdef double[::1] sums = np.zeros(bounds.shape[0] - 1)
    cdef double total
    cdef Py_ssize_t part, i
    with nogil:
        for part in range(sums.shape[0]):
            total = 0
            for i in range(bounds[part] + 1, bounds[part + 1]):
                total += scores[order[i]] * scores[order[i - 1]]
            sums[part] = total
    return sums.base


def mark_longest(const double[::1] values, const Py_ssize_t[::1] bounds,
                 const Py_ssize_t[::1] counts):
    """Marks each part's first, and so many of its largest other values; for small counts."""
    cdef uint8_t[::1] marks = np.zeros(values.shape[0], np.uint8)
    cdef Py_ssize_t[::1] best = np.empty(np.max(counts) + 1, np.intp)  # the largest first
    cdef Py_ssize_t part, i, place, kept
    with nogil:
        for part in range(counts.shape[0]):
            kept = 0
            for i in range(bounds[part] + 1, bounds[part + 1]):
                place = kept
                while place and values[best[place - 1]] < values[i]:
                    best[place] = best[place - 1]
                    place -= 1
                best[place] = i
                kept = min(kept + 1, counts[part])
            marks[bounds[part]] = True
            for place in range(kept):
                marks[best[place]] = True
    return marks.base


def follow_gaps(const double[::1] alone, const double[::1] gaps):
    """The ticks `alone`, but an event with a gap follows the one before it by that much."""
    cdef double[::1] ticks = np.empty(alone.shape[0])
    cdef double head = 0, lag = 0
    cdef Py_ssize_t i
    with nogil:
        for i in range(alone.shape[0]):
            if i == 0 or isnan(gaps[i]):
                head = alone[i]
                lag = 0
            else:
                lag += gaps[i]
            ticks[i] = head + floor(lag)
    return ticks.base


def separate(double[::1] ticks, const Py_ssize_t[::1] groups, const double[::1] dead_times,
             double[::1] free_from):
    """Moves sorted events on until none falls within its group's dead time after another.

    `free_from` is the first tick open to each group, and is kept up. It returns the positions of
    the events that moved or were caught up with. Sorting those among themselves sorts them all.
    """
    cdef uint8_t[::1] disturbed = np.empty(ticks.shape[0], np.uint8)
    cdef double latest_moved = -INFINITY
    cdef Py_ssize_t i, group
    with nogil:
        for i in range(ticks.shape[0]):
            group = groups[i]
            if ticks[i] < free_from[group]:
                ticks[i] = free_from[group]
                latest_moved = max(latest_moved, ticks[i])
            disturbed[i] = ticks[i] <= latest_moved
            free_from[group] = ticks[i] + dead_times[group]
    return np.flatnonzero(disturbed.base.view(bool))


def infect(uint64_t[::1] infected, const Py_ssize_t[:, ::1] pairs, const uint64_t[::1] chances):
    """Each bit of a node's word is one outbreak. A contact passes on those set in its chances."""
    cdef Py_ssize_t i
    cdef uint64_t passed
    with nogil:
        for i in range(pairs.shape[0]):
            passed = (infected[pairs[i, 0]] | infected[pairs[i, 1]]) & chances[i]
            infected[pairs[i, 0]] |= passed
            infected[pairs[i, 1]] |= passed
