from libc.stdint cimport int32_t, int64_t

from fgm._kernels.link_agenda cimport Agenda
from fgm._kernels.link_tally cimport Tally


cdef enum:
    HISTORY = 1 << 12  # A power of 2.


# The links of the latest events.
cdef struct History:
    int32_t links[HISTORY]
    int64_t count


cdef inline int32_t link_back(const History* history, Py_ssize_t lag) noexcept nogil:
    """A lag of 1 gives the latest link; one from before the first event gives -1."""
    return history.links[(history.count - lag) & (HISTORY - 1)] if lag <= history.count else -1


cdef class Player:
    cdef Tally tally
    cdef const double[::1] event_ticks, train_firsts, train_lasts, train_rests
    cdef const int32_t[::1] event_senders, train_events, train_links, train_bundles, bundle_trains
    cdef double[::1] busy_until  # For each link, the last tick of its latest train.
    cdef History played, ended  # All events; the last ones of trains.
    cdef Agenda running  # The next event of each train under way.
    cdef double longest_wait  # For a busy link, in ticks.
    cdef double[::1] out_ticks
    cdef int32_t[::1] out_events
    cdef Py_ssize_t out_count

    cdef int begin(self, int32_t bundle, double now) except -1 nogil
    cdef int schedule(self, int32_t train, double start) except -1 nogil
    cdef int play_until(self, double until) except -1 nogil
    cdef int write(self, double tick, int32_t event) except -1 nogil
    cdef tuple take(self)
