"""What all the pictures share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._support.extras import needs_extra
from fgm._support.types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 4}
# Intervals drawn for a model's line, where it has no formula or is held against data.
RUN_LENGTH = 200_000
_STEPS_OF_A_TAIL = 30


def new_axes(rows: int = 1, columns: int = 1, **options: Any) -> Any:
    with needs_extra("plot", "fgm.plot"):
        from matplotlib import pyplot
    return pyplot.subplots(rows, columns, layout="constrained", **options)[1]


def brief(value: float) -> str:
    """Three digits, but 1750 rather than 1.75e+03."""
    return f"{float(f'{value:.3g}'):g}"


def draw_by_scale(
    ax: Axes,
    steps: ArrayLike,
    measure: Callable[[Any], Floats],
    data: Any,
    runs: Sequence[Any] | Floats,
    label: str,
) -> None:
    """Points for the data, a line for the median of the runs, and a band that spans them."""
    if not any(line.get_label() == "data" for line in ax.lines):
        ax.plot(steps, measure(data), label="data", zorder=3, **POINTS)
    if len(runs):
        measured = np.array([measure(run) for run in runs])
        (line,) = ax.plot(steps, np.median(measured, axis=0), label=label, linewidth=1)
        low, high = measured.min(axis=0), measured.max(axis=0)
        ax.fill_between(steps, low, high, color=line.get_color(), alpha=0.15, linewidth=0)
    # The axis spans the steps even where the measure is undefined at all of them.
    ax.update_datalim(np.column_stack([steps, steps]), updatey=False)
    ax.set_xscale("log")
    for text in ax.legend().get_texts():
        text.set_parse_math(False)


def draw_tails(
    ax: Axes, sample: Callable[[Any], Any], data: Any, runs: Sequence[Any], label: str
) -> Axes:
    """The share of each one's sample that is at least as large as each value."""
    of_data, *of_runs = (np.sort(sample(each)) for each in (data, *runs))
    positive = of_data[of_data > 0]
    low, high = (positive[0], positive[-1]) if positive.size else (1, 10)
    steps = np.geomspace(low, high, _STEPS_OF_A_TAIL)

    def shares(values: Floats) -> Floats:
        return np.asarray((values.size - values.searchsorted(steps)) / max(values.size, 1))

    draw_by_scale(ax, steps, shares, of_data, of_runs, label)
    ax.set(yscale="log" if positive.size else "linear", ylabel="share at least this large")
    return ax
