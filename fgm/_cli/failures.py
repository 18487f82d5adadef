"""Tells a fault of the input from a fault of fgm, and words it in one line."""

import dis
import errno
import os
from types import TracebackType

_RAISE = dis.opmap["RAISE_VARARGS"]


def is_closed_pipe(error: Exception) -> bool:
    if os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None  # That is how Windows reports it.
    return isinstance(error, BrokenPipeError)


def is_internal(error: Exception) -> bool:
    """fgm refuses bad input with a `raise` of its own. Whatever else escapes is a bug."""
    if isinstance(error, OSError | MemoryError):
        return False
    if not isinstance(error, ValueError | TypeError | ImportError):
        return True
    return error.__traceback__ is None or not _raised_by_fgm(error.__traceback__)


def _raised_by_fgm(trace: TracebackType) -> bool:
    while trace.tb_next is not None:
        trace = trace.tb_next
    frame = trace.tb_frame
    if not frame.f_globals.get("__name__", "").startswith("fgm."):
        return False
    is_kernel = frame.f_code.co_filename.endswith(".pyx")  # It has no bytecode to look at.
    return is_kernel or frame.f_code.co_code[trace.tb_lasti] == _RAISE


def one_line(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    text = " ".join(str(error).split())
    # Ours are of the plain type, and give a way out; those of Python and libraries do not.
    if isinstance(error, MemoryError) and not (text and type(error) is MemoryError):
        detail = f" ({text})" if text else ""
        return f"ran out of memory{detail}; try a smaller input or output, or free some memory"
    return text or type(error).__name__
