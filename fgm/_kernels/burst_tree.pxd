from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t


cdef extern from "prefetch.h" nogil:
    void prefetch "fgm_prefetch"(const void* address)

cdef enum:
    NOBODY = -1
    FIELD_BITS = 5
    FIELD = (1 << FIELD_BITS) - 1

# A node is an interval, with the burst that it closes. Lookalikes have consecutive numbers.
cdef struct Node:
    int32_t child[2]  # left and right; NOBODY for a lone event
    # Three fields: the child's seat in its group, the number of others there, and the child's
    # size if no exchange can change that, or else 0.
    uint16_t about_child[2]
    uint32_t rank_and_turn  # twice the rank, plus 1 if the two sides may change places

# Kept apart, since only a walk's first steps go upwards.
cdef struct Uplink:
    int32_t parent
    uint8_t side, seat, group_size


cdef void* reserve(list owner, Py_ssize_t count, size_t each) except NULL


cdef class TreeNodes:
    cdef readonly Py_ssize_t size
    cdef Node* nodes
    cdef Uplink* uplinks
    cdef int32_t* node_of_rank
    cdef object storage
