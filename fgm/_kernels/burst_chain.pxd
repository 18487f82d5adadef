from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from fgm._kernels.burst_tree cimport FIELD, FIELD_BITS, NOBODY, TreeNodes, Node, Uplink
from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport FGM_BURST_BLOCKS, Cursor, word

cdef enum:  # the two sides of an interval
    EARLIER = 0
    LATER = 1

cdef enum:  # places in the state
    LAST_NODE = 0  # plus 1, so that a fresh state is all zeros
    PHASE = 1  # where position 0 lies in its block: 0, or after a stationary start anywhere

cdef enum:
    UNDRAWN = -1  # the phase, until the first step after a stationary start
    REMEMBERED = 64  # ancestors; those above are found again by climbing

# Where a walk stands: its last node, and a ring of the ancestors that are still to come.
cdef struct Trail:
    int32_t last
    size_t top, bottom
    int32_t waiting[REMEMBERED]


cdef class BurstChain(Chain):
    cdef TreeNodes tree
    cdef bint fits(self, const double* state) noexcept nogil
    cdef uint64_t arrangement(self, Cursor at, uint64_t block, bint begins,
                              double* state) noexcept nogil
    cdef int write(self, Cursor at, double* state, const double* value_of_node, double* out,
                   Py_ssize_t n) except -1 nogil


cdef inline uint64_t seed_of(Cursor at, uint64_t arrangement) noexcept nogil:
    """A sequence has endlessly many arrangements of the tree, each with a seed and a start."""
    return word(at.key, at.sequence, FGM_BURST_BLOCKS, 2 * arrangement)


cdef inline int32_t start_of(Cursor at, uint64_t arrangement, Py_ssize_t size) noexcept nogil:
    return word(at.key, at.sequence, FGM_BURST_BLOCKS, 2 * arrangement + 1) % size


cdef inline uint64_t scramble(uint64_t seed, uint64_t label) noexcept nogil:
    """32 bits."""
    cdef uint64_t mixed = (seed ^ label) * <uint64_t>0x9E3779B97F4A7C15
    return ((mixed ^ (mixed >> 32)) * <uint64_t>0xD6E8FEB86659FD93) >> 32


cdef inline int32_t moved(uint64_t seed, int32_t first, int32_t others) noexcept nogil:
    """From 1 to `others` seats, so that no burst keeps its place unless it is alone."""
    return 1 + <int32_t>((scramble(seed, <uint32_t>first) * others) >> 32)


cdef inline int turned(uint64_t seed, const Node* node) noexcept nogil:
    """1 if the node's two sides have changed places."""
    if not node.rank_and_turn & 1:
        return 0
    return scramble(~seed, node.rank_and_turn) >> 31


cdef inline int32_t stand_in(uint64_t seed, int32_t child, uint16_t about) noexcept nogil:
    """The node that takes a child's place."""
    cdef int32_t seat = about & FIELD
    cdef int32_t others = (about >> FIELD_BITS) & FIELD
    cdef int32_t first = child - seat
    seat += moved(seed, first, others)
    return first + seat - ((others + 1) & -(seat > others))


cdef inline Uplink place_of(const Uplink* uplinks, uint64_t seed, int32_t node) noexcept nogil:
    """Where the node hangs once its group has moved."""
    cdef Uplink own = uplinks[node]
    cdef int32_t first = node - own.seat
    cdef int32_t seat = own.seat - moved(seed, first, own.group_size - 1)
    return uplinks[first + seat + own.group_size * (seat < 0)]


cdef inline int32_t climb(const Node* nodes, const Uplink* uplinks, uint64_t seed, int32_t node,
                          int side) noexcept nogil:
    """The nearest ancestor on this side of the node, or NOBODY."""
    cdef Uplink place
    while True:
        place = place_of(uplinks, seed, node)
        node = place.parent
        if node == NOBODY or place.side ^ turned(seed, &nodes[node]) != side:
            return node
