"""The one channel for a result that may be wrong."""

import os
import sys
import warnings

from fgm._support.public import public

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


# Also a RuntimeWarning, so that filters written for earlier releases still apply.
@public
class FgmWarning(UserWarning, RuntimeWarning):
    """fgm went on, but has reason to doubt the result.

    The commands print the same text on standard error.

    Examples
    --------
    To stop at every doubt:

    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=fgm.FgmWarning):
    ...     process = fgm.fit([3.0, 1.0, 4.0, 1.5, 9.0, 2.5])
    """


def doubt(message: str) -> None:
    """Warns, from the line of the user's program that called fgm."""
    frame, level = sys._getframe(1), 2  # noqa: SLF001
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, FgmWarning, stacklevel=level)
