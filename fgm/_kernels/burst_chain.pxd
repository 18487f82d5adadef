from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from fgm._kernels.burst_tree cimport FIELD, FIELD_BITS, NOBODY, BurstTree, Node, Uplink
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


cdef class BurstChain(Chain):
    cdef BurstTree tree
    cdef int32_t walk(self, uint64_t seed, int32_t last, uint32_t* ranks,
                      Py_ssize_t n) noexcept nogil
    cdef bint fits(self, const double* state) noexcept nogil
    cdef uint64_t arrangement(self, Cursor at, uint64_t block, bint begins,
                              double* state) noexcept nogil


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


cdef inline int32_t climb(const Node* nodes, const Uplink* uplinks, uint64_t seed, int32_t node,
                          int side) noexcept nogil:
    """The nearest ancestor on this side of the node, or NOBODY."""
    cdef Uplink own, place
    cdef int32_t seat
    while True:
        own = uplinks[node]
        seat = own.seat - moved(seed, node - own.seat, own.group_size - 1)
        place = uplinks[node - own.seat + seat + own.group_size * (seat < 0)]
        node = place.parent
        if node == NOBODY or place.side ^ turned(seed, &nodes[node]) != side:
            return node
