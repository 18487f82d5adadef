"""Ranks from a burst tree in episodes: short stretches, each of a fresh arrangement.

A stretch that starts at a random interval has the log's distribution at every position. So has
the k-th slowest of several such stretches, if k is uniform, however roughly their pace is judged.
Long memory comes from letting k drift slowly. docs/method.md has the details.

Stored processes rely on these rules, so they are part of the stored format.
"""
cimport cython
from libc.math cimport M_PI, M_SQRT1_2, cos, erfc, isfinite, log, sqrt
from libc.stdint cimport int32_t, uint64_t

import numpy as np

from fgm._kernels.burst_chain cimport (
    EARLIER,
    LAST_NODE,
    LATER,
    PHASE,
    BurstChain,
    climb,
    place_of,
    seed_of,
    stand_in,
    start_of,
    turned,
)
from fgm._kernels.burst_tree cimport NOBODY, TreeNodes, Node, Uplink, prefetch
from fgm._kernels.vector cimport FGM_BURST_PHASE, Cursor, uniform, word

cdef enum:
    CANDIDATES = 16  # stretches from which an episode is picked
    MOST_OCTAVES = 16  # time scales of the drift
    FINEST_SHARE = 8  # A burst of under 1/8 of an episode is taken to have an even pace.

cdef enum:  # further places in the state
    CANDIDATE = 2  # the one that the present episode follows
    OBSERVED_NODE = 3  # plus 1: where a stationary start fell, until its episode has ended
    DRIFT_SHIFT = 4  # what that start adds to the drift

cdef enum:  # positions among the words of FGM_BURST_PHASE; the phase itself has position 0
    DRIFT_OFFSET_WORD = 1
    FIRST_NORMAL_WORD = 2

MOST_TERMS = MOST_OCTAVES - 1  # The last octave's normals serve a stationary start.

# A node's burst as it is in the log. Exchanges within it change the size and duration a little.
cdef struct BurstSpan:
    int32_t size
    float duration
    float gap  # the node's own interval

# A stretch that might become an episode: it has `before` intervals before `node`, or before a
# place close by on one side of that.
cdef struct EpisodeDraft:
    uint64_t seed
    int32_t node
    int32_t side
    Py_ssize_t before

cdef enum:
    ON_NODE = -1  # in place of a side


cdef class EpisodeChain(BurstChain):
    """Independent episodes of `length` ranks."""

    def __init__(self, TreeNodes tree not None, Py_ssize_t length):
        if not 1 <= length <= tree.size:
            raise ValueError(f"an episode must have 1 to {tree.size} intervals, got {length}")
        super().__init__(tree)
        self.period = self.warmup = length


cdef inline double normal(Cursor at, uint64_t number) noexcept nogil:
    """By Box and Muller's method."""
    cdef uint64_t position = FIRST_NORMAL_WORD + 2 * number
    cdef double radial = uniform(word(at.key, at.sequence, FGM_BURST_PHASE, position))
    cdef double angular = uniform(word(at.key, at.sequence, FGM_BURST_PHASE, position + 1))
    return sqrt(-2 * log(radial)) * cos(2 * M_PI * angular)


cdef inline int candidate_rank(double drift) noexcept nogil:
    """Uniform, since the drift is standard normal."""
    return min(<int>(CANDIDATES * erfc(-drift * M_SQRT1_2) / 2), CANDIDATES - 1)


@cython.final
cdef class PersistentEpisodeChain(EpisodeChain):
    """Episodes whose pace drifts.

    `gaps` are the log's intervals from the shortest, scaled to lie from 0 to 1. The drift is a sum
    of normal terms: term j has `variances[j]`, and is drawn anew every 2**j episodes.
    """
    cdef BurstSpan[::1] extents
    cdef const double[::1] variances

    def __init__(self, TreeNodes tree not None, Py_ssize_t length, const double[::1] gaps,
                 const double[::1] variances):
        if gaps.shape[0] != tree.size or variances.shape[0] > MOST_TERMS:
            raise ValueError("the gaps or the variances do not fit the tree")
        super().__init__(tree, length)
        self.order = 5
        self.variances = variances
        self.extents = np.empty(tree.size, [("size", "i4"), ("duration", "f4"), ("gap", "f4")])
        with nogil:
            self.measure_bursts(&gaps[0])

    cdef void measure_bursts(self, const double* gaps) noexcept nogil:
        cdef Py_ssize_t rank
        cdef int32_t node, child
        cdef int side
        cdef BurstSpan extent
        for rank in range(self.tree.size):  # Children come before their parents.
            node = self.tree.node_of_rank[rank]
            extent = BurstSpan(1, gaps[rank], gaps[rank])
            for side in range(2):
                child = self.tree.nodes[node].child[side]
                if child != NOBODY:
                    extent.size += self.extents[child].size
                    extent.duration += self.extents[child].duration
            self.extents[node] = extent

    cdef inline int32_t child_on(self, uint64_t seed, int32_t parent, int side) noexcept nogil:
        cdef const Node* node = &self.tree.nodes[parent]
        side ^= turned(seed, node)
        if node.child[side] == NOBODY:
            return NOBODY
        return stand_in(seed, node.child[side], node.about_child[side])

    cdef double duration_within(self, uint64_t seed, int32_t burst, Py_ssize_t count,
                                int side) noexcept nogil:
        """About how long the first `count` intervals of a burst last, going towards `side`."""
        cdef double duration = 0
        cdef int32_t near
        while count > 0 and burst != NOBODY:
            if self.is_small(burst):
                return duration + <double>self.extents[burst].duration * count / (
                    self.extents[burst].size
                )
            near = self.child_on(seed, burst, 1 - side)
            if near != NOBODY:
                if self.extents[near].size >= count:
                    burst = near
                    continue
                duration += self.extents[near].duration
                count -= self.extents[near].size
            duration += self.extents[burst].gap
            count -= 1
            burst = self.child_on(seed, burst, side)
        return duration

    cdef double duration_beside(self, uint64_t seed, int32_t node, Py_ssize_t count,
                                int side) noexcept nogil:
        """About how long the `count` intervals on one side of a node last, by whole bursts."""
        cdef double duration = 0
        cdef int32_t burst
        while count > 0:
            burst = self.child_on(seed, node, side)
            if burst != NOBODY:
                if self.extents[burst].size >= count:
                    return duration + self.duration_within(seed, burst, count, side)
                duration += self.extents[burst].duration
                count -= self.extents[burst].size
            node = climb(self.tree.nodes, self.tree.uplinks, seed, node, side)
            if node == NOBODY:  # Go round to the other end. The root is the last node.
                return duration + self.duration_within(seed, self.tree.size - 1, count, side)
            duration += self.extents[node].gap
            count -= 1
        return duration

    cdef inline bint is_small(self, int32_t burst) noexcept nogil:
        return self.extents[burst].size * <Py_ssize_t>FINEST_SHARE <= self.period

    cdef void climb_to_large_bursts(self, EpisodeDraft* candidates) noexcept nogil:
        """Moves each start to the nearest large burst's own interval, which is close by.

        All climb side by side, so that their cache misses overlap.
        """
        cdef EpisodeDraft* candidate
        cdef Uplink place
        cdef bint climbing = True
        cdef int i
        while climbing:
            climbing = False
            for i in range(CANDIDATES):
                candidate = &candidates[i]
                if self.is_small(candidate.node):  # The root is not.
                    place = place_of(self.tree.uplinks, candidate.seed, candidate.node)
                    candidate.node = place.parent
                    candidate.side = place.side
                    prefetch(&self.extents[place.parent])
                    prefetch(&self.tree.uplinks[place.parent])
                    climbing = True

    cdef double duration_of(self, EpisodeDraft candidate) noexcept nogil:
        cdef const Node* node = &self.tree.nodes[candidate.node]
        cdef Py_ssize_t after = self.period - 1 - candidate.before
        cdef double duration = (
            self.duration_beside(candidate.seed, candidate.node, candidate.before, EARLIER)
            + self.duration_beside(candidate.seed, candidate.node, after, LATER)
        )
        if candidate.side != ON_NODE and not candidate.before:
            if candidate.side ^ turned(candidate.seed, node) == LATER:
                return duration  # The episode begins just after this node.
        return duration + self.extents[candidate.node].gap

    cdef void list_candidates(self, Cursor at, uint64_t episode,
                              EpisodeDraft* candidates) noexcept nogil:
        cdef uint64_t arrangement
        cdef int32_t start
        cdef int i
        for i in range(CANDIDATES):
            arrangement = episode * CANDIDATES + i
            start = start_of(at, arrangement, self.tree.size)
            prefetch(&self.extents[start])
            prefetch(&self.tree.uplinks[start])
            candidates[i] = EpisodeDraft(seed_of(at, arrangement), start, ON_NODE, 0)

    cdef void judge(self, EpisodeDraft* candidates, double* durations) noexcept nogil:
        cdef int i
        self.climb_to_large_bursts(candidates)
        for i in range(CANDIDATES):
            durations[i] = self.duration_of(candidates[i])

    cdef double drift(self, Cursor at, uint64_t episode, double shift) noexcept nogil:
        """A standard normal. Terms that are still those of episode 0 share its `shift`."""
        cdef uint64_t offset = word(at.key, at.sequence, FGM_BURST_PHASE, DRIFT_OFFSET_WORD)
        cdef uint64_t spell
        cdef double total = 0
        cdef int octave
        offset %= 1 << MOST_OCTAVES
        for octave in range(self.variances.shape[0]):
            spell = (episode + offset) >> octave
            total += sqrt(self.variances[octave]) * normal(at, spell * MOST_OCTAVES + octave)
            if spell == offset >> octave:
                total += self.variances[octave] * shift
        return total

    cdef double shift_of_start(self, Cursor at, const double* state) noexcept nogil:
        """Conditions the drift on the episode in which a stationary start fell.

        That is more often a slow one, and slow episodes must then follow it.
        """
        cdef EpisodeDraft candidates[CANDIDATES]
        cdef double durations[CANDIDATES]
        cdef uint64_t attempt = 0
        cdef double drift
        self.list_candidates(at, 0, candidates)
        candidates[0].node = <int32_t>state[OBSERVED_NODE] - 1
        candidates[0].before = <Py_ssize_t>state[PHASE]
        self.judge(candidates, durations)
        cdef int rank = rank_among(durations, 0)
        while True:
            drift = normal(at, attempt * MOST_OCTAVES + MOST_OCTAVES - 1)
            if candidate_rank(drift) == rank:
                return drift - self.drift(at, 0, 0)
            attempt += 1

    cdef int pick(self, Cursor at, uint64_t episode, double shift) noexcept nogil:
        cdef EpisodeDraft candidates[CANDIDATES]
        cdef double durations[CANDIDATES]
        cdef int wanted = candidate_rank(self.drift(at, episode, shift))
        cdef int candidate
        self.list_candidates(at, episode, candidates)
        self.judge(candidates, durations)
        for candidate in range(CANDIDATES - 1):
            if rank_among(durations, candidate) == wanted:
                return candidate
        return CANDIDATES - 1

    cdef bint fits(self, const double* state) noexcept nogil:
        return (
            BurstChain.fits(self, state)
            and 0 <= state[CANDIDATE] < CANDIDATES
            and 0 <= state[OBSERVED_NODE] <= self.tree.size
            and isfinite(state[DRIFT_SHIFT])
        )

    cdef uint64_t arrangement(self, Cursor at, uint64_t block, bint begins,
                              double* state) noexcept nogil:
        if begins:
            if state[OBSERVED_NODE] >= 1:  # Most edges of a network never get this far.
                state[DRIFT_SHIFT] = self.shift_of_start(at, state)
                state[OBSERVED_NODE] = 0
            state[CANDIDATE] = self.pick(at, block, state[DRIFT_SHIFT])
        return block * CANDIDATES + <uint64_t>state[CANDIDATE]

    cdef int observe(self, double* state, double rank) except -1 nogil:
        BurstChain.observe(self, state, rank)
        state[OBSERVED_NODE] = state[LAST_NODE]
        return 0


cdef inline int rank_among(const double* durations, int candidate) noexcept nogil:
    """From 0 for the shortest. Ties go by number."""
    cdef int other
    cdef int rank = 0
    for other in range(candidate):
        rank += durations[other] <= durations[candidate]
    for other in range(candidate + 1, CANDIDATES):
        rank += durations[other] < durations[candidate]
    return rank
