"""A log beside a model, or beside another log."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from fgm._compare import chance
from fgm._compare.comparison import Comparison
from fgm._compare.inputs import FEWEST_RUNS, Inputs, prepare
from fgm._compare.measure import Measures, take_measures
from fgm._compare.network_figures import network_figures
from fgm._compare.verdicts import Values, judge
from fgm._compare.views import LogView, id_view, pooled_view
from fgm._kernels.keys import as_generator
from fgm._measures.ticks import Ties
from fgm._support.printable import printable
from fgm._support.public import public
from fgm._support.types import Seed


@public
def compare(
    iets: Any,
    other: Any,
    *,
    rng: Seed = None,
    ties: Ties = "keep",
    links: Literal["undirected", "directed"] | None = None,
    carry: str | Iterable[str] | Mapping[str, str] | None = None,
    real_options: Mapping[str, Any] | None = None,
    other_options: Mapping[str, Any] | None = None,
    **reading: Any,
) -> Comparison:
    """Hold a model or another log against a log, and give a verdict on each of many measures.

    All logs are compared on the mean ``rate``, the ``distribution`` of the intervals, Pearson's
    and Spearman's correlation at lag 1 (``memory``, ``rank``), Spearman's at longer ``lags``, the
    ``fano`` factor by window, the size of burst ``trains``, and the time in a ``queue``. Columns,
    ids and networks add rows of their own. Each measure is taken at several points, and the worst
    is shown. Two logs get the same verdicts in either order, mirrored.

    Parameters
    ----------
    iets : array_like, EventLog, TemporalNetwork, or whatever `read_events` takes
        The data. A plain array of numbers holds intervals, unless ``intervals=False``.
    other : Process, LogModel, or any of the above
        From a model, runs of the data's length are drawn. Several runs may also be given, as the
        rows of an array or as a list of logs.
    rng : optional
        Whatever `numpy.random.default_rng` takes. Without it, a model's runs are new each time,
        while two logs always get the same verdicts.
    ties : {"keep", "merge"}
        Events at the same time give intervals of zero, or count as one event.
    links : {"undirected", "directed"}, optional
        For two id columns. "directed" adds the shares of messages that are answered and that go
        to several. It is the default where some pair is written both ways.
    carry : names, a mapping from the data's names to the other's, or "all", optional
        The columns to compare. The default is those that both logs have, and ``[]`` is none.
    real_options, other_options : dict, optional
        Options of `read_events` for the first or the second log alone, such as ``{"unit": "s"}``.
    **reading
        Options of `read_events` for both logs, such as ``by=``.

    Returns
    -------
    Comparison
        It prints as a table, and ``differing`` lists the measures that are off.

    See Also
    --------
    describe : The measures of one log.
    surrogate_test : A p-value for a statistic of your own.
    fgm.plot.compare : The same two in pictures.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(1), 0.8, 5000, copula="gaussian", rng=1)
    >>> fgm.compare(iets, fgm.fit(iets, match="bursts"), rng=2).differing
    []
    >>> fgm.compare(iets, fgm.Process(fgm.Exponential(1), 0), rng=2)["queue"]["verdict"]
    'too low'
    """
    generator = as_generator(rng)
    inputs = prepare(
        iets,
        other,
        generator,
        ties=ties,
        carry=carry,
        real_options=real_options,
        other_options=other_options,
        **reading,
    )
    return compare_inputs(inputs, links, rng=0 if rng is None else rng)


def compare_inputs(inputs: Inputs, links: str | None, *, rng: Seed) -> Comparison:
    """`rng` is for resampling and outbreaks."""
    notes = list(inputs.notes)
    views = [pooled_view(inputs, notes)]
    if by_id := id_view(inputs, links, notes):
        views.append(by_id)

    runs: list[Values] = []
    lengths, means = [], []
    for run in inputs.runs:
        runs.append(_measure(views, [view.of(run) for view in views]))
        lengths.append(run.iets.size)
        means.append(run.iets.mean())

    def margins(far: Measures) -> Values:
        if len(runs) >= FEWEST_RUNS:
            return chance.margins_of_runs(far, runs)
        seed = int(as_generator(rng).integers(1 << 63))
        found: Values = {}
        for view in views:
            if own := {name: far[name] for name in view.measures if name in far}:
                found |= view.margins(own, [view.of(inputs.data), view.of(inputs.first_run)], seed)
        return found

    measures = {name: measure for view in views for name, measure in view.measures.items()}
    data = _measure(views, [view.of(inputs.data) for view in views])
    rows = judge(measures, data, runs, margins)

    figures = None
    if by_id and inputs.data.log is not None and inputs.first_run.log is not None:
        figures, remarks = network_figures(
            inputs.data.log, inputs.first_run.log, rng=rng, undirected=links == "undirected"
        )
        notes += remarks
        if len(runs) > 1:
            notes.append("The figures without a verdict are those of the first run.")
    several = f"{len(runs)} runs of " if len(runs) > 1 else ""
    heading = (
        f"Data: {inputs.data.iets.size:,} intervals, mean {inputs.data.iets.mean():.4g}. "
        f"Other: {several}{int(np.median(lengths)):,} intervals, mean {np.median(means):.4g}."
    )
    fields = {name: row._asdict() for name, row in rows.items()}
    return Comparison(heading, fields, figures, tuple(map(printable, notes)))


def _measure(views: list[LogView], subjects: list[Any]) -> Values:
    values: Values = {}
    for view, subject in zip(views, subjects, strict=True):
        values |= take_measures(view.measures, subject)
    return values
