"""The format of pickled processes and streams.

Pickles name this module's functions and the distributions' classes, so those paths never change.
docs/streams.md lists the fields; tests/stored holds a sample of each version.
"""

from typing import TYPE_CHECKING, Any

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
