"""Which trains belong together: those that one node begins at once, and small groups who talk."""

import itertools

import numpy as np

from fgm._support.types import Floats, Integers

# Without direction, two contacts that begin at one node in one tick are mostly chance.
_LEAST_UNDIRECTED_STAR = 3
# The links among five people. Without a limit, a crowded room would be a single bundle.
_MOST_TRAINS_IN_GROUP = 10
# A triangle is looked for among this many earlier trains at each end of a train.
_TRAINS_LOOKED_BACK = 6


def bundle_numbers(
    ends: Integers, firsts: Floats, lasts: Floats, senders: Integers | None
) -> Integers:
    """Takes each train's two nodes, its first and last tick, and who sent its first event.

    Bundles are numbered from 0, in the order of their first ticks.
    """
    moments = np.unique(firsts, return_inverse=True)[1].astype(np.int64)
    node_count = int(ends.max()) + 1
    centres = (
        _busier_ends(moments[:, None] * node_count + ends, ends) if senders is None else senders
    )
    stars = _numbered(moments * node_count + centres)
    if senders is None:
        is_alone = np.bincount(stars)[stars] < _LEAST_UNDIRECTED_STAR
        stars = _numbered(stars * stars.size + np.where(is_alone, np.arange(stars.size), 0))
    return _joined(stars, _triangles(ends, firsts, lasts))


def _numbered(keys: Integers) -> Integers:
    return np.unique(keys, return_inverse=True)[1].astype(np.int64)


def _busier_ends(places: Integers, ends: Integers) -> Integers:
    """The end of each train at which more trains begin. A place is a node at a moment."""
    numbers = _numbered(places.ravel())
    begun = np.bincount(numbers)[numbers].reshape(ends.shape)
    return np.where(begun[:, 0] >= begun[:, 1], ends[:, 0], ends[:, 1])


def _triangles(ends: Integers, firsts: Floats, lasts: Floats) -> Integers:
    """Rows of three trains that form a triangle in some tick; those that last longest first."""
    # Every train stands in this list twice, once at each of its nodes.
    order = np.lexsort((np.repeat(firsts, 2), ends.ravel()))
    trains = order // 2
    nodes = ends.ravel()[order]
    partners = ends[:, ::-1].ravel()[order]
    places = np.argsort(order).reshape(ends.shape)

    def still_running(closers: Integers, side: int, back: int) -> Integers:
        """The place of an earlier train at this end of each closer, or -1 if it is over."""
        earlier = np.maximum(places[closers, side] - back, -1)
        is_running = nodes[earlier] == ends[closers, side]
        is_running &= lasts[trains[earlier]] >= firsts[closers]
        is_running &= partners[earlier] != nodes[earlier]
        return np.where(is_running, earlier, -1)

    steps = range(1, _TRAINS_LOOKED_BACK + 1)
    closers = np.flatnonzero(ends[:, 0] != ends[:, 1])
    for side in (0, 1):
        closers = closers[np.any([still_running(closers, side, back) >= 0 for back in steps], 0)]
    found = []
    sides = [[still_running(closers, side, back) for back in steps] for side in (0, 1)]
    for left, right in itertools.product(*sides):
        closes = (left >= 0) & (right >= 0) & (partners[left] == partners[right])
        found.append(np.c_[closers[closes], trains[left[closes]], trains[right[closes]]])
    triangles = np.concatenate(found)
    together = lasts[triangles].min(axis=1) - firsts[triangles[:, 0]]
    return np.asarray(triangles[np.argsort(-together, kind="stable")])


def _joined(bundles: Integers, triangles: Integers) -> Integers:
    """Joins the bundles of each triangle in turn, unless the result would be too large."""
    sizes = np.bincount(bundles)
    members = bundles[triangles]
    members = members[sizes[members].max(axis=1) < _MOST_TRAINS_IN_GROUP]
    leaders = np.arange(sizes.size)
    groups: dict[int, list[int]] = {}
    for triple in members.tolist():
        group = sorted({each for bundle in triple for each in groups.get(bundle, [bundle])})
        if sizes[group].sum() <= _MOST_TRAINS_IN_GROUP:
            leaders[group] = group[0]
            groups.update(dict.fromkeys(group, group))
    return _numbered(leaders[bundles])
