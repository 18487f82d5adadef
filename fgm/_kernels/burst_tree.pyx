"""Builds the burst tree of a log, and finds the bursts that may take each other's place.

docs/method.md explains the rules. A stored model is built again by them, so they are part of the
stored format, and use no function whose rounding depends on the machine.
"""
cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

import numpy as np

from fgm._kernels.python_api cimport (
    PyBUF_WRITABLE, PyBuffer_Release, PyErr_CheckSignals, PyObject_GetBuffer
)


cdef enum:
    AHEAD = 16  # steps by which memory is asked for before its use
    CLASS_BITS = 4  # An octave has 16 classes.
    OCTAVES = 40  # of mean intervals that are told apart, below the longest interval
    PACES = (OCTAVES << CLASS_BITS) + 1
    LARGEST_GROUP = FIELD + 1
    OWN_CLASS = 30  # Up to this size, a class holds one size.
    ROUND_COUNT = 5
    SMALL = 16  # intervals in a burst
    TURNING_SHARE = 50  # Two bursts may change places if each has over 1/50 of the log.
    STUCK_SHARE = 32  # Looser rounds run while over 1/32 of the neighbours would stay together.

cdef enum:  # flags
    ON_RIGHT = 1
    TRUNK = 2  # not small, and over half of its parent: exchanging these lets sizes drift
    TURNS = 4
    STUCK = 8  # Its inner end would keep its neighbour.
    FIXED_END = 16  # The left end of the burst never changes; the next bit is for the right end.

cdef enum Entrants:
    BRANCHES, STUCK_BURSTS

# One pass over the bursts that are still without a group, each pass with coarser classes.
cdef struct MatchingRound:
    Entrants entrants
    double largest  # size, in intervals
    int size_bits, pace_bits  # the bits of the classes to ignore

cdef MatchingRound[ROUND_COUNT] ROUNDS = [
    MatchingRound(BRANCHES, 1e10, 0, 0),
    MatchingRound(BRANCHES, SMALL, 0, 2),
    MatchingRound(STUCK_BURSTS, 16 * SMALL, 0, 3),
    MatchingRound(STUCK_BURSTS, 4 * SMALL, 2, 10),
    MatchingRound(STUCK_BURSTS, SMALL, 4, 10),
]

# By rank. A burst is present from its own rank up to its parent's.
cdef struct Burst:
    int32_t child[2]
    int32_t parent
    int16_t size_class, pace_class

# By rank: a burst's place in its group of lookalikes.
cdef struct Seat:
    int32_t group  # the rank of its first member; later, the node's own number
    uint8_t seat, group_size, flags, small_size

# A burst whose right side is still growing.
cdef struct Unfinished:
    int32_t rank, left, left_size
    double duration

cdef struct OpenGroup:
    int32_t first, until  # `until` is the earliest parent of its members; 0 for no group


cdef inline int octave_class(double value) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &value, sizeof(double))
    return <int>(bits >> (52 - CLASS_BITS)) - (1023 << CLASS_BITS)


cdef void* reserve(list owner, Py_ssize_t count, size_t each) except NULL:
    """Memory that lives as long as the list does."""
    cdef Py_buffer view  # No memoryview: those of a short log would cost more than its tree.
    memory = np.empty(count * each + 1, np.uint8)
    owner.append(memory)
    PyObject_GetBuffer(memory, &view, PyBUF_WRITABLE)
    cdef void* address = view.buf
    PyBuffer_Release(&view)
    return address


@cython.final
cdef class TreeBuilder:
    cdef int32_t size
    cdef bint sizes_mixed
    cdef Burst* bursts
    cdef Seat* seats
    cdef int32_t* single  # the bursts without a group, by rank
    cdef Py_ssize_t singles, classes
    cdef OpenGroup* open_groups
    cdef list storage

    def __init__(self, int32_t size):
        self.size = size
        self.storage = []
        self.classes = (octave_class(size + 1.0) + 1) * PACES
        self.bursts = <Burst*>reserve(self.storage, size, sizeof(Burst))
        self.seats = <Seat*>reserve(self.storage, size, sizeof(Seat))
        self.single = <int32_t*>reserve(self.storage, size, sizeof(int32_t))
        self.open_groups = <OpenGroup*>reserve(self.storage, self.classes, sizeof(OpenGroup))

    cdef void grow(self, const double* iets, double origin, double unit, const int32_t* ranks,
                   Unfinished* stack) noexcept nogil:
        """The Cartesian tree: a burst is finished by the first longer interval to its right."""
        cdef Py_ssize_t i
        cdef Py_ssize_t depth = 0
        cdef int32_t rank, size
        cdef int32_t last, last_size  # of the burst that was finished last
        cdef int32_t turning = self.size // TURNING_SHARE  # the size that both sides must exceed
        cdef double duration
        cdef Unfinished top
        cdef Burst* burst
        for i in range(self.size + 1):
            rank = ranks[i] if i < self.size else self.size
            if i + AHEAD < self.size:
                prefetch(&self.bursts[ranks[i + AHEAD]])
                prefetch(&self.seats[ranks[i + AHEAD]])
            last = NOBODY
            last_size = 0
            duration = 0
            while depth and stack[depth - 1].rank < rank:
                depth -= 1
                top = stack[depth]
                size = top.left_size + 1 + last_size
                duration += top.duration
                burst = &self.bursts[top.rank]
                burst.child[0], burst.child[1] = top.left, last
                burst.parent = min(rank, stack[depth - 1].rank) if depth else rank
                burst.size_class = octave_class(size + 1.0)
                burst.pace_class = min(max(-octave_class(duration / size), 0), PACES - 1)
                self.seats[top.rank] = Seat(
                    group=NOBODY,
                    seat=0,
                    group_size=1,
                    flags=ON_RIGHT * (burst.parent != rank),
                    small_size=size * (size <= OWN_CLASS),
                )
                if size > SMALL or turning < SMALL:
                    self.mark(top.rank, top.left_size, last_size, turning)
                last = top.rank
                last_size = size
            if i < self.size:
                stack[depth] = Unfinished(rank, last, last_size,
                                          duration + (iets[i] / 2 - origin) / unit)
                depth += 1

    cdef inline void mark(self, int32_t rank, int32_t left, int32_t right,
                          int32_t turning) noexcept nogil:
        """Flags a burst that may turn, or its child that is a trunk, from the two sides' sizes."""
        cdef const int32_t* child = self.bursts[rank].child
        if min(left, right) > turning:
            self.seats[rank].flags |= TURNS
            self.seats[child[0]].group = child[0]  # Each side is a group by itself, and stays.
            self.seats[child[1]].group = child[1]
        elif max(left, right) > max(<int32_t>SMALL, min(left, right) + 1):
            self.seats[child[right > left]].flags |= TRUNK

    cdef void list_singles(self) noexcept nogil:
        cdef int32_t rank
        for rank in range(self.size - 1):  # The root stays.
            self.single[self.singles] = rank
            self.singles += self.seats[rank].group == NOBODY

    cdef inline bint takes_part(self, int32_t rank, MatchingRound round) noexcept nogil:
        if self.bursts[rank].size_class > octave_class(round.largest + 1):
            return False
        if round.entrants == STUCK_BURSTS:
            return self.seats[rank].flags & STUCK
        return not self.seats[rank].flags & TRUNK

    cdef inline OpenGroup* open_group(self, int32_t rank, MatchingRound round) noexcept nogil:
        cdef const Burst* burst = &self.bursts[rank]
        return &self.open_groups[
            (burst.size_class >> round.size_bits) * PACES + (burst.pace_class >> round.pace_bits)
        ]

    cdef void close_groups(self, MatchingRound round) noexcept nogil:
        """A short log uses few of the classes, and clearing them all would take most of its fit."""
        cdef Py_ssize_t i
        if self.singles * sizeof(OpenGroup) > <size_t>self.classes:
            memset(self.open_groups, 0, self.classes * sizeof(OpenGroup))
            return
        for i in range(self.singles):
            self.open_group(self.single[i], round)[0] = OpenGroup(0, 0)

    cdef void match(self, MatchingRound round) noexcept nogil:
        """Groups single bursts of one class that are all present at some threshold."""
        cdef Py_ssize_t i
        cdef Py_ssize_t still_single = 0
        cdef int32_t rank
        cdef Burst* burst
        cdef OpenGroup* group
        cdef Seat* first
        self.close_groups(round)
        for i in range(self.singles):
            rank = self.single[i]
            if not self.takes_part(rank, round):
                continue
            burst = &self.bursts[rank]
            group = self.open_group(rank, round)
            if rank >= group.until:
                group[0] = OpenGroup(rank, burst.parent)
                continue
            first = &self.seats[group.first]
            self.seats[rank].group = first.group = group.first
            self.seats[rank].seat = first.group_size
            first.group_size += 1
            group.until = min(group.until, burst.parent) * (first.group_size < LARGEST_GROUP)
        for i in range(self.singles):
            self.single[still_single] = self.single[i]
            still_single += self.seats[self.single[i]].group == NOBODY
        self.singles = still_single

    cdef bint too_many_stuck(self) noexcept nogil:
        """A pair of neighbours stays together if no burst between them is ever exchanged."""
        cdef Py_ssize_t i
        cdef Py_ssize_t stuck = 0
        cdef int32_t child
        cdef int side, flags
        for i in range(self.singles):
            flags = self.seats[self.single[i]].flags & (STUCK - 1)
            for side in range(2):
                child = self.bursts[self.single[i]].child[side]
                if child == NOBODY or (
                    self.seats[child].group == NOBODY
                    and self.seats[child].flags & (FIXED_END << side)
                ):
                    flags |= FIXED_END << side
            if flags & (FIXED_END << (1 - (flags & ON_RIGHT))):
                flags |= STUCK
                stuck += 1
            self.seats[self.single[i]].flags = flags
        return stuck * STUCK_SHARE > self.size

    cdef int find_groups(self) except -1 nogil:
        cdef Py_ssize_t i
        self.list_singles()
        for i in range(ROUND_COUNT):
            if ROUNDS[i].entrants == STUCK_BURSTS and not self.too_many_stuck():
                return 0
            self.match(ROUNDS[i])
            self.sizes_mixed |= ROUNDS[i].size_bits
            with gil:
                PyErr_CheckSignals()
        if self.too_many_stuck():  # A smooth log has too few lookalikes, but its bursts can turn.
            for i in range(self.singles):
                if self.seats[self.single[i]].flags & STUCK:
                    self.seats[self.single[i]].flags |= TURNS
        return 0

    cdef void number(self, int32_t* node_of_rank) noexcept nogil:
        """Gives each burst its node's number, so that a group's members are consecutive."""
        cdef int32_t rank
        cdef int32_t taken = 0
        cdef Seat* seat
        for rank in range(self.size):
            seat = &self.seats[rank]
            if seat.seat:
                seat.group_size = self.seats[seat.group].group_size
                seat.group = self.seats[seat.group].group + seat.seat
            else:
                seat.group = taken
                taken += seat.group_size
            node_of_rank[rank] = seat.group

    cdef void link(self, Node* nodes, Uplink* uplinks, const int32_t* node_of_rank) noexcept nogil:
        """Writes the finished tree, in the form that a walk reads."""
        cdef int32_t rank, parent, child
        cdef int side
        cdef Seat own, below
        cdef bint sizes_kept = not self.sizes_mixed
        cdef Node* node
        cdef const Burst* coming
        for rank in range(self.size):
            coming = &self.bursts[min(rank, self.size - 1 - AHEAD) + AHEAD]
            prefetch(&self.seats[max(coming.child[0], 0)])
            prefetch(&self.seats[max(coming.child[1], 0)])
            prefetch(&node_of_rank[coming.parent])
            own = self.seats[rank]
            parent = self.bursts[rank].parent
            parent = node_of_rank[parent] if parent < self.size else NOBODY
            uplinks[own.group] = Uplink(parent, own.flags & ON_RIGHT, own.seat, own.group_size)
            node = &nodes[own.group]
            node.rank_and_turn = 2 * <uint32_t>rank + (own.flags & TURNS != 0)
            for side in range(2):
                child = self.bursts[rank].child[side]
                below = self.seats[max(child, 0)]
                node.child[side] = below.group | -(child == NOBODY)
                node.about_child[side] = (
                    below.seat
                    | (below.group_size - 1) << FIELD_BITS
                    | (below.small_size * ((child != NOBODY) & sizes_kept)) << 2 * FIELD_BITS
                )


@cython.final
cdef class TreeNodes:
    """`positions` are those of the intervals from the shortest to the longest."""

    def __init__(self, const double[::1] iets, const Py_ssize_t[::1] positions):
        cdef Py_ssize_t rank
        cdef Py_ssize_t size = iets.shape[0]
        cdef TreeBuilder builder = TreeBuilder(size)
        # Halves, whose difference cannot overflow. Durations count from 0, or a negative value.
        cdef double origin = min(iets[positions[0]] / 2, 0)
        cdef double unit = iets[positions[size - 1]] / 2 - origin or 1
        self.size = size
        self.storage = []
        self.nodes = <Node*>reserve(self.storage, size, sizeof(Node))
        self.uplinks = <Uplink*>reserve(self.storage, size, sizeof(Uplink))
        self.node_of_rank = <int32_t*>reserve(self.storage, size, sizeof(int32_t))
        cdef int32_t* ranks = builder.single  # Free until the tree is grown.
        cdef Unfinished* stack = <Unfinished*>reserve(builder.storage, size, sizeof(Unfinished))
        with nogil:
            for rank in range(size):
                ranks[positions[rank]] = rank
            builder.grow(&iets[0], origin, unit, ranks, stack)
            builder.find_groups()
            builder.number(self.node_of_rank)
            builder.link(self.nodes, self.uplinks, self.node_of_rank)
