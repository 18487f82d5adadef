"""Ranks from a burst tree: a walk, in order, through a tree whose lookalikes have moved.

A block's tree is never built. Its seed says by how many seats each group has moved on, so a step
up or down can be taken from any node, and a short run costs only its own length.

Each step lands at a random place in memory, so the walk is arranged to wait for it seldom.
"""
cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from fgm._kernels.burst_tree cimport FIELD_BITS, NOBODY, TreeNodes, Node, prefetch, reserve
from fgm._kernels.interrupts cimport spend
from fgm._kernels.maps cimport Map
from fgm._kernels.sampler cimport Chain, Sampler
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
    STRETCH = 1024  # the most nodes that one walk lists
    LONG_CALL = 1 << 14  # values; within a call, the walk need not climb to find its ancestors


cdef inline uint64_t errand_for(int32_t child, uint16_t about, uint64_t start) noexcept nogil:
    """A small burst whose nodes are still to be listed, from `start` on, packed in one word."""
    return <uint32_t>child | <uint64_t>about << 32 | start << 48


cdef inline int32_t node_of_errand(uint64_t seed, uint64_t errand) noexcept nogil:
    return stand_in(seed, <int32_t>errand, <uint16_t>(errand >> 32))


cdef inline Py_ssize_t small_size(uint16_t about) noexcept nogil:
    """A child's size if no exchange can change that, and else 0."""
    return about >> 2 * FIELD_BITS


cdef void run_errands(uint64_t seed, const Node* nodes, uint64_t* errands, Py_ssize_t count,
                      int32_t* visited) noexcept nogil:
    """Most nodes are listed here, level by level, where none waits for another.

    No branch is hard to guess: an entry is always written, and counted only if it is wanted.
    """
    cdef int32_t parents[STRETCH]
    cdef uint16_t starts[STRETCH]
    cdef Py_ssize_t i, parent_count
    cdef const Node* node
    cdef uint64_t errand, place
    cdef int32_t found, left, right
    cdef uint16_t about_left, about_right
    cdef bint has_children
    while count:
        parent_count = 0
        for i in range(count):
            errand = errands[i]
            found = node_of_errand(seed, errand)
            visited[errand >> 48] = found  # Right for a lone interval, whose node is never read.
            has_children = small_size(<uint16_t>(errand >> 32)) > 1
            prefetch(&nodes[found & -has_children])
            parents[parent_count] = found
            starts[parent_count] = errand >> 48
            parent_count += has_children
        count = 0
        for i in range(parent_count):
            node = &nodes[parents[i]]
            left, right = node.child[0], node.child[1]
            about_left, about_right = node.about_child[0], node.about_child[1]
            if turned(seed, node):
                left, right = right, left
                about_left, about_right = about_right, about_left
            place = starts[i] + small_size(about_left)
            visited[place] = parents[i]
            errands[count] = errand_for(left, about_left, starts[i])
            count += left != NOBODY
            errands[count] = errand_for(right, about_right, place + 1)
            count += right != NOBODY


cdef void walk(TreeNodes tree, uint64_t seed, Trail* trail, int32_t* visited,
               Py_ssize_t n) noexcept nogil:
    """Lists the next n nodes, going round from the tree's end to its start."""
    cdef const Node* nodes = tree.nodes
    cdef uint64_t errands[STRETCH + 1]
    cdef Py_ssize_t i = 0
    cdef Py_ssize_t errand_count = 0
    cdef size_t top = trail.top
    cdef size_t bottom = trail.bottom
    cdef int32_t last = trail.last
    cdef int32_t child
    cdef uint16_t about
    cdef int side
    while i < n:
        if last == NOBODY:  # The root is the last node, and alone in its group.
            child = tree.size - 1
            about = 0
        else:
            side = LATER ^ turned(seed, &nodes[last])
            child, about = nodes[last].child[side], nodes[last].about_child[side]
        while child != NOBODY:
            if 0 < small_size(about) < n - i:
                errands[errand_count] = errand_for(child, about, i)
                errand_count += 1
                i += small_size(about)
                break
            child = stand_in(seed, child, about)
            trail.waiting[top % REMEMBERED] = child
            top += 1
            bottom += top - bottom > REMEMBERED
            side = EARLIER ^ turned(seed, &nodes[child])
            prefetch(later_child(seed, nodes, &nodes[child], 1 - side))
            child, about = nodes[child].child[side], nodes[child].about_child[side]
        if top > bottom:
            top -= 1
            last = trail.waiting[top % REMEMBERED]
        else:
            last = climb(nodes, tree.uplinks, seed, last, LATER)
        visited[i] = last
        i += last != NOBODY
    run_errands(seed, nodes, errands, errand_count, visited)
    trail.last = last
    trail.top = top
    trail.bottom = bottom


cdef inline const Node* later_child(uint64_t seed, const Node* nodes, const Node* parent,
                                    int side) noexcept nogil:
    """The child that the walk will come back for, or any node if there is none.

    The caller prefetches it, since GCC drops a function that does nothing but prefetch.
    """
    return &nodes[max(stand_in(seed, parent.child[side], parent.about_child[side]), 0)]


cdef inline double jittered(Py_ssize_t rank, Py_ssize_t size, double width,
                            double u) noexcept nogil:
    """A signed rank within the rank's own 1/size, by a margin that rounding cannot cross."""
    cdef double inward = min(rank, size - 1 - rank)
    cdef double margin = inward * 2.0 ** -49
    cdef double tail = (inward + (margin + u * (1 - 2 * margin))) * width
    cdef double sign = 2 * (2 * rank >= size) - 1
    return sign * tail if tail <= 0.5 else sign * (tail - 1)


cdef void write_ranks(TreeNodes tree, Cursor at, int32_t* visited, double* out,
                      Py_ssize_t n) noexcept nogil:
    cdef uint64_t words[FGM_BLOCK + 2 * FGM_WORD_SLACK]
    cdef Py_ssize_t i, count
    cdef Py_ssize_t size = tree.size
    cdef double width = 1.0 / size
    for i in range(n):  # A loop of its own lets the cache misses overlap.
        visited[i] = tree.nodes[visited[i]].rank_and_turn >> 1
    while n > 0:
        count = min(n, <Py_ssize_t>FGM_BLOCK)
        simd().words(&at, &words[FGM_WORD_SLACK], count)
        for i in range(count):
            out[i] = jittered(visited[i], size, width, uniform(words[FGM_WORD_SLACK + i]))
        at.position += count
        visited += count
        out += count
        n -= count


cdef class BurstChain(Chain):
    """Blocks of `period` ranks, each from its own arrangement of the tree."""

    def __init__(self, TreeNodes tree not None):
        self.tree = tree
        self.order = 2
        self.period = self.warmup = tree.size
        self.block = LONG_CALL

    cdef bint fits(self, const double* state) noexcept nogil:
        return 0 <= state[LAST_NODE] <= self.tree.size and 0 <= state[PHASE] < self.period

    cdef uint64_t arrangement(self, Cursor at, uint64_t block, bint begins,
                              double* state) noexcept nogil:
        """The number of the arrangement that this block walks through."""
        return block

    cdef int write(self, Cursor at, double* state, const double* value_of_node, double* out,
                   Py_ssize_t n) except -1 nogil:
        """The next n nodes' values, or their ranks if there is no table of values."""
        cdef int32_t visited[STRETCH]
        cdef Trail trail
        cdef Py_ssize_t i, count, begins
        cdef uint64_t block, place, arrangement
        if state[PHASE] == UNDRAWN:
            state[PHASE] = word(at.key, at.sequence, FGM_BURST_PHASE, 0) % self.period
        if not self.fits(state):
            with gil:
                raise ValueError("the stored stream is damaged: its state does not fit its tree")
        trail.last = <int32_t>state[LAST_NODE] - 1
        trail.top = trail.bottom = 0
        while n > 0:
            block = (at.position + <uint64_t>state[PHASE]) // self.period
            place = (at.position + <uint64_t>state[PHASE]) % self.period
            count = min(n, <Py_ssize_t>STRETCH, self.period - <Py_ssize_t>place)
            begins = place == 0 or trail.last == NOBODY
            arrangement = self.arrangement(at, block, begins, state)
            if begins:
                visited[0] = trail.last = start_of(at, arrangement, self.tree.size)
                trail.top = trail.bottom = 0
            walk(self.tree, seed_of(at, arrangement), &trail, &visited[begins], count - begins)
            if value_of_node == NULL:
                write_ranks(self.tree, at, visited, out, count)
            else:
                for i in range(count):
                    out[i] = value_of_node[visited[i]]
            at.position += count
            out += count
            n -= count
        state[LAST_NODE] = trail.last + 1
        return 0

    cdef int ranks(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        return self.write(at, state, NULL, out, n)

    cdef int observe(self, double* state, double rank) except -1 nogil:
        cdef Py_ssize_t inward = <Py_ssize_t>(fabs(rank) * self.tree.size)
        cdef Py_ssize_t from_shortest = inward if rank < 0 else self.tree.size - 1 - inward
        state[LAST_NODE] = self.tree.node_of_rank[from_shortest] + 1
        state[PHASE] = UNDRAWN
        return 0


@cython.final
cdef class BurstSampler(Sampler):
    """For a quantile that gives each rank of the tree one value, as that of the log itself does.

    It draws what a plain Sampler would, but needs no random place within a rank.
    """
    cdef BurstChain burst_chain
    cdef double* value_of_node
    cdef list storage

    def __init__(self, BurstChain chain not None, Map quantile not None):
        super().__init__(chain, quantile)
        cdef Py_ssize_t node
        cdef Py_ssize_t size = chain.tree.size
        cdef double width = 1.0 / size
        self.burst_chain = chain
        self.storage = []
        self.value_of_node = <double*>reserve(self.storage, size, sizeof(double))
        with nogil:
            for node in range(size):
                self.value_of_node[node] = jittered(
                    chain.tree.nodes[node].rank_and_turn >> 1, size, width, 0.5
                )
            quantile.apply(self.value_of_node, size)

    cdef int draw(self, Cursor at, double* state, double* out, Py_ssize_t n) except -1 nogil:
        cdef Py_ssize_t count
        cdef Py_ssize_t budget = self.quantile.stride
        while n > 0:
            count = min(n, <Py_ssize_t>LONG_CALL)
            self.burst_chain.write(at, state, self.value_of_node, out, count)
            at.position += count
            out += count
            n -= count
            spend(&budget, count, self.quantile.stride)
        return 0
