"""Test outbreaks of an SI infection. Each is one bit of a node, so all take a step at once."""
from libc.stdint cimport uint64_t


cdef enum:
    OUTBREAK_WORDS = 4
    OUTBREAKS = 64 * OUTBREAK_WORDS


# The outbreaks that have reached a node, or those in which an event passes the infection on.
cdef struct Outbreaks:
    uint64_t words[OUTBREAK_WORDS]


cdef inline int count_bits(uint64_t word) noexcept nogil:
    """Adds up neighbouring bits, then pairs, nibbles and bytes. C11 has no call for it."""
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL
    return (word * 0x0101010101010101ULL) >> 56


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
