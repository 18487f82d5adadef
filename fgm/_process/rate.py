"""A rate that varies with time."""

from __future__ import annotations

from datetime import tzinfo
from typing import Any, NoReturn, final

import numpy as np
from numpy.typing import ArrayLike

from fgm._kernels.changed_clock import Edges, take_periods
from fgm._measures.instants import Log, instants
from fgm._process import storage
from fgm._support import checks, zones
from fgm._support.public import public
from fgm._support.types import Floats
from fgm._support.zones import Zone


@public
@final
class Rate:
    """Multiplies the rate of events by ``levels[i]`` in ``[edges[i], edges[i + 1])``. Immutable.

    It speeds time up and slows it down: at level 10, intervals are a tenth as long. So the
    distribution of IETs and M hold for ``rescale(times)``, and not for the times themselves.

    Parameters
    ----------
    edges : array_like
        Rising times, one more than `levels`. Datetimes count as seconds since 1970.
    levels : array_like
        Factors of at least 0.
    periodic : bool
        If true, the pattern repeats in both directions. If false, the level is 1 outside `edges`.
    tz : str or tzinfo, optional
        For a periodic rate: times are Unix seconds, and `edges` are read on this zone's clock.

    See Also
    --------
    fit_rate : The rate that a log follows.

    Examples
    --------
    >>> spike = fgm.Rate([600, 660], [10])
    >>> spike.rescale([0, 600, 630, 700]).tolist()
    [0.0, 600.0, 900.0, 1240.0]
    """

    _edges: Floats
    _levels: Floats
    _sums: Floats
    _periodic: bool
    _tz: Zone | None

    def __init__(
        self,
        edges: ArrayLike,
        levels: ArrayLike,
        *,
        periodic: bool = False,
        tz: Zone | tzinfo | None = None,
    ) -> None:
        if np.asarray(edges).dtype.kind in "mMO":
            edges = instants(edges)[0]
        edges = checks.series("edges", edges, 2).astype(np.float64)
        levels = checks.series("levels", levels, 1).astype(np.float64) + 0.0
        if edges.size != levels.size + 1:
            raise ValueError(
                f"edges must be one more than levels, got {edges.size} and {levels.size}"
            )
        checks.require("edges", edges, np.append(True, edges[1:] > edges[:-1]), "rising")
        checks.require("levels", levels, levels >= 0, "at least 0")
        with np.errstate(over="ignore", invalid="ignore"):
            sums = np.append(0, np.cumsum(np.diff(edges) * levels))
        if not np.isfinite(sums[-1]):
            raise ValueError("float64 cannot hold the integral of these levels over these edges")
        if not checks.flag("periodic", periodic) and tz is not None:
            raise ValueError("tz needs periodic=True: only a cycle follows the local clock")
        edges.flags.writeable = levels.flags.writeable = False
        vars(self).update(_edges=edges, _levels=levels, _sums=sums, _periodic=bool(periodic))
        vars(self).update(_tz=None if tz is None else zones.as_zone(tz))

    @property
    def edges(self) -> Floats:
        """The borders of the bins, read-only."""
        return self._edges.view()

    @property
    def levels(self) -> Floats:
        """The factor in each bin, read-only."""
        return self._levels.view()

    @property
    def periodic(self) -> bool:
        """Whether the pattern repeats."""
        return self._periodic

    @property
    def tz(self) -> Zone | None:
        """The zone's name; or pairs of a Unix time and the offset from then on; or None."""
        return self._tz

    def rescale(self, times: ArrayLike | Log) -> Floats:
        """Takes the rate out: the integral of the level up to each time, plus ``edges[0]``.

        Parameters
        ----------
        times : array_like or EventLog
            Numbers, or datetimes, which count as seconds since 1970.

        Returns
        -------
        ndarray
            The times that the events would have had at a steady level of 1.

        Examples
        --------
        >>> fgm.Rate([0, 10], [3]).rescale([1, 2, 12]).tolist()
        [3.0, 6.0, 32.0]
        """
        values, anchor = instants(times)[0], self._edges[0]
        if self._tz is None:
            return self._integral(values.ravel()).reshape(values.shape)[()]
        starts, ahead = zones.offsets(
            self._tz, values.min(initial=anchor), values.max(initial=anchor)
        )
        # Where the local clock jumps, the integral must not.
        jumps = self._integral(starts[1:] + ahead[:-1]) - self._integral(starts[1:] + ahead[1:])
        mends, points = np.append(0, np.cumsum(jumps)), np.append(anchor, values)
        stretch = np.searchsorted(starts[1:], points, "right")
        integral = self._integral(points + ahead[stretch]) + mends[stretch]
        return np.asarray(integral[1:] + (anchor - integral[0])).reshape(values.shape)[()]

    def _integral(self, times: Floats) -> Floats:
        first, last = self._edges[[0, -1]]
        if self._periodic:
            phases = times - first
            turns = take_periods(phases, last - first)
            within = Edges(self._edges - first).interpolate(phases, self._sums)
            return np.asarray(first + (turns * self._sums[-1] + within))
        inside = Edges(self._edges).interpolate(times, self._sums)
        return np.asarray(np.minimum(times, first) + inside + np.maximum(times - last, 0))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Rate is immutable; make a new one")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rate) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def __getstate__(self) -> tuple[int, bytes, bytes, bool, Zone | None]:
        edges, levels = (array.astype("<f8").tobytes() for array in (self._edges, self._levels))
        return storage.FORMAT_VERSION, edges, levels, self._periodic, self._tz

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        storage.check_version(state[0], "rate")
        edges, levels = (np.frombuffer(stored, "<f8") for stored in state[1:3])
        Rate.__init__(self, edges, levels, periodic=state[3], tz=state[4])

    def __repr__(self) -> str:
        (first, last), levels = self._edges[[0, -1]], self._levels
        span = f"period {last - first:.12g}" if self._periodic else f"{first:.12g} to {last:.12g}"
        zone = f", {self._tz}" if isinstance(self._tz, str) else ", local time" if self._tz else ""
        extent = f"{levels.size} levels from {levels.min():.3g} to {levels.max():.3g}"
        return f"Rate({extent if levels.size > 1 else f'level {levels[0]:.3g}'}, {span}{zone})"


def levels_at(rate: Rate, times: Floats) -> Floats:
    edges: Floats = rate.edges
    if not rate.periodic:
        padded = np.pad(rate.levels, 1, constant_values=1)
        return np.asarray(padded[Edges(edges).search(times)])
    phases = zones.local(times, rate.tz) - edges[0]
    take_periods(phases, edges[-1] - edges[0])
    return np.asarray(rate.levels[Edges(edges[:-1] - edges[0]).search(phases) - 1])
