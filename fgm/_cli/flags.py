"""Spells the Python arguments that a message names as the flags of a command.

A message names an argument as a call would, with or without a value: `match="rank"` or `lags=`.
"""

import ast
import re
from collections.abc import Collection

from fgm._support.arguments import as_flag

_TEXT = r"""'[^']*'|"[^"]*\""""
_VALUE = rf"{_TEXT}|\[(?:{_TEXT}|[\d, ])*\]|True|False|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
# Quoted text is a file's own, and a call is meant for Python. Both stay as they are, as paths do.
_LEFT_ALONE = rf"(?<!\w)(?:{_TEXT})|\w+\([^()]*\)"
_ARGUMENT = re.compile(rf"{_LEFT_ALONE}|(?<![\w/\\-])(\w+)=({_VALUE}|)(?![\w/\\=])")


def with_flags(message: str, known: Collection[str]) -> str:
    """The message with flags in place of the arguments, where the command has those flags."""
    return _ARGUMENT.sub(lambda found: _spelled(found, known) or found[0], message)


def flags_in(message: str, known: Collection[str]) -> list[str]:
    """The flags for the arguments that the message names."""
    spelled = (_spelled(found, known) for found in _ARGUMENT.finditer(message))
    return list(dict.fromkeys(filter(None, spelled)))


def _spelled(found: re.Match[str], known: Collection[str]) -> str | None:
    name, source = found.groups()
    if name is None:
        return None
    try:
        flag = as_flag(name, ast.literal_eval(source) if source else None)
    except (ValueError, SyntaxError):
        return None
    bare = flag.split()[0]
    if source.startswith("'") and "\\" not in source:  # A shell takes it as it stands.
        flag = f"{bare} {source}"
    return flag if bare in known else None
