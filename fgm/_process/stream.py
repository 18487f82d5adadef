"""An endless sequence of IETs."""

from typing import Any, Protocol

from fgm._kernels.sampler import Sampler
from fgm._kernels.stream import StreamCore
from fgm._process import storage
from fgm._support import allocation, checks
from fgm._support.public import public
from fgm._support.types import Floats, Seed


class _StreamMaker(Protocol):
    def stream(self, rng: Seed = None) -> "Stream": ...


@public
class Stream(StreamCore):
    """An endless iterator of interevent times (IETs), made by `Process.stream`.

    A copy or a pickle goes on exactly where the stream stood. Threads may share one: each value
    is handed out once.

    See Also
    --------
    Process.stream : Makes a stream.
    Process.sample : The same values in one array.

    Examples
    --------
    >>> import copy
    >>> stream = fgm.Process(fgm.Exponential(100), 0.1).stream(rng=1)
    >>> round(next(stream), 1)
    84.1
    >>> twin = copy.copy(stream)
    >>> round(next(stream), 1), round(next(twin), 1)
    (158.2, 158.2)
    """

    __slots__ = ("_process",)

    def __init__(self, sampler: Sampler, key: int, process: _StreamMaker) -> None:
        self._process = process

    def take(self, n: int) -> Floats:
        """Draws the next `n` IETs. If Ctrl-C interrupts the drawing, the stream has not moved.

        Parameters
        ----------
        n : int
            How many to draw.

        Returns
        -------
        ndarray
            The values that `n` calls of `next` would give.

        Examples
        --------
        >>> stream = fgm.Process(fgm.Exponential(100), 0.1).stream(rng=1)
        >>> stream.take(3).round(1)
        array([ 84.1, 158.2,  20.4])
        """
        out = allocation.empty((checks.whole("n", n),))
        self._fill(out)
        return out

    def __reduce__(self) -> tuple[Any, ...]:
        state = storage.FORMAT_VERSION, *self._save()
        return type(self._process).stream, (self._process, 0), state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        storage.check_version(state[0], "stream")
        self._load(*state[1:])

    def __repr__(self) -> str:
        _, position, _, pending = self._save()
        return f"<stream of {self._process} after {position - len(pending)} IETs>"
