"""Strings the episodes of each group together at random."""
from libc.math cimport isnan, log1p
from libc.stdint cimport uint8_t, uint64_t

import numpy as np

cdef enum:
    MOST_EPISODES = 16

cdef struct EpisodeList:
    int count
    Py_ssize_t starts[MOST_EPISODES + 1]
    double lengths[MOST_EPISODES]


cdef inline double next_uniform(uint64_t* state) noexcept nogil:
    """SplitMix64, of Steele, Lea and Flood. Its state is one word, so a walk can be repeated."""
    state[0] += <uint64_t>0x9E3779B97F4A7C15
    cdef uint64_t mixed = state[0]
    mixed = (mixed ^ (mixed >> 30)) * <uint64_t>0xBF58476D1CE4E5B9
    mixed = (mixed ^ (mixed >> 27)) * <uint64_t>0x94D049BB133111EB
    return ((mixed ^ (mixed >> 31)) >> 11) * 2.0 ** -53


cdef EpisodeList find_episodes(const Py_ssize_t* order, const double* lengths,
                               const uint8_t* begins, Py_ssize_t first,
                               Py_ssize_t stop) noexcept nogil:
    cdef EpisodeList found
    cdef Py_ssize_t place
    found.count = 0
    for place in range(first, stop):
        if place == first or (begins[order[place]] and found.count < MOST_EPISODES):
            found.starts[found.count] = place
            found.lengths[found.count] = 0
            found.count += 1
        found.lengths[found.count - 1] += lengths[order[place]]
    found.starts[found.count] = stop
    return found


cdef int under_way(const EpisodeList* episodes, double u, double* began) noexcept nogil:
    """The episode that a random moment falls in, and when it began, with that moment as 0."""
    cdef double moment = 0
    cdef int k
    for k in range(episodes.count):
        moment += u * episodes.lengths[k]
    k = 0
    while k + 1 < episodes.count and moment >= episodes.lengths[k]:
        moment -= episodes.lengths[k]
        k += 1
    began[0] = -moment
    return k


cdef Py_ssize_t walk(const Py_ssize_t[::1] order, const double[::1] lengths,
                     const uint8_t[::1] begins, const Py_ssize_t[::1] bounds, double[::1] drawn_to,
                     double until, uint64_t state, double[::1] readings,
                     Py_ssize_t[::1] positions) noexcept nogil:
    """Returns the number of events, and writes as many as there is room for."""
    cdef Py_ssize_t group, place, count = 0
    cdef EpisodeList episodes
    cdef double reading, stretch
    cdef int chosen
    for group in range(drawn_to.shape[0]):
        episodes = find_episodes(&order[0], &lengths[0], &begins[0], bounds[group],
                                 bounds[group + 1])
        reading = drawn_to[group]
        chosen = -1
        if isnan(reading):
            reading = 0
            if episodes.count > 1:
                chosen = under_way(&episodes, next_uniform(&state), &reading)
        while reading < until:
            if chosen < 0:
                chosen = <int>(next_uniform(&state) * episodes.count)
            # A lone event would recur like clockwork, so it comes as a Poisson process.
            stretch = 1 if episodes.count > 1 else -log1p(-next_uniform(&state))
            for place in range(episodes.starts[chosen], episodes.starts[chosen + 1]):
                reading += stretch * lengths[order[place]]
                if count < readings.shape[0]:
                    readings[count] = reading
                    positions[count] = order[place]
                count += reading >= 0
            chosen = -1
        drawn_to[group] = reading
    return count


def string_together(const Py_ssize_t[::1] order, const double[::1] lengths,
                    const uint8_t[::1] begins, const Py_ssize_t[::1] bounds, drawn_to,
                    double until, uint64_t key):
    """The readings and positions of whole episodes, which take every group to `until`.

    The events of group k are order[bounds[k]:bounds[k + 1]]. Each has the length of the interval
    before it, and may begin an episode. `drawn_to` has each group's last reading, or NaN to start
    at a random moment, and is kept up.
    """
    cdef double[::1] readings, reached
    cdef Py_ssize_t[::1] positions
    cdef Py_ssize_t count = 3 * order.shape[0] // 2, room = -1
    while count > room:  # A second walk, the same as the first, is seldom needed.
        room = count
        readings = np.empty(room)
        positions = np.empty(room, np.intp)
        reached = drawn_to.copy()
        with nogil:
            count = walk(order, lengths, begins, bounds, reached, until, key, readings, positions)
    drawn_to[:] = reached
    return readings.base[:count], positions.base[:count]
