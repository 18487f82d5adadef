"""Running statistics of a temporal network, and what one more event would add to them.

A handover is the time between a node's events with two different partners. A wedge is two links
at one node. docs/method.md explains trains and bundles.
"""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from fgm._kernels.link_outbreaks cimport OUTBREAK_WORDS, Outbreaks, exposed, infect, seed


cdef enum:
    # A node remembers this many partners, so that a hub costs no more than any other node.
    MOST_RECENT = 24
    # How a double is laid out.
    MANTISSA_BITS = 52
    EXPONENT_OF_ONE = 1023

GAP_BIN_COUNT = GAP_BINS
HANDOVER_BIN_COUNT = HANDOVER_BINS
STATISTIC_COUNT = STATISTICS
COUNTS = slice(0, WEDGES)
TRIANGLE_SUMS = slice(TRIANGLES, MEMORY)
MEMORY_SUM = MEMORY
CASE_SUMS = slice(CASES, STATISTICS)
TOSSES_SHAPE = (TOSSES, OUTBREAK_WORDS)


cdef inline int step_of(double gap) noexcept nogil:
    """A rough logarithm of gap + 1: the exponent and the leading bits of that double."""
    cdef double number = gap + 1
    cdef uint64_t bits = 0
    memcpy(&bits, &number, sizeof(bits))
    bits = (bits >> (MANTISSA_BITS - STEP_BITS)) - (EXPONENT_OF_ONE << STEP_BITS)
    return min(bits, <uint64_t>STEPS - 1)


cdef void fill_bins(uint8_t* bins, const double[::1] upper_edges) noexcept:
    """The bin of each step. Looking it up is much quicker than a search among the edges."""
    cdef int step, found = 0
    for step in range(STEPS):
        while found + 1 < upper_edges.shape[0] and step > step_of(upper_edges[found]):
            found += 1
        bins[step] = found


cdef inline void add_spans(double* sums, const double* reaches, double age) noexcept nogil:
    """Adds, for each window, the span in which it may begin and hold an event of this age."""
    cdef int k
    for k in range(WINDOWS):
        sums[k] += reaches[k] - min(age, reaches[k])


cdef inline void meet(NodeState* node, int32_t partner, const Event* event) noexcept nogil:
    """Moves the partner to the front of the node's list."""
    cdef int place = 0
    while place < node.count and node.recent[place].partner != partner:
        place += 1
    if place == node.room:
        place -= 1
    elif place == node.count:
        node.count += 1
    while place > 0:
        node.recent[place] = node.recent[place - 1]
        place -= 1
    node.recent[0] = Contact(event.tick, event.until, partner)
    node.bundle = event.bundle


@cython.final
cdef class Tally:
    """Takes events in order of time.

    `ends` has the two nodes of each link. The edges are the upper ends of the bins, in ticks; those
    of the gaps begin with 0 and 1. `windows` are the lengths of time within which wedges and
    triangles count, shortest first. The test outbreaks begin anew after `lifetimes` starts, and
    each bit of `tosses` says whether an event passes the infection on in one of them.
    """

    def __cinit__(
        self,
        const int32_t[:, ::1] ends,
        Py_ssize_t node_count,
        const double[::1] gap_edges,
        const double[::1] gap_ranks,
        const double[::1] handover_edges,
        const double[::1] windows,
        const Py_ssize_t[::1] lifetimes,
        const uint64_t[:, ::1] tosses,
    ):
        cdef Py_ssize_t k, side, word, taken = 0
        cdef NodeState* node
        self.link_count = ends.shape[0]
        self.node_count = node_count
        self.links = <LinkState*>calloc(self.link_count, sizeof(LinkState))
        self.nodes = <NodeState*>calloc(node_count, sizeof(NodeState))
        self.contacts = <Contact*>calloc(2 * self.link_count, sizeof(Contact))
        self.infected = <Outbreaks*>calloc(LIFETIMES * node_count, sizeof(Outbreaks))
        if not (self.links and self.nodes and self.contacts and self.infected):
            raise MemoryError("no room for the state of the network's links")
        for k in range(self.link_count):
            for side in range(2):
                self.links[k].ends[side] = ends[k, side]
                node = &self.nodes[ends[k, side]]
                node.room = min(node.room + 1, <int32_t>MOST_RECENT)
        for k in range(node_count):
            self.nodes[k].recent = self.contacts + taken
            taken += self.nodes[k].room
        fill_bins(self.gap_bins, gap_edges[:GAP_BINS])
        fill_bins(self.handover_bins, handover_edges[:HANDOVER_BINS])
        for k in range(GAP_BINS):
            self.gap_ranks[k] = gap_ranks[k]
        for k in range(WINDOWS):
            self.windows[k] = windows[k]
        for k in range(LIFETIMES):
            self.lifetimes[k] = lifetimes[k]
        for k in range(TOSSES):
            for word in range(OUTBREAK_WORDS):
                self.tosses[k].words[word] = tosses[k, word]
        self.forget()

    def __dealloc__(self):
        free(self.links)
        free(self.nodes)
        free(self.contacts)
        free(self.infected)

    cdef void forget(self) noexcept nogil:
        """Makes the next event the network's first."""
        cdef Py_ssize_t k
        for k in range(self.link_count):
            self.links[k].last = -INFINITY
            self.links[k].rank = 0
        for k in range(self.node_count):
            self.nodes[k].count = 0
            self.nodes[k].bundle = -1

    cdef void renew_outbreaks(self, Py_ssize_t position) noexcept nogil:
        """Starts those anew whose lifetime is over at this start of a round."""
        cdef int k
        for k in range(LIFETIMES):
            if position % self.lifetimes[k] == 0:
                seed(self.infected + k * self.node_count, self.node_count)

    cdef double rank_of(self, double gap) noexcept nogil:
        return self.gap_ranks[self.gap_bins[step_of(gap)]]

    cdef void measure_gaps(self, Effect* effect, const Event* event) noexcept nogil:
        """Fills in all but the wedges and triangles."""
        cdef LinkState* link = &self.links[event.link]
        cdef int found
        if link.last == -INFINITY:
            effect.gap = FIRST_ON_LINK
            effect.rank = 0
        else:
            found = self.gap_bins[step_of(event.tick - link.last)]
            effect.gap = GAPS + found + (GAP_BINS if event.sender != link.sender else 0)
            effect.rank = self.gap_ranks[found]
        effect.handovers[0] = self.handover(event, 0)
        effect.handovers[1] = self.handover(event, 1)

    cdef inline int handover(self, const Event* event, int side) noexcept nogil:
        cdef LinkState* link = &self.links[event.link]
        cdef NodeState* node = &self.nodes[link.ends[side]]
        cdef double gap
        if link.ends[0] == link.ends[1]:
            return -1
        if node.count == 0:
            return FIRST_AT_NODE
        if node.bundle == event.bundle:  # What a bundle does by itself is the same anywhere.
            return -1
        if node.recent[0].partner == link.ends[1 - side]:
            return SAME_PARTNER
        gap = event.tick - node.recent[0].tick
        return HANDOVERS + self.handover_bins[step_of(gap)]

    cdef void count_shapes(self, Effect* effect, const Event* event) noexcept nogil:
        """The wedges and triangles that the event adds to a window that lies anywhere around it.

        It adds one if the window begins after the link's last event, but before those of the
        other links in the shape. Those that the rest of its train is sure to add count too.
        """
        cdef LinkState* link = &self.links[event.link]
        cdef double reaches[WINDOWS]
        cdef double wedges[WINDOWS]
        cdef double triangles[WINDOWS]
        cdef double wedge_ticks = 0, triangle_ticks = 0  # In which all its trains go on.
        cdef double now = event.tick, age, together, window
        cdef NodeState* node
        cdef NodeState* third
        cdef Contact* contact
        cdef int k, side
        for k in range(WINDOWS):
            reaches[k] = min(now - link.last, self.windows[k])
            wedges[k] = 0
            triangles[k] = 0
        self.visit += 1
        for side in range(2 if link.ends[0] != link.ends[1] else 0):
            node = &self.nodes[link.ends[side]]
            for k in range(node.count):
                contact = &node.recent[k]
                age = now - contact.tick
                if age >= reaches[WINDOWS - 1]:
                    break
                if age > 0 or node.bundle != event.bundle:
                    add_spans(wedges, reaches, age)
                together = 0
                if contact.until > now:
                    together = min(event.until, contact.until) - now
                    wedge_ticks += together
                third = &self.nodes[contact.partner]
                if side == 0:
                    third.visit = self.visit
                    third.met = contact
                elif third.visit == self.visit:
                    add_spans(triangles, reaches, max(age, now - third.met.tick))
                    triangle_ticks += max(min(together, third.met.until - now), 0.0)
        for k in range(WINDOWS):
            window = self.windows[k]
            effect.wedges[k] = (wedges[k] + wedge_ticks * min(window, 1.0)) / window
            effect.triangles[k] = (triangles[k] + triangle_ticks * min(window, 1.0)) / window

    cdef int at_risk(self, int lifetime, int32_t link) noexcept nogil:
        """In how many of the test outbreaks an event on this link could make a new case."""
        cdef Outbreaks* nodes = self.infected + lifetime * self.node_count
        cdef int32_t* ends = self.links[link].ends
        return exposed(&nodes[ends[0]], &nodes[ends[1]])

    cdef void record(self, const Event* event) noexcept nogil:
        cdef LinkState* link = &self.links[event.link]
        cdef Event alone = event[0]
        cdef Effect effect
        cdef int k
        alone.until = event.tick
        self.measure_gaps(&effect, &alone)
        self.count_shapes(&effect, &alone)

        # Steps of one tick lie within trains, where no choice can change them.
        cdef bint is_step = event.tick - link.last <= 1
        if not is_step:
            self.add(effect.gap, 1)
        if not is_step or link.rank > self.gap_ranks[1]:
            self.add(MEMORY, effect.rank * link.rank)
        for k in range(WINDOWS):
            self.add(WEDGES + k, effect.wedges[k])
            self.add(TRIANGLES + k, effect.triangles[k])
        self.spread(event)
        for k in range(2):
            if effect.handovers[k] >= 0:
                self.add(effect.handovers[k], 1)
            if link.ends[0] != link.ends[1]:
                meet(&self.nodes[link.ends[k]], link.ends[1 - k], event)
        link.last = event.tick
        link.rank = effect.rank
        link.sender = event.sender

    cdef void spread(self, const Event* event) noexcept nogil:
        """An event has the same toss in the log and in a run, so only its timing counts."""
        cdef Outbreaks* passed = &self.tosses[event.number % TOSSES]
        cdef int32_t* ends = self.links[event.link].ends
        cdef Outbreaks* nodes
        cdef int k
        for k in range(LIFETIMES):
            nodes = self.infected + k * self.node_count
            self.add(CASES + k, infect(&nodes[ends[0]], &nodes[ends[1]], passed))

    cdef void add(self, int statistic, double amount) noexcept nogil:
        self.sums[statistic] += amount
        self.squares[statistic] += amount * amount
