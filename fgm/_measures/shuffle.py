"""The shuffling method."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._kernels.keys import draw_key
from fgm._kernels.swaps import Shuffler
from fgm._measures.correlation import unit_range
from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Seed

_TRIALS_PER_VALUE = 2000
_FEWEST_TRIALS = 10_000_000


@public
def shuffle(
    iets: ArrayLike,
    memory: float,
    *,
    tol: float = 1e-3,
    permute: bool = True,
    max_trials: int | None = None,
    rng: Seed = None,
) -> NDArray[Any]:
    """Reorders intervals until their memory coefficient is within `tol` of `memory`.

    Two random positions are swapped whenever that brings M closer to the target.

    Parameters
    ----------
    iets : array_like
        At least three finite values, not all equal. They are not changed.
    memory : float
        The target, from -1 to 1. The values themselves set narrower limits.
    tol : float, default 0.001
        How near M must come to the target.
    permute : bool, default True
        Start from a random order. If false, start from the given one.
    max_trials : int, optional
        The most swaps to try. By default it is 2000 for each value, and the search also ends
        once its pace shows that these would not suffice.
    rng : int or numpy.random.Generator, optional
        The seed: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        A new array of exactly the input's values.

    Raises
    ------
    ValueError
        If the target is not reached. The message gives the closest M.

    See Also
    --------
    generate : Draws new intervals with a given M, of any number.

    References
    ----------
    Hiraoka and Jo, "Correlated bursts in temporal networks slow down spreading".

    Examples
    --------
    >>> iets = fgm.shuffle(fgm.Exponential(100).rvs(10_000, rng=1), 0.6, rng=2)
    >>> round(fgm.memory_coefficient(iets), 2)
    0.6
    """
    values = checks.series("iets", iets, 3)
    target = checks.real("memory", memory)
    tol = checks.real("tol", tol, above=0)
    if abs(target) > 1:
        raise ValueError(f"memory must be from -1 to 1, got {memory}")
    permute = checks.flag("permute", permute)
    budget = max(_TRIALS_PER_VALUE * values.size, _FEWEST_TRIALS)
    if max_trials is not None:
        budget = checks.whole("max_trials", max_trials)
    if values.min() == values.max():
        raise ValueError("iets is constant, so its memory coefficient is undefined")

    shuffler = Shuffler(unit_range(values), draw_key(rng))
    if permute:
        shuffler.permute()
    shuffler.refresh()
    spent = 0
    gap = abs(shuffler.memory - target)
    while not gap < tol:
        if spent >= budget:
            raise ValueError(_failure(target, tol, shuffler.memory, spent))
        trials = min(max(spent // 2, 4 * values.size, 1 << 16), budget - spent)
        shuffler.run(target, tol, trials)
        shuffler.refresh()  # The running sums only steer; a fresh sum decides.
        spent += trials
        before = gap
        gap = abs(shuffler.memory - target)
        # Progress slows as the order improves, so the latest pace is a generous forecast.
        hopeless = (before - gap) / trials * (budget - spent) < gap - tol
        if max_trials is None and spent >= _FEWEST_TRIALS and hopeless:
            budget = spent
    return np.take(values, shuffler.order)


def _failure(target: float, tol: float, closest: float, trials: int) -> str:
    reached = "M is undefined in this order" if math.isnan(closest) else f"{closest:.6g}"
    return (
        f"shuffling did not bring M within {tol:g} of {target:g} in {trials} trials; the closest "
        f"M reached was {reached}. Ask for a nearer memory, a larger tol or more max_trials"
    )
