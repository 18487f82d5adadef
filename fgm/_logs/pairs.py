"""A log whose two ids name the ends of a link."""

import re

import numpy as np

from fgm._logs.events import Events
from fgm._measures.ticks import divide_ticks
from fgm._networks.result import TemporalNetwork
from fgm._support.types import Integers

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

# Two columns of numbers, such as users and items, share ids by chance. They then also have loops,
# and pairs written both ways, by chance. It takes this many to tell that it is not so.
_TELLING_COUNT = 5
_TIMES_CHANCE = 2


def pair_ends(events: Events, purpose: str) -> tuple[list[str], Integers]:
    """The sorted ids of the nodes, and for each of the log's keys the numbers of its two ends."""
    if not _has_pairs(events):
        raise ValueError(
            f"{purpose} needs the two columns that name the ends of a link, as in "
            'by=["sender", "receiver"]'
        )
    if events.style.holds_intervals:
        raise ValueError(f"{purpose} needs the times of events, but the log lists intervals")
    return _numbered_ends(events)


def _has_pairs(events: Events) -> bool:
    if not events.keys:  # A short run of a model may have no events.
        return events.owners is not None and len(events.style.id_names) == 2
    return isinstance(events.keys[0], tuple) and len(events.keys[0]) == 2


def _numbered_ends(events: Events) -> tuple[list[str], Integers]:
    ends = [str(end) for key in events.keys for end in key]  # type: ignore[attr-defined]
    ids = sorted(set(ends))
    numbers = {node: number for number, node in enumerate(ids)}
    return ids, np.array([numbers[end] for end in ends], np.int64).reshape(-1, 2)


def looks_like_network(events: Events) -> bool:
    """Whether the log has two columns of ids that plainly name the same things."""
    if not (events.keys and _has_pairs(events)) or events.style.holds_intervals:
        return False
    ids, ends = _numbered_ends(events)
    firsts = np.bincount(ends[:, 0], minlength=len(ids))
    seconds = np.bincount(ends[:, 1], minlength=len(ids))
    shared = np.count_nonzero(firsts * seconds)
    if 2 * shared < min(np.count_nonzero(firsts), np.count_nonzero(seconds)):
        return False
    if not all(map(_PLAIN_INTEGER.fullmatch, ids)):
        return True

    numbers = np.array([int(node) for node in ids])[ends]
    if shared >= _TELLING_COUNT and (numbers[:, 0] < numbers[:, 1]).all():
        return True  # Contact lists put the smaller id first.
    is_loop = ends[:, 0] == ends[:, 1]
    loops_by_chance = np.minimum(firsts * seconds / len(ends), 1).sum()
    if not is_loop.any():
        return bool(loops_by_chance >= _TELLING_COUNT or _are_often_mutual(ends, firsts, seconds))
    return _are_often_mutual(ends[~is_loop], firsts, seconds)


def _are_often_mutual(ends: Integers, firsts: Integers, seconds: Integers) -> bool:
    """`firsts` and `seconds` count the pairs that each node stands in, in either place."""
    forth = ends[:, 0] * firsts.size + ends[:, 1]
    back = ends[:, 1] * firsts.size + ends[:, 0]
    by_chance = np.minimum(firsts[ends[:, 1]] * seconds[ends[:, 0]] / firsts.sum(), 1).sum()
    return bool(np.isin(back, forth).sum() >= _TIMES_CHANCE * by_chance + 2 * _TELLING_COUNT)


def as_network(events: Events) -> TemporalNetwork:
    """Ids that are all plain integers become numbers again. Dates become Unix times."""
    ids, ends = pair_ends(events, "to_network")
    if all(map(_PLAIN_INTEGER.fullmatch, ids)):
        labels = np.array([int(node) for node in ids], np.int64)
    else:
        labels = np.array(ids, object)
    assert events.owners is not None
    return TemporalNetwork(
        source=labels[ends[events.owners, 0]],
        target=labels[ends[events.owners, 1]],
        time=divide_ticks(events.values, 10**events.style.decimals),
    )
