"""Figures without a verdict: how a synthetic log with ids lies on the real one's clock."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fgm._compare.group_measures import GroupedEvents
from fgm._kernels.keys import as_generator
from fgm._kernels.many_groups import infect
from fgm._logs.log import EventLog, events_of, log_of
from fgm._logs.sequences import as_times, owners_of
from fgm._measures.distances import ks_distance
from fgm._measures.instants import instants
from fgm._support.types import Floats, Integers, Seed

_SHARES_OF_SPAN = (0.1, 0.25, 0.5)  # and the end
_HOUR = 3600
_OUTBREAKS = 1024
_INFECTION_CHANCE = 0.1


class _NumberedEvents(NamedTuple):
    times: Floats  # Sorted.
    links: Integers  # Numbered alike in the two networks.
    iets: Floats  # Those of all links, sorted.


def network_figures(
    real: EventLog, synthetic: EventLog, *, rng: Seed = 0, undirected: bool = False
) -> tuple[dict[str, Any], list[str]]:
    """Figures by name, None for one that is undefined, and notes. Both logs need groups.

    Outbreaks need two id columns, the ends of undirected links.
    """
    numbers: dict[Hashable, int] = {}
    data = _contacts(real, numbers, undirected)
    made = _contacts(synthetic, numbers, undirected)
    span = float(np.ptp(data.times))
    hour = float(_HOUR)
    notes = []
    if not 24 <= span / _HOUR <= 1e6:
        hour = span / 100 or 1
        notes.append(f"A hundredth of the log, {hour:.6g}, stands in for the hour.")
    wanted, found = (_counts(each.times, data.times, hour) for each in (data, made))
    both_vary = np.ptp(wanted) and np.ptp(found)
    both_repeat = data.iets.size and made.iets.size
    # A complex number holds a contact's time and link exactly.
    identical = np.isin(made.times + 1j * made.links, data.times + 1j * data.links)
    figures: dict[str, Any] = {
        "events": made.times.size / data.times.size,
        "in_empty_hours": float(found[wanted == 0].sum() / made.times.size),
        "past_the_end": float(np.mean(made.times > data.times[-1])),
        "hourly_r": float(np.corrcoef(wanted, found)[0, 1]) if both_vary else None,
        "link_iet_ks": ks_distance(data.iets, made.iets) if both_repeat else None,
        "identical": float(identical.mean()),
    }
    if all(isinstance(key, tuple) and len(key) == 2 for key in numbers):
        ends = np.unique(np.array(list(numbers), str), return_inverse=True)[1].reshape(-1, 2)
        figures |= _outbreaks(data, made, ends, as_generator(rng))
        notes.append(
            f"si_real and si_synthetic: the share of nodes infected at 10, 25, 50 and 100% of the "
            f"span, over {_OUTBREAKS} outbreaks from a random node; a contact infects with "
            f"probability {_INFECTION_CHANCE}."
        )
    return figures, notes


def _counts(times: Floats, real: Floats, hour: float) -> Integers:
    """In each hour that the real log touches."""
    borders = np.arange(real[0] // hour, real[-1] // hour + 2)
    return np.diff(np.searchsorted(times // hour, borders))


def _contacts(log: EventLog, numbers: dict[Hashable, int], undirected: bool) -> _NumberedEvents:
    events = events_of(log)
    if events.owners is None:
        raise ValueError("network figures need logs that were read with by=")
    events = as_times(events)
    keys: Sequence[Any] = events.keys
    if undirected:
        keys = [tuple(sorted(key)) for key in keys]
    links = np.array([numbers.setdefault(key, len(numbers)) for key in keys])[owners_of(events)]
    iets = replace(GroupedEvents.of(events), groups=links).gaps()
    return _NumberedEvents(instants(log_of(events))[0], links, np.sort(iets))


def _outbreaks(
    data: _NumberedEvents, made: _NumberedEvents, ends: Integers, rng: np.random.Generator
) -> dict[str, Any]:
    start, end = data.times[[0, -1]]
    moments = [*(start + (end - start) * share for share in _SHARES_OF_SPAN), end]
    nodes = np.unique(ends[data.links])
    # The same first cases for both, each node as often as the next. A word holds 64 outbreaks.
    first_cases = np.resize(rng.permutation(nodes), (_OUTBREAKS // 64, 64))
    # _NumberedEvents pick their chances from a stock of such words.
    stock = np.packbits(rng.random(64 << 14) < _INFECTION_CHANCE).view(np.uint64)

    def shares(contacts: _NumberedEvents) -> Floats:
        cuts = [contacts.times.searchsorted(start), *contacts.times.searchsorted(moments, "right")]
        pairs, total = ends[contacts.links], np.zeros(len(moments))
        for batch in first_cases:
            infected = np.zeros(ends.max() + 1, np.uint64)
            np.bitwise_or.at(infected, batch, np.uint64(1) << np.arange(64, dtype=np.uint64))
            for k, (low, high) in enumerate(itertools.pairwise(cuts)):
                infect(infected, pairs[low:high], rng.choice(stock, high - low))
                total[k] += np.unpackbits(infected.view(np.uint8)).sum()
        return total / (_OUTBREAKS * nodes.size)

    real, synthetic = shares(data), shares(made)
    return {
        "si_real": real.tolist(),
        "si_synthetic": synthetic.tolist(),
        "si_difference": float(np.abs(real - synthetic).max()),
    }
