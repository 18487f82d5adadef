"""The format of pickled processes and streams.

Pickles name this module's functions, the distributions' classes and restore_empirical, so those
paths never change.
docs/streams.md lists the fields; tests/stored holds a sample of each version.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from fgm._distributions.named import scipy_family
from fgm._distributions.scipy_laws import describe

if TYPE_CHECKING:
    from fgm._process import Process
    from fgm._stream import Stream

FORMAT_VERSION = 1


def _check_version(version: int, what: str) -> None:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this {what} is stored in format {version}, but this fgm reads formats up to "
            f"{FORMAT_VERSION}; open it with a newer fgm"
        )


class _ScipyByName:
    """SciPy's own pickles hold its internals, which may not open under another version."""

    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen

    def __reduce__(self) -> tuple[Any, ...]:
        args = tuple(np.asarray(value).item() for value in self._frozen.args)
        keywords = {name: np.asarray(value).item() for name, value in self._frozen.kwds.items()}
        return restore_scipy, (self._frozen.dist.name, args, keywords)


def storable(dist: Any) -> object:
    law = describe(dist)
    return _ScipyByName(dist) if law and law.key and hasattr(dist, "dist") else dist


def restore_scipy(name: str, args: tuple[float, ...], keywords: dict[str, float]) -> Any:
    return scipy_family(name)(*args, **keywords)


def restore_process(version: int, *fields: Any) -> "Process":
    from fgm._process import Process

    _check_version(version, "process")
    distribution, measure, target, copula = fields
    return Process(distribution, **{measure: target}, copula=copula)


def restore_stream(version: int, *fields: Any) -> "Stream":
    from fgm._stream import Stream

    _check_version(version, "stream")
    process, key, position, state, pending = fields
    stream = Stream(process._samplers["fast"], key, process)
    stream._load(position, state, pending)
    return stream
