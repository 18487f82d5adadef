"""Helps to sort: values by NumPy's sort of integers, and small whole numbers by counting."""
from cython.operator cimport postincrement
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

# Odd multipliers, and their inverses modulo 2^64. Stored burst trees rely on them.
cdef uint64_t FIRST = 0xBF58476D1CE4E5B9, FIRST_UNDONE = 0x96DE1B173F119089
cdef uint64_t SECOND = 0x94D049BB133111EB, SECOND_UNDONE = 0x319642B2D24D8EC3
cdef uint64_t SIGN = 0x8000000000000000


cdef inline uint64_t scrambled(uint64_t x, uint64_t a, uint64_t b, uint64_t mask,
                               int half) noexcept nogil:
    """The inverses of b and a undo it, since each shift undoes itself."""
    x = ((x ^ (x >> half)) * a) & mask
    x = ((x ^ (x >> half)) * b) & mask
    x = ((x ^ (x >> half)) * a) & mask
    x = ((x ^ (x >> half)) * b) & mask
    return x ^ (x >> half)


def packed(const double[::1] values, int bits):
    """Each value's leading bits, and in the last `bits` its position, scrambled to break ties."""
    cdef uint64_t[::1] keys = np.empty(values.shape[0], np.uint64)
    cdef uint64_t mask = (<uint64_t>1 << bits) - 1, key
    cdef int half = (bits + 1) // 2
    cdef Py_ssize_t i
    with nogil:
        for i in range(values.shape[0]):
            memcpy(&key, &values[i], sizeof(key))
            key = SIGN - (key ^ SIGN) if key & SIGN else SIGN + key
            keys[i] = (key & ~mask) | scrambled(i, FIRST, SECOND, mask, half)
    return keys.base


def unpack(uint64_t[::1] keys, int bits):
    """Turns sorted keys into positions. Returns which shared their leading bits with another."""
    cdef unsigned char[::1] alike = np.zeros(keys.shape[0], np.uint8)
    cdef uint64_t mask = (<uint64_t>1 << bits) - 1
    cdef int half = (bits + 1) // 2
    cdef Py_ssize_t i
    with nogil:
        for i in range(keys.shape[0]):
            if i + 1 < keys.shape[0] and keys[i] ^ keys[i + 1] <= mask:
                alike[i] = alike[i + 1] = True
            keys[i] = scrambled(keys[i] & mask, SECOND_UNDONE, FIRST_UNDONE, mask, half)
    return alike.base.view(bool)


def order_by_label(const Py_ssize_t[::1] labels, counts):
    """A stable argsort of labels from 0, given how often each occurs."""
    cdef Py_ssize_t[::1] order = np.empty(labels.shape[0], np.intp)
    cdef Py_ssize_t[::1] next_free = np.cumsum(counts) - counts
    cdef Py_ssize_t i
    with nogil:
        for i in range(labels.shape[0]):
            order[postincrement(next_free[labels[i]])] = i
    return order.base


def places_by_label(Py_ssize_t[::1] labels, counts):
    """The inverse of that order, which takes the place of the labels."""
    cdef Py_ssize_t[::1] next_free = np.cumsum(counts) - counts
    cdef Py_ssize_t i
    with nogil:
        for i in range(labels.shape[0]):
            labels[i] = postincrement(next_free[labels[i]])
    return labels.base


def slices_of(const double[::1] values, Py_ssize_t count):
    """Labels values by `count` slices of equal width. The largest and infinity get one more."""
    cdef Py_ssize_t[::1] labels = np.empty(values.shape[0], np.intp)
    cdef double low = INFINITY, high = -INFINITY, scale, place
    cdef Py_ssize_t i
    with nogil:
        for i in range(values.shape[0]):
            low = min(low, values[i])
            if values[i] < INFINITY:
                high = max(high, values[i])
        scale = count / (high - low)
        for i in range(values.shape[0]):
            place = (values[i] - low) * scale
            labels[i] = <Py_ssize_t>place if 0 <= place < count else count
    return labels.base
