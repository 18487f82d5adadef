"""Test outbreaks of an SI infection. Each is one bit of a node, so all take a step at once."""
from libc.stdint cimport uint64_t

from fgm._kernels.bits cimport count_bits


cdef enum:
    OUTBREAK_WORDS = 4
    OUTBREAKS = 64 * OUTBREAK_WORDS


# The outbreaks that have reached a node, or those in which an event passes the infection on.
cdef struct Outbreaks:
    uint64_t words[OUTBREAK_WORDS]


cdef inline void seed(Outbreaks* nodes, Py_ssize_t count) noexcept nogil:
    """Starts all anew, so that each node is a first case and each outbreak has one."""
    cdef Py_ssize_t k, word
    for k in range(count):
        for word in range(OUTBREAK_WORDS):
            nodes[k].words[word] = 0
    for k in range(max(count, <Py_ssize_t>OUTBREAKS)):
        nodes[k % count].words[k // 64 % OUTBREAK_WORDS] |= 1ULL << (k % 64)


cdef inline int exposed(const Outbreaks* one, const Outbreaks* other) noexcept nogil:
    """In how many outbreaks just one of the two is infected."""
    cdef int word, count = 0
    for word in range(OUTBREAK_WORDS):
        count += count_bits(one.words[word] ^ other.words[word])
    return count


cdef inline int infect(Outbreaks* one, Outbreaks* other, const Outbreaks* passed) noexcept nogil:
    """Returns the number of new cases."""
    cdef int word, count = 0
    cdef uint64_t cases
    for word in range(OUTBREAK_WORDS):
        cases = (one.words[word] ^ other.words[word]) & passed.words[word]
        one.words[word] |= cases
        other.words[word] |= cases
        count += count_bits(cases)
    return count
