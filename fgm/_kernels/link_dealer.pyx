"""Deals a network's bundles out to new starting times, so that its links act together.

At each start a few bundles that are about due are scored by what they would add to the statistics,
and the best is played. The weight of each statistic follows how far it lags behind the log's.
"""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

import numpy as np

from fgm._kernels.interrupts cimport spend
from fgm._kernels.link_agenda cimport Agenda, Entry, has_due, pop, push
from fgm._kernels.link_player cimport HISTORY, Player, link_back
from fgm._kernels.link_tally cimport (
    CASES,
    LIFETIMES,
    MEMORY,
    STATISTICS,
    TRIANGLES,
    WEDGES,
    WINDOWS,
    Effect,
    Event,
    NodeState,
    Tally,
)


cdef enum:
    STRIDE = 1 << 13
    NOISE_LEVELS = 1 << 12

    # The candidates for each start.
    DUE_FOLLOWERS = 6  # Those that fell due last.
    FROM_ANYWHERE = 3
    LAG_RANGES = 6  # A past event in each suggests its link, an end and a triangle.
    LATEST_EVENTS = 4  # Each of these suggests a triangle at either end.
    EARLIER_PARTNERS = 8  # The triangle's third node is one of so many of that end's partners,
    LATEST_PARTNERS = 2  # or of so many for the latest events.
    LINK_REACH = 8  # A link offers one of so many of its next trains.
    TRIES = 4

    SMALL_BUNDLE = 10  # A larger one is judged by a single train.
    MOST_COPIED_TICKS = 16  # More cost no more, or a long train would never be dealt.

cdef double HIGHEST_RANK = 0.5
cdef double FADING = 0.999  # A record score is forgotten within some thousand starts.
cdef int[LAG_RANGES + 1] LAG_EDGES = [1, 2, 4, 10, 32, 256, HISTORY]

# Quantiles of the Gumbel distribution. With it as noise, the chance of a candidate is in
# proportion to the exponential of its score.
cdef double[NOISE_LEVELS] NOISE = (
    -np.log(-np.log((np.arange(NOISE_LEVELS) + 0.5) / NOISE_LEVELS))
).round(6).tolist()


@cython.final
cdef class Dealer:
    """Takes starting times in order, and gives events in order.

    `steering` has the pace of each statistic in each span of the log, and how their weights move.
    `weights` is changed in place. `new_round` must come before the first `deal`.
    """

    cdef Player player
    cdef Tally tally
    cdef uint64_t random_state

    cdef const int32_t[::1] queue_starts, queue_trains, link_trains, node_links
    cdef const int32_t[:, ::1] followers
    cdef Py_ssize_t bundle_count

    cdef const double[:, ::1] paces
    cdef const double[::1] gains, leaks, limits, infection_chances
    cdef double[::1] weights
    cdef const int32_t[::1] horizons
    cdef double leeway, far, cost_of_copy

    # The round under way.
    cdef const uint8_t[::1] copies  # How often each bundle is dealt in it.
    cdef uint8_t[::1] left  # The same for each train, less the times that it has been.
    cdef int32_t[::1] queue_heads, queue_tails
    cdef double origin  # Its tick that stands for the log's first.
    cdef Py_ssize_t position  # The bundle that the log had at this start.
    cdef int32_t horizon  # Trains from this one on are not yet on offer.
    cdef Agenda awaited  # The followers of what was dealt, by when they would follow.
    cdef int32_t due[DUE_FOLLOWERS]
    cdef Py_ssize_t due_count

    # The choice under way.
    cdef double now, best_score
    cdef double most_from_shapes  # What any candidate has lately scored by them.
    cdef int32_t best_bundle
    cdef int64_t choice
    cdef int64_t[::1] last_choices  # In which each bundle was a candidate.

    def __init__(self, deck, Player player not None, steering, double[::1] weights, uint64_t seed):
        self.player = player
        self.tally = player.tally
        self.random_state = seed
        self.queue_starts = deck.queue_starts
        self.queue_trains = deck.queue_trains
        self.link_trains = deck.link_trains
        self.node_links = deck.node_links
        self.followers = deck.followers
        self.bundle_count = player.bundle_trains.shape[0] - 1
        self.paces = steering.paces
        self.gains = steering.gains
        self.leaks = steering.leaks
        self.limits = steering.limits
        self.infection_chances = steering.infection_chances
        self.leeway = steering.leeway
        self.far = steering.far
        self.horizons = steering.horizons
        self.cost_of_copy = steering.cost_of_copy
        self.weights = weights
        self.position = self.bundle_count
        self.last_choices = np.zeros(self.bundle_count, np.int64)

    def __dealloc__(self):
        free(self.awaited.entries)

    @property
    def starts_left(self):
        """In this round, which has one start for each of the log's bundles."""
        return self.bundle_count - self.position

    def new_round(self, const uint8_t[::1] copies, double origin=0):
        """Start k is used `copies[k]` times, and so is bundle k, though at other starts."""
        if copies.shape[0] != self.bundle_count:
            raise ValueError("a round needs a number of copies for each bundle")
        self.copies = copies
        self.left = np.asarray(copies)[np.asarray(self.player.train_bundles)]
        self.queue_heads = np.array(self.queue_starts)
        self.queue_tails = np.array(self.queue_starts)
        self.origin = origin
        self.position = 0
        self.awaited.count = 0
        self.due_count = 0
        self.tally.forget()

    def deal(self, const double[::1] starts, double until=-INFINITY):
        """Returns the ticks and numbers of the events up to the last start, or up to `until`."""
        cdef Py_ssize_t k, _, budget = STRIDE
        if starts.shape[0] > self.starts_left:
            raise ValueError("the round has fewer starts left")
        with nogil:
            for k in range(starts.shape[0]):
                self.now = starts[k]
                self.player.play_until(self.now)
                self.tally.renew_outbreaks(self.position)
                for _ in range(self.copies[self.position]):
                    self.deal_one()
                self.position += 1
                spend(&budget, 1, STRIDE)
            self.player.play_until(until)
        return self.player.take()

    cdef int deal_one(self) except -1 nogil:
        cdef int32_t bundle = self.choose()
        cdef int32_t train, first = self.player.bundle_trains[bundle]
        for train in range(first, self.player.bundle_trains[bundle + 1]):
            self.left[train] -= 1
            self.await_followers(train, self.now - self.player.train_firsts[first])
        self.player.begin(bundle, self.now)
        self.player.play_until(self.now)
        self.adjust_weights()
        return 0

    cdef int await_followers(self, int32_t train, double shift) except -1 nogil:
        """Each falls due as long after the shifted train as it came in the log."""
        cdef int32_t follower
        cdef Py_ssize_t k
        for k in range(self.followers.shape[1]):
            follower = self.followers[train, k]
            if self.is_on_offer(follower):
                push(&self.awaited, Entry(self.player.train_firsts[follower] + shift, 0, follower))
        return 0

    cdef void adjust_weights(self) noexcept nogil:
        """A statistic that lags behind the log's gains weight, and one that is ahead loses it."""
        cdef Py_ssize_t k, span = self.position * self.paces.shape[0] // self.bundle_count
        cdef double lag, weight
        for k in range(STATISTICS):
            lag = self.paces[span, k] - self.tally.sums[k]
            weight = (1 - self.leaks[k]) * self.weights[k] + self.gains[k] * lag
            self.weights[k] = min(max(weight, -self.limits[k]), self.limits[k])
            self.tally.sums[k] = 0

    cdef inline Py_ssize_t below(self, Py_ssize_t count) noexcept nogil:
        """A random number from SplitMix64 (Steele, Lea and Flood, 2014)."""
        cdef uint64_t word
        self.random_state += 0x9E3779B97F4A7C15ULL
        word = self.random_state
        word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
        word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
        return (<uint32_t>(word >> 32) * <uint64_t>count) >> 32

    # Finding candidates.

    cdef int32_t choose(self) noexcept nogil:
        cdef Py_ssize_t node_queues = self.tally.link_count
        cdef Py_ssize_t whole_queue = node_queues + self.tally.node_count
        cdef Py_ssize_t k, lag, side, _
        cdef int32_t link, most_overdue
        cdef bint lacks_triangles = self.lacks_triangles()
        self.horizon = self.horizons[self.position]
        self.choice += 1
        self.most_from_shapes *= FADING

        # Some bundle up to `position` is always left. It is played if nothing else can be.
        self.refresh(whole_queue)
        most_overdue = self.queue_trains[self.queue_heads[whole_queue]]
        self.best_bundle = self.player.train_bundles[most_overdue]
        self.best_score = -INFINITY
        self.consider(most_overdue)
        self.consider_followers()
        for _ in range(FROM_ANYWHERE):
            self.consider(self.offer(whole_queue, self.horizon))

        for k in range(LAG_RANGES):
            lag = LAG_EDGES[k] + self.below(LAG_EDGES[k + 1] - LAG_EDGES[k])
            self.consider_link(link_back(&self.player.ended, lag))
            link = link_back(&self.player.played, lag)
            if link >= 0:
                side = self.below(2)
                self.consider(
                    self.offer(node_queues + self.tally.links[link].ends[side], self.horizon)
                )
                if lacks_triangles:
                    self.consider_link(self.closing_link(link, side, EARLIER_PARTNERS))
        for lag in range(1, LATEST_EVENTS + 1 if lacks_triangles else 0):
            link = link_back(&self.player.played, lag)
            for side in range(2 if link >= 0 else 0):
                self.consider_link(self.closing_link(link, side, LATEST_PARTNERS))
        return self.best_bundle

    cdef bint lacks_triangles(self) noexcept nogil:
        """Whether a triangle of any age would score, and so is worth the search."""
        cdef double merit = 0
        cdef int k
        for k in reversed(range(WINDOWS)):  # It counts in the windows that are longer than its age.
            merit += self.weights[TRIANGLES + k]
            if merit > 0:
                return True
        return False

    cdef inline bint is_on_offer(self, int32_t train) noexcept nogil:
        return 0 <= train < self.horizon and self.left[train]

    cdef void consider_followers(self) noexcept nogil:
        cdef int32_t train
        cdef Py_ssize_t k
        while has_due(&self.awaited, self.now):
            train = pop(&self.awaited).train
            if self.left[train]:
                self.due[self.due_count % DUE_FOLLOWERS] = train
                self.due_count += 1
        for k in range(min(self.due_count, <Py_ssize_t>DUE_FOLLOWERS)):
            if self.left[self.due[k]]:
                self.consider(self.due[k])

    cdef int32_t closing_link(self, int32_t link, Py_ssize_t side, int32_t depth) noexcept nogil:
        """The third side of a triangle with this link and one of the latest at that end, or -1."""
        cdef NodeState* corner = &self.tally.nodes[self.tally.links[link].ends[side]]
        cdef int32_t partner = self.tally.links[link].ends[1 - side]
        cdef Py_ssize_t place
        if corner.count < 2:
            return -1
        place = self.below(1 + self.below(min(corner.count - 1, depth)))
        if corner.recent[place].partner == partner:
            place += 1
        return self.link_between(partner, corner.recent[place].partner)

    cdef int32_t link_between(self, int32_t one, int32_t other) noexcept nogil:
        cdef int32_t higher = max(one, other)
        cdef int32_t link = self.node_links[min(one, other)]
        cdef int32_t half, count = self.node_links[min(one, other) + 1] - link
        if count == 0:
            return -1
        while count > 1:
            half = count // 2
            link += half * (self.tally.links[link + half].ends[1] <= higher)
            count -= half
        return link if self.tally.links[link].ends[1] == higher else -1

    cdef inline void refresh(self, Py_ssize_t queue) noexcept nogil:
        """Moves the queue's head to its first train that is left, and its tail to the horizon."""
        cdef int32_t head = self.queue_heads[queue]
        cdef int32_t tail = self.queue_tails[queue]
        while tail < self.queue_starts[queue + 1] and self.queue_trains[tail] < self.horizon:
            tail += 1
        while head < tail and not self.left[self.queue_trains[head]]:
            head += 1
        self.queue_heads[queue] = head
        self.queue_tails[queue] = tail

    cdef int32_t offer(self, Py_ssize_t queue, int32_t reach) noexcept nogil:
        """A train that is left, within `reach` of the queue's head; or -1."""
        cdef int32_t head, train
        cdef int _
        self.refresh(queue)
        head = self.queue_heads[queue]
        reach = min(reach, self.queue_tails[queue] - head)
        if reach == 0:
            return -1
        for _ in range(TRIES):
            train = self.queue_trains[head + self.below(reach)]
            if self.left[train]:
                return train
        return self.queue_trains[head]

    # Scoring them.

    cdef inline void consider_link(self, int32_t link) noexcept nogil:
        if link >= 0 and self.player.busy_until[link] < self.now:
            self.consider(self.offer(link, LINK_REACH))

    cdef void consider(self, int32_t train) noexcept nogil:
        """Scores the bundle of this train."""
        cdef int32_t bundle, first, end, other
        cdef double score, shift, lateness, from_shapes = 0
        if train < 0:
            return
        bundle = self.player.train_bundles[train]
        if self.last_choices[bundle] == self.choice:
            return
        self.last_choices[bundle] = self.choice
        first = self.player.bundle_trains[bundle]
        end = self.player.bundle_trains[bundle + 1]
        shift = self.now - self.player.train_firsts[first]
        if end - first > SMALL_BUNDLE:
            first = train
            end = train + 1
        for other in range(first, end):
            if not self.is_free(other, shift):
                return

        lateness = self.position - bundle
        score = lateness / self.leeway * (1 + (lateness / self.far) ** 2)
        score += NOISE[self.below(NOISE_LEVELS)]
        for other in range(first, end):
            score += self.merit_of_gaps(other, shift) / (end - first)
        # The rest is most of the work, and most candidates are too far behind for it to matter.
        if score + self.most_from_shapes <= self.best_score:
            return
        for other in range(first, end):
            from_shapes += self.merit_of_shapes(other, shift) / (end - first)
        self.most_from_shapes = max(self.most_from_shapes, from_shapes)
        score += from_shapes
        if self.cost_of_copy and score > self.best_score:
            for other in range(first, end):
                score -= self.cost_of_copy * self.copied_ticks(other, shift - self.origin)
        if score > self.best_score:
            self.best_score = score
            self.best_bundle = bundle

    cdef inline bint is_free(self, int32_t train, double shift) noexcept nogil:
        """Whether the link has had its rest by the time that the shifted train begins."""
        cdef double busy_until = self.player.busy_until[self.player.train_links[train]]
        cdef double start = self.player.train_firsts[train] + shift
        return start >= busy_until + self.player.train_rests[train]

    cdef inline Event first_event(self, int32_t train, double shift) noexcept nogil:
        cdef Event event
        event.tick = self.player.train_firsts[train] + shift
        event.until = self.player.train_lasts[train] + shift
        event.number = self.player.train_events[train]
        event.link = self.player.train_links[train]
        event.sender = self.player.event_senders[event.number]
        event.bundle = self.player.train_bundles[train]
        return event

    cdef inline double merit_of_gaps(self, int32_t train, double shift) noexcept nogil:
        """The weighted sum of what the train would add to the intervals and their memory."""
        cdef Event event = self.first_event(train, shift)
        cdef int32_t second = event.number + 1
        cdef Effect effect
        cdef double merit, next_gap, neighbours
        cdef int k
        self.tally.measure_gaps(&effect, &event)
        # A train that is passed over comes later. So its interval's rank counts against that of a
        # long wait, or a conversation would be left unfinished until that costs most.
        neighbours = self.tally.links[event.link].rank
        if second < self.player.train_events[train + 1]:
            next_gap = self.player.event_ticks[second] - self.player.event_ticks[event.number]
            neighbours += self.tally.rank_of(next_gap)
        merit = self.weights[effect.gap]
        merit += self.weights[MEMORY] * (effect.rank - HIGHEST_RANK) * neighbours
        for k in range(2):
            if effect.handovers[k] >= 0:
                merit += self.weights[effect.handovers[k]]
        return merit

    cdef double merit_of_shapes(self, int32_t train, double shift) noexcept nogil:
        """The same for wedges, triangles, and the paths that infections take."""
        cdef Event event = self.first_event(train, shift)
        cdef Effect effect
        cdef double cases, merit = 0
        cdef int k
        self.tally.count_shapes(&effect, &event)
        for k in range(WINDOWS):
            merit += self.weights[WEDGES + k] * effect.wedges[k]
            merit += self.weights[TRIANGLES + k] * effect.triangles[k]
        for k in range(LIFETIMES):
            cases = self.infection_chances[train] * self.tally.at_risk(k, event.link)
            merit += self.weights[CASES + k] * cases
        return merit

    cdef double copied_ticks(self, int32_t train, double shift) noexcept nogil:
        """How many ticks of the shifted train fall within real trains of its link."""
        cdef double first = self.player.train_firsts[train] + shift
        cdef double last = self.player.train_lasts[train] + shift
        cdef int32_t link = self.player.train_links[train]
        cdef int32_t place = self.queue_starts[link]
        cdef int32_t end = self.queue_starts[link + 1]
        cdef int32_t half, real, count = end - place
        cdef double shared, copied = 0
        while count > 1:
            half = count // 2
            place += half * (self.player.train_firsts[self.link_trains[place + half]] <= first)
            count -= half
        while place < end and copied < MOST_COPIED_TICKS:
            real = self.link_trains[place]
            if self.player.train_firsts[real] > last:
                break
            shared = min(self.player.train_lasts[real], last) + 1
            shared -= max(self.player.train_firsts[real], first)
            copied += max(shared, 0.0)
            place += 1
        return min(copied, <double>MOST_COPIED_TICKS)
