cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from fgm._kernels.link_outbreaks cimport Outbreaks


cdef enum:
    GAP_BINS = 24
    HANDOVER_BINS = 16
    STEP_BITS = 5  # Gaps are binned in steps of a 32nd of an octave, for 64 octaves.
    STEPS = 64 << STEP_BITS
    WINDOWS = 4
    LIFETIMES = 3  # of the test outbreaks
    TOSSES = 1 << 10  # The events take turns with so many tosses of the outbreaks' coins.

    # Where each statistic stands in the tally. First come those that count events.
    GAPS = 0  # One for each bin, and then the same again for replies.
    FIRST_ON_LINK = GAPS + 2 * GAP_BINS
    HANDOVERS = FIRST_ON_LINK + 1  # One for each bin.
    SAME_PARTNER = HANDOVERS + HANDOVER_BINS
    FIRST_AT_NODE = SAME_PARTNER + 1
    WEDGES = FIRST_AT_NODE + 1  # One for each window.
    TRIANGLES = WEDGES + WINDOWS
    MEMORY = TRIANGLES + WINDOWS
    CASES = MEMORY + 1  # One for each lifetime.
    STATISTICS = CASES + LIFETIMES


cdef struct Event:
    double tick
    double until  # The last tick of its train.
    int32_t number  # In the deck.
    int32_t link
    int32_t sender  # -1 where direction does not count.
    int32_t bundle


cdef struct LinkState:
    double last  # The tick of its latest event.
    double rank  # Of its latest interval, from -0.5 to 0.5.
    int32_t ends[2]
    int32_t sender  # Of its latest event.


# A node's latest event with one partner.
cdef struct Contact:
    double tick
    double until
    int32_t partner


cdef struct NodeState:
    Contact* recent  # Newest first.
    int32_t count
    int32_t room
    int32_t bundle  # Of its latest event.
    # While triangles are counted: its contact with the first end of the link in question,
    # which holds only if `visit` is that of the tally.
    Contact* met
    int64_t visit


# What one event adds to the statistics.
cdef struct Effect:
    int gap
    int handovers[2]  # One for each end; -1 for none.
    double wedges[WINDOWS]
    double triangles[WINDOWS]
    double rank  # Of the interval that it ends.


@cython.final
cdef class Tally:
    cdef LinkState* links
    cdef NodeState* nodes
    cdef Contact* contacts
    cdef Outbreaks* infected  # For each lifetime, that of each node.
    cdef Outbreaks tosses[TOSSES]
    cdef Py_ssize_t lifetimes[LIFETIMES]
    cdef Py_ssize_t link_count, node_count
    cdef int64_t visit
    cdef uint8_t gap_bins[STEPS]
    cdef double gap_ranks[GAP_BINS]
    cdef uint8_t handover_bins[STEPS]
    cdef double windows[WINDOWS]
    cdef double sums[STATISTICS]
    cdef double squares[STATISTICS]

    cdef void forget(self) noexcept nogil
    cdef void renew_outbreaks(self, Py_ssize_t position) noexcept nogil
    cdef double rank_of(self, double gap) noexcept nogil
    cdef void measure_gaps(self, Effect* effect, const Event* event) noexcept nogil
    cdef inline int handover(self, const Event* event, int side) noexcept nogil
    cdef void count_shapes(self, Effect* effect, const Event* event) noexcept nogil
    cdef int at_risk(self, int lifetime, int32_t link) noexcept nogil
    cdef void record(self, const Event* event) noexcept nogil
    cdef void spread(self, const Event* event) noexcept nogil
    cdef void add(self, int statistic, double amount) noexcept nogil
