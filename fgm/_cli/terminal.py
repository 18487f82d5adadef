"""What a command says on standard error: notes and warnings."""

import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fgm._cli import flags
from fgm._support.doubt import FgmWarning
from fgm._support.printable import printable

_COMMAND_FLAGS: ContextVar[Collection[str]] = ContextVar("flags", default=())


def tell(*lines: str) -> None:
    """Prints notes, with flags in place of the Python arguments that they name."""
    for line in lines:
        print(printable(in_flags(line)), file=sys.stderr)


def in_flags(text: str) -> str:
    return flags.with_flags(text, _COMMAND_FLAGS.get())


@contextmanager
def plain_messages(known_flags: Collection[str]) -> Iterator[None]:
    """Shows each warning once, in Python's words, as one line without a place in the source."""
    told = set()

    def show(message: object, *_: object, **__: object) -> None:
        if (text := " ".join(str(message).split())) not in told:
            told.add(text)
            named = flags.flags_in(text, known_flags)
            spelled = f" (as flags: {'; '.join(named)})" if named else ""
            print(printable(f"fgm: warning: {text}{spelled}"), file=sys.stderr)

    token = _COMMAND_FLAGS.set(known_flags)
    try:
        with warnings.catch_warnings(action="always", category=FgmWarning):
            warnings.showwarning = show
            yield
    finally:
        _COMMAND_FLAGS.reset(token)
