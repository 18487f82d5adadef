"""An endless sequence of IETs."""

from typing import TYPE_CHECKING, Any

from fgm import _allocation, _checks, _storage
from fgm._kernels.sampler import Sampler
from fgm._kernels.stream import StreamCore
from fgm._types import Floats

if TYPE_CHECKING:
    from fgm._process import Process


class Stream(StreamCore):
    """An endless iterator of IETs, made by `Process.stream`.

    A copy or a pickle goes on exactly where the stream stood. Threads may share one: each value
    is handed out once.
    """

    __slots__ = ("_process",)

    def __init__(self, sampler: Sampler, key: int, process: "Process") -> None:
        self._process = process

    def take(self, n: int) -> Floats:
        """The next `n` IETs. If Ctrl-C interrupts the drawing, the stream has not moved."""
        out = _allocation.empty((_checks.whole("n", n),))
        self._fill(out)
        return out

    def __reduce__(self) -> tuple[Any, ...]:
        return _storage.restore_stream, (_storage.FORMAT_VERSION, self._process, *self._save())

    def __repr__(self) -> str:
        _, position, _, pending = self._save()
        return f"<stream of {self._process} after {position - len(pending)} IETs>"
