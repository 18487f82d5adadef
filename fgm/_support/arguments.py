"""Spells one argument as a Python call, or a command, would have it."""

import json
import shlex

# Where the flag is not simply the argument's name.
_OTHER_NAMES = {"n": "-n", "rng": "--seed", "tool": "--for"}
_OPPOSITES = {"intervals": "--times", "dayfirst": "--monthfirst"}


def as_argument(name: str, value: object) -> str:
    """One argument as in a call, with double quotes: time=["Date", 2]."""
    if isinstance(value, str | list | tuple):
        return f"{name}={json.dumps(value, ensure_ascii=False, default=int)}"
    return f"{name}={value}"


def as_flag(name: str, value: object) -> str:
    """One argument as a shell would take it. None gives the flag alone."""
    flag = _OTHER_NAMES.get(name, f"--{name.replace('_', '-')}")
    if value is False:
        return _OPPOSITES.get(name, f"--no-{flag[2:]}")
    if value is True or value is None:
        return flag
    text = str(value)
    if isinstance(value, list | tuple):
        text = ",".join(map(str, value))
        if name == "time" and len(value) == 1:
            text += ","  # A list of one joins no other column, unlike a bare name.
    return f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"
