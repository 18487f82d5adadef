"""Wedges, triangles and outbreaks in a list of contacts that is in order of time."""
from libc.math cimport floor
from libc.stdint cimport uint64_t

import numpy as np

from fgm._kernels.bits cimport count_bits
from fgm._kernels.interrupts cimport spend

cdef enum:
    STRIDE = 1 << 20
    OUTBREAKS_IN_WORD = 64

# Knuth's linear congruential generator, whose high bits pick a word of chances.
cdef uint64_t MULTIPLIER = 6364136223846793005
cdef uint64_t INCREMENT = 1442695040888963407


def wedges_and_triangles(
    const double[::1] times,
    const Py_ssize_t[::1] links,
    const Py_ssize_t[:, ::1] ends,
    Py_ssize_t nodes,
    double width,
):
    """Counts both among the links that are active in a window, and sums over the windows.

    `ends` has a row for each link. With the end of lower degree first, a hub is never searched.
    """
    # Each node's active links form a linked list, from `newest` through `older`.
    cdef Py_ssize_t[::1] newest = np.full(nodes, -1, np.intp)
    cdef Py_ssize_t[::1] older = np.empty(ends.shape[0], np.intp)
    cdef Py_ssize_t[::1] window_of_link = np.full(ends.shape[0], -1, np.intp)
    cdef Py_ssize_t[::1] degrees = np.zeros(nodes, np.intp)
    cdef Py_ssize_t[::1] marks = np.full(nodes, -1, np.intp)
    cdef Py_ssize_t start = 0, stop = 0, budget = STRIDE
    cdef Py_ssize_t event, link, second, node
    cdef double wedges = 0, triangles = 0, window
    with nogil:
        while start < times.shape[0]:
            window = floor(times[start] / width)
            while stop == start or (stop < times.shape[0] and floor(times[stop] / width) == window):
                link = links[stop]
                stop += 1
                if window_of_link[link] == start:
                    continue
                window_of_link[link] = start
                wedges += degrees[ends[link, 0]] + degrees[ends[link, 1]]
                degrees[ends[link, 0]] += 1
                degrees[ends[link, 1]] += 1
                older[link] = newest[ends[link, 0]]
                newest[ends[link, 0]] = link

            for event in range(start, stop):
                node = ends[links[event], 0]
                if newest[node] < 0 or degrees[node] == 0:
                    continue
                degrees[node] = 0  # so that it is searched once
                link = newest[node]
                while link >= 0:
                    marks[ends[link, 1]] = event
                    link = older[link]
                link = newest[node]
                while link >= 0:
                    second = newest[ends[link, 1]]
                    while second >= 0:
                        triangles += marks[ends[second, 1]] == event
                        second = older[second]
                        spend(&budget, 1, STRIDE)
                    link = older[link]

            for event in range(start, stop):
                link = links[event]
                newest[ends[link, 0]] = -1
                degrees[ends[link, 0]] = 0
                degrees[ends[link, 1]] = 0
            spend(&budget, stop - start, STRIDE)
            start = stop
    return wedges, triangles


def infections(
    const double[::1] times,
    const Py_ssize_t[:, ::1] pairs,
    Py_ssize_t nodes,
    const Py_ssize_t[::1] first_events,
    const Py_ssize_t[::1] first_cases,
    double period,
    const uint64_t[::1] chances,
):
    """The number of nodes that each contact infects, summed over many outbreaks.

    Outbreak k starts at the node `first_cases[k]`, just before the contact `first_events[k]`;
    these must be sorted. A node is infectious for `period`, and immune after that. Each bit of a
    word is one outbreak, and a contact passes on those that are set in a word from `chances`.
    """
    cdef Py_ssize_t events = times.shape[0], outbreaks = first_cases.shape[0]
    cdef Py_ssize_t[::1] result = np.zeros(events, np.intp)
    cdef uint64_t[::1] ever = np.zeros(nodes, np.uint64)
    cdef uint64_t[::1] infectious = np.zeros(nodes, np.uint64)
    # The infections so far, in order of time and therefore of recovery.
    cdef Py_ssize_t room = 2 * events + OUTBREAKS_IN_WORD
    cdef double[::1] recovery_times = np.empty(room)
    cdef Py_ssize_t[::1] patients = np.empty(room, np.intp)
    cdef uint64_t[::1] diseases = np.empty(room, np.uint64)
    cdef Py_ssize_t started = 0, budget = STRIDE
    cdef Py_ssize_t last, infected, recovered, event, side, node, k
    cdef uint64_t state = 1, bits
    with nogil:
        while started < outbreaks:
            last = min(started + OUTBREAKS_IN_WORD, outbreaks)
            infected = 0
            recovered = 0
            for event in range(first_events[started], events):
                while recovered < infected and recovery_times[recovered] < times[event]:
                    infectious[patients[recovered]] &= ~diseases[recovered]
                    recovered += 1
                if started == last and recovered == infected:
                    break
                while started < last and first_events[started] <= event:
                    node = first_cases[started]
                    bits = (<uint64_t>1) << (started % OUTBREAKS_IN_WORD)
                    ever[node] |= bits
                    infectious[node] |= bits
                    recovery_times[infected] = times[event] + period
                    patients[infected] = node
                    diseases[infected] = bits
                    infected += 1
                    started += 1
                for side in range(2):
                    node = pairs[event, side]
                    bits = infectious[pairs[event, 1 - side]] & ~ever[node]
                    if bits == 0:
                        continue
                    state = state * MULTIPLIER + INCREMENT
                    bits &= chances[((state >> 32) * <uint64_t>chances.shape[0]) >> 32]
                    if bits == 0:
                        continue
                    ever[node] |= bits
                    infectious[node] |= bits
                    recovery_times[infected] = times[event] + period
                    patients[infected] = node
                    diseases[infected] = bits
                    infected += 1
                    result[event] += count_bits(bits)
            for k in range(infected):
                ever[patients[k]] = 0
                infectious[patients[k]] = 0
            started = last
            spend(&budget, events, STRIDE)
    return result.base
