"""The merge by time, against a plain sort and a loop."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fgm._surrogates.merge import TimedEvents, merged

SIZE = 40_000  # several slices of time
GROUPS = 300
RNG = np.random.default_rng(1)
TICKS = {
    "spread": np.floor(RNG.uniform(0, 1e9, SIZE)),
    "tied": np.floor(RNG.uniform(0, 9000, SIZE)),
    "clustered": np.floor(RNG.pareto(0.5, SIZE)),
    "some infinite": np.where(RNG.random(SIZE) < 0.2, np.inf, RNG.integers(0, 10**6, SIZE)),
    "one finite": np.where(RNG.random(SIZE) < 0.5, np.inf, 7),
    "large integers": 2**60 + RNG.integers(0, 3000, SIZE),
}


def events_at(ticks):
    groups = np.random.default_rng(2).integers(0, GROUPS, ticks.size)
    return TimedEvents(ticks.copy(), groups, np.arange(ticks.size))


def sorted_plainly(events):
    return events.at(np.lexsort((events.groups, events.ticks)))


def assert_same(found, expected):
    for column, wanted in zip(found, expected, strict=True):
        assert_array_equal(column, wanted)


@pytest.mark.parametrize("ticks", TICKS.values(), ids=TICKS)
def test_the_order_is_by_time_then_group_then_as_given(ticks):
    events = events_at(ticks)._replace(iets=np.arange(SIZE) / 2)
    assert_same(events.in_order(), sorted_plainly(events))


@pytest.mark.parametrize("name", ["tied", "clustered", "some infinite"])
def test_events_wait_for_their_groups_dead_time(name):
    events = events_at(TICKS[name])
    dead_times = np.arange(GROUPS) % 5 * 3.0
    expected = sorted_plainly(events)
    free_from = {}
    for place, group in enumerate(expected.groups):
        expected.ticks[place] = max(expected.ticks[place], free_from.get(group, 0))
        free_from[group] = expected.ticks[place] + dead_times[group]
    (found,) = merged([(events, np.inf)], dead_times, np.inf)
    assert_same(found, sorted_plainly(expected.at(expected.ticks < np.inf)))
    assert_same(events, events_at(TICKS[name]))  # A block may hold the model's own arrays.
