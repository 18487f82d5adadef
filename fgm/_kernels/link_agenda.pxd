"""Trains in the order in which they fall due: a binary heap, with the earliest first."""
from libc.stdint cimport int32_t
from libc.stdlib cimport realloc


cdef struct Entry:
    double due  # The tick of the event.
    int32_t event
    int32_t train


# All zeros make an empty one. Its owner frees `entries`.
cdef struct Agenda:
    Entry* entries
    Py_ssize_t count
    Py_ssize_t room


cdef inline bint has_due(const Agenda* agenda, double until) noexcept nogil:
    return agenda.count and agenda.entries[0].due <= until


cdef inline int push(Agenda* agenda, Entry entry) except -1 nogil:
    cdef Entry* entries = agenda.entries
    cdef Py_ssize_t place = agenda.count
    if place == agenda.room:
        entries = <Entry*>realloc(entries, (2 * place + 1) * sizeof(Entry))
        if not entries:
            with gil:
                raise MemoryError("no room for the network's trains")
        agenda.entries = entries
        agenda.room = 2 * place + 1
    agenda.count += 1
    while place > 0 and entries[(place - 1) // 2].due > entry.due:
        entries[place] = entries[(place - 1) // 2]
        place = (place - 1) // 2
    entries[place] = entry
    return 0


cdef inline Entry pop(Agenda* agenda) noexcept nogil:
    cdef Entry* entries = agenda.entries
    cdef Entry first = entries[0]
    cdef Entry last = entries[agenda.count - 1]
    cdef Py_ssize_t child, place = 0
    agenda.count -= 1
    while 2 * place + 1 < agenda.count:
        child = 2 * place + 1
        if child + 1 < agenda.count:
            child += entries[child + 1].due < entries[child].due
        if entries[child].due >= last.due:
            break
        entries[place] = entries[child]
        place = child
    entries[place] = last
    return first
