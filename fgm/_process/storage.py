"""The stored format of processes and streams; docs/streams.md lists the fields."""

from typing import Any

from fgm._distributions.named import scipy_family
from fgm._support.types import AnyDistribution

FORMAT_VERSION = 2


def check_version(version: int, what: str) -> None:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"this {what} is stored in format {version}, but this fgm reads formats up to "
            f"{FORMAT_VERSION}; open it with a newer fgm"
        )


def stored_distribution(dist: Any) -> object:
    """SciPy's own pickles hold its internals, which may not open under another version."""
    from fgm._distributions.scipy_laws import describe, plain, settings

    law = describe(dist)
    if not (law and law.key and hasattr(dist, "dist")):
        return dist
    keywords = {name: plain(value) for name, value in dist.kwds.items()}
    stored = (dist.dist.name, tuple(map(plain, dist.args)), keywords)
    options = settings(dist.dist)
    return (*stored, options) if options else stored


def restored_distribution(stored: Any) -> AnyDistribution:
    if isinstance(stored, tuple):
        name, args, keywords, *options = stored
        stored = scipy_family(name)(*args, **keywords)
        vars(stored.dist).update(*options)
    dist: AnyDistribution = stored
    return dist
