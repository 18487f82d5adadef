from libc.stdint cimport uint64_t


cdef inline int count_bits(uint64_t word) noexcept nogil:
    """Adds up neighbouring bits, then pairs, nibbles and bytes. C11 has no call for it."""
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL
    return (word * 0x0101010101010101ULL) >> 56
