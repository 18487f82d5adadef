"""Ranks from a burst tree: a walk, in order, through a tree whose lookalikes have moved.

A block's tree is never built. Its seed says by how many seats each group has moved on, so a step
up or down can be taken from any node, and a short run costs only its own length.
"""
from libc.math cimport fabs
from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from fgm._kernels.burst_tree cimport FIELD_BITS, NOBODY, BurstTree, Node
from fgm._kernels.sampler cimport Chain
from fgm._kernels.vector cimport (
    FGM_BLOCK,
    FGM_BURST_PHASE,
    FGM_WORD_SLACK,
    Cursor,
    simd,
    uniform,
    word,
)

cdef enum:
    REMEMBERED = 64  # ancestors; those above are found again by climbing

# A small burst whose ranks are still to be written, from `start` on.
cdef struct Errand:
    int32_t child
    uint16_t about, start


cdef void run_errands(uint64_t seed, const Node* nodes, Errand* errands, Py_ssize_t count,
                      uint32_t* ranks) noexcept nogil:
    """Most nodes are written here, where none waits for another and no branch is hard to guess."""
    cdef Node fetched[FGM_BLOCK]
    cdef Py_ssize_t i, done = 0, ready
    cdef const Node* node
    cdef uint16_t start, place
    cdef int left
    while done < count:
        ready = count
        for i in range(done, ready):
            errands[i].child = stand_in(seed, errands[i].child, errands[i].about)
        for i in range(done, ready):  # A loop of its own lets the cache misses overlap.
            fetched[i] = nodes[errands[i].child]
        for i in range(done, ready):
            node, start = &fetched[i], errands[i].start
            left = turned(seed, node)
            place = start + (node.about_child[left] >> 2 * FIELD_BITS)
            ranks[place] = node.rank_and_turn >> 1
            errands[count] = Errand(node.child[left], node.about_child[left], start)
            count += node.child[left] != NOBODY
            errands[count] = Errand(node.child[1 - left], node.about_child[1 - left], place + 1)
            count += node.child[1 - left] != NOBODY
        done = ready


cdef inline double jittered(Py_ssize_t rank, Py_ssize_t size, double width,
                            double u) noexcept nogil:
    """A signed rank within the rank's own 1/size, by a margin that rounding cannot cross."""
    cdef double inward = min(rank, size - 1 - rank), margin = inward * 2.0 ** -49
    cdef double tail = (inward + (margin + u * (1 - 2 * margin))) * width
    cdef double sign = 2 * (2 * rank >= size) - 1
    return sign * tail if tail <= 0.5 else sign * (tail - 1)


cdef class BurstChain(Chain):
    """Blocks of `period` ranks, each from its own arrangement of the tree."""

    def __init__(self, BurstTree tree not None):
        self.tree = tree
        self.order = 2
        self.period = self.warmup = tree.size

    cdef int32_t walk(self, uint64_t seed, int32_t last, uint32_t* ranks,
                      Py_ssize_t n) noexcept nogil:
        """The ranks after node `last`, going round from the tree's end to its start."""
        cdef const Node* nodes = self.tree.nodes
        cdef int32_t waiting[REMEMBERED]
        cdef Errand errands[FGM_BLOCK + 1]
        cdef Py_ssize_t i = 0, errand_count = 0, size
        cdef size_t top = 0, bottom = 0
        cdef int32_t child
        cdef uint16_t about
        cdef int side
        while i < n:
            if last == NOBODY:  # The root is the last node, and alone in its group.
                child, about = self.tree.size - 1, 0
            else:
                side = 1 - turned(seed, &nodes[last])
                child, about = nodes[last].child[side], nodes[last].about_child[side]
            while child != NOBODY:
                size = about >> 2 * FIELD_BITS
                if 0 < size < n - i:
                    errands[errand_count] = Errand(child, about, i)
                    errand_count += 1
                    i += size
                    break
                child = stand_in(seed, child, about)
                waiting[top % REMEMBERED] = child
                top += 1
                bottom += top - bottom > REMEMBERED
                side = turned(seed, &nodes[child])
                child, about = nodes[child].child[side], nodes[child].about_child[side]
            if top > bottom:
                top -= 1
                last = waiting[top % REMEMBERED]
            else:
                last = climb(nodes, self.tree.uplinks, seed, last, LATER)
            ranks[i] = nodes[max(last, 0)].rank_and_turn >> 1
            i += last != NOBODY
        run_errands(seed, nodes, errands, errand_count, ranks)
        return last

    cdef bint fits(self, const double* state) noexcept nogil:
        return 0 <= state[LAST_NODE] <= self.tree.size and 0 <= state[PHASE] < self.period

    cdef uint64_t arrangement(self, Cursor at, uint64_t block, bint begins,
                              double* state) noexcept nogil:
        """The number of the arrangement that this block walks through."""
        return block

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef uint64_t words[FGM_BLOCK + 2 * FGM_WORD_SLACK]
        cdef uint32_t ranks[FGM_BLOCK]
        cdef Py_ssize_t size = self.tree.size
        cdef Py_ssize_t i, count, begins
        cdef uint64_t block, place, arrangement
        cdef double width = 1.0 / size
        if state[PHASE] == UNDRAWN:
            state[PHASE] = word(at.key, at.sequence, FGM_BURST_PHASE, 0) % self.period
        if not self.fits(state):
            with gil:
                raise ValueError("the stored stream is damaged: its state does not fit its tree")
        cdef int32_t last = <int32_t>state[LAST_NODE] - 1
        while n > 0:
            block = (at.position + <uint64_t>state[PHASE]) // self.period
            place = (at.position + <uint64_t>state[PHASE]) % self.period
            count = min(n, <Py_ssize_t>FGM_BLOCK, self.period - <Py_ssize_t>place)
            begins = place == 0 or last == NOBODY
            arrangement = self.arrangement(at, block, begins, state)
            if begins:
                last = start_of(at, arrangement, size)
                ranks[0] = self.tree.nodes[last].rank_and_turn >> 1
            last = self.walk(seed_of(at, arrangement), last, &ranks[begins], count - begins)
            simd().words(&at, &words[FGM_WORD_SLACK], count)
            for i in range(count):
                out[i] = jittered(ranks[i], size, width, uniform(words[FGM_WORD_SLACK + i]))
            at.position += count
            out += count
            n -= count
        state[LAST_NODE] = last + 1
        return 0

    cdef int observe(self, double* state, double rank) except -1 nogil:
        cdef Py_ssize_t inward = <Py_ssize_t>(fabs(rank) * self.tree.size)
        cdef Py_ssize_t from_shortest = inward if rank < 0 else self.tree.size - 1 - inward
        state[LAST_NODE] = self.tree.node_of_rank[from_shortest] + 1
        state[PHASE] = UNDRAWN
        return 0
