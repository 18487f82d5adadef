"""Gives a class or function its public path, ``fgm.Name``, for reprs and pickles."""

from typing import Any, TypeVar

_PACKAGE = "fgm"
_Named = TypeVar("_Named")


class _PublicModuleName(str):
    """Reads "fgm", but as a key of `sys.modules` finds the module that defines the class.

    A class, unlike a function, does not know its file. `inspect.getsource` and
    `typing.get_type_hints` look in ``sys.modules[cls.__module__]``, and fail if that is fgm itself.
    """

    home: str

    def __eq__(self, other: object) -> bool:
        return other in (_PACKAGE, self.home)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.home)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (_PACKAGE,)


# pytest-xdist sends a warning's module between processes, and picks its encoding by this name.
_PublicModuleName.__name__ = "str"


def public(named: _Named) -> _Named:
    if not isinstance(named, type):
        named.__module__ = _PACKAGE
        return named
    module = _PublicModuleName(_PACKAGE)
    module.home = named.__module__
    first_line = vars(named).get("__firstlineno__")
    named.__module__ = module
    if first_line is not None:  # Python 3.13 needs it for the source, and has just dropped it.
        named.__firstlineno__ = first_line  # type: ignore[attr-defined]
    return named
