"""Reads edges, and what is given for each of them, into arrays."""

import contextlib
import itertools
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._process.model import ProcessModel
from fgm._process.process import Process, model_of
from fgm._support import checks
from fgm._support.types import Floats, Integers


def edge_array(edges: Any) -> NDArray[Any]:
    """An (m, 2) array, which may be the one given. Labels keep their Python types."""
    array = _as_array(edges)
    if array.dtype.kind in "iu" and not np.ma.is_masked(edges):
        return array
    if array.dtype == object:
        missing = np.fromiter(map(_is_missing, array.flat), bool, array.size).reshape(-1, 2)
    else:
        missing = array != array
    if np.ma.is_masked(edges):
        missing |= edges.mask
    if missing.any():
        row = int(missing.any(axis=1).argmax())
        raise ValueError(
            f"edges has a missing label in row {row}: {array[row].tolist()}; drop or fill such "
            f"rows, of which there are {missing.any(axis=1).sum()}"
        )
    return array


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas' NA is neither true nor false.
        return True


def _as_array(edges: Any) -> NDArray[Any]:
    if hasattr(edges, "edges") and hasattr(edges, "nodes"):
        edges = edges.edges()
    if hasattr(edges, "__array__"):
        array = np.asarray(edges)
        if array.shape != (0,) and (array.ndim != 2 or array.shape[1] != 2):
            raise ValueError(f"edges must have shape (m, 2), got {array.shape}")
        return array.reshape(-1, 2)
    try:
        pairs = list(edges)
        valid = set(map(len, pairs)) <= {2} and not {str, bytes} & set(map(type, pairs))
    except TypeError:
        valid = False
    if not valid:
        raise TypeError(
            "edges must be an (m, 2) array, pairs of labels or a NetworkX graph, "
            f"got {reprlib.repr(edges)}"
        )
    labels = np.fromiter(itertools.chain.from_iterable(pairs), object, 2 * len(pairs))
    if all(kind is int or issubclass(kind, np.integer) for kind in set(map(type, labels))):
        with contextlib.suppress(OverflowError):
            labels = labels.astype(np.int64)
    return labels.reshape(-1, 2)


def edge_models(
    process: Process | Iterable[Process], count: int
) -> tuple[list[ProcessModel], Integers]:
    """The distinct processes' models, and which of them each edge has."""
    if isinstance(process, Process):
        return [model_of(process)], np.broadcast_to(np.intp(0), count)
    listed = list(process) if isinstance(process, Iterable) else [process]
    for item in listed:
        if not isinstance(item, Process):
            raise TypeError(
                f"process must be a Process, or one for each edge, got {reprlib.repr(item)}"
            )
    if len(listed) != count:
        raise ValueError(
            f"process must hold one Process for each of {count} edges, got {len(listed)}"
        )
    numbers: dict[Process, int] = {}
    which = [numbers.setdefault(item, len(numbers)) for item in listed]
    return list(map(model_of, numbers)), np.array(which, np.intp)


def edge_scales(time_scale: ArrayLike, count: int) -> Floats:
    scales = checks.points("time_scale", time_scale)
    checks.require("time_scale", scales, (scales > 0) & (scales < np.inf), "positive and finite")
    if scales.shape not in ((), (count,)):
        raise ValueError(
            f"time_scale must be one number, or one for each of {count} edges, "
            f"got shape {scales.shape}"
        )
    return np.broadcast_to(scales.copy(), count)
