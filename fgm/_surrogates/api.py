"""The front doors to a model of a log."""

from __future__ import annotations

import os
from typing import Any, Literal

from fgm._fitting.fit import MATCHES
from fgm._fitting.rates import Period
from fgm._logs.arrays import as_log
from fgm._logs.log import events_of
from fgm._logs.options import Carry
from fgm._measures.ticks import Ties
from fgm._process.rate import Rate
from fgm._support import checks
from fgm._support.public import public
from fgm._surrogates import storage
from fgm._surrogates.fitting import fit_events
from fgm._surrogates.model import LogModel, log_model_of
from fgm._surrogates.options import FitOptions
from fgm._surrogates.traces.columns import as_carried, carry_for


@public
def fit_log(
    log: Any,
    *,
    match: str = "auto",
    rate: Rate | Period | None = "auto",
    vary: bool = True,
    carry: Carry | None = None,
    links: Literal["undirected", "directed"] | None = None,
    sessions: str | None = None,
    prefixes: str | None = None,
    fold: bool | None = None,
    distribution: Any = None,
    copula: str | None = None,
    lags: int | None = None,
    ties: Ties = "keep",
    **reading: Any,
) -> LogModel:
    """Fits a model to an event log, from which any number of runs can be drawn.

    By default it keeps the bursts at every time scale, and the daily or weekly cycle if the log
    shows one, and its runs vary as other logs of the same source would.

    Parameters
    ----------
    log : EventLog, file, DataFrame, array of times, or TemporalNetwork
        With ids (``by=``), each id draws on its own intervals.
    match : {"auto", "bursts", "rank", "memory"}
        As in `fit`. "auto" is "bursts", unless `copula` or `lags` asks for a correlation.
    rate : {"auto", "day", "week", "log"}, a period, a Rate, or None
        "auto" looks for a weekly or daily cycle. "log" keeps the log's own course, busy and quiet
        times where they were, for runs no longer than the log. None takes the rate for steady.
    vary : bool
        If false, runs only rearrange this log: a null model. For a p-value, see `surrogate_test`.
    carry : names, a mapping from old names to new, or "all", optional
        Other columns to give the runs. Their cells are real data, not anonymised. The default is
        the columns that the log was read with, or all where `sessions` or `prefixes` is given.
        The rows keep their order, their time of day under a cycle, and their tie to the intervals
        beside them. A column of times moves with its event.
    links : {"undirected", "directed"}, optional
        For a network, whose two ``by=`` columns name the ends of a link. The links then act
        together, which keeps triangles and the times between partners; "directed" also keeps
        replies, and messages to several. The pairs who meet are the real ones.
    sessions : str, optional
        The column that names each row's session. Runs then start sessions under new ids, and each
        has the turns of a real one, in order and with like pauses.
    prefixes : str, optional
        The column that lists the ids of each prompt's blocks, such as "hash_ids". A prefix cache
        then hits as often as on the log, in a run of any length from the log's on.
    fold : bool, optional
        For a period that the log is too short or too bursty to confirm. By default the cycle is
        taken as it stands, with a warning. True says that it is known to be there, and False
        leaves it out.
    distribution, copula, lags : optional
        As in `fit`, for a log without ids.
    ties : {"keep", "merge"}
        Events at the same time give intervals of zero, or count as one event.
    **reading
        Options of `read_events`, such as ``by=``, where `log` has yet to be read.

    Returns
    -------
    LogModel

    See Also
    --------
    load_model : Opens a saved one.
    fit : A process for plain intervals.
    compare : Holds the model against the log.

    Examples
    --------
    >>> model = fgm.fit_log(fgm.example_log(), by="sender")
    >>> model.sample(duration="7d", rng=1)
    <EventLog: 1,362 events from 2024-03-04T07:27:14 to 2024-03-11T02:02:10, 40 groups>
    """
    options = model_options(
        match=match,
        rate=rate,
        vary=vary,
        links=links,
        sessions=sessions,
        prefixes=prefixes,
        fold=fold,
        distribution=distribution,
        copula=copula,
        lags=lags,
        ties=ties,
    )
    events = events_of(as_log(log, carry=carry_for(log, carry, options), **reading))
    return log_model_of(fit_events(events, as_carried(options, carry)))


def model_options(*, match: str, rate: Any, **others: Any) -> FitOptions:
    if checks.choice("match", match, ("auto", *MATCHES)) == "auto":
        is_correlation = others["copula"] not in (None, "auto") or others["lags"] not in (None, 1)
        match = "rank" if is_correlation else "bursts"
    is_steady = rate is False or (isinstance(rate, str) and rate == "none")
    return FitOptions(match=match, rate=None if is_steady else rate, **others)


@public
def load_model(path: str | os.PathLike[str]) -> LogModel:
    """Opens a model that `LogModel.save` or ``fgm fit`` has written. It runs no code of the file's.

    Parameters
    ----------
    path : str or path-like
        The model's file.

    Returns
    -------
    LogModel
        Within one release of fgm, it draws the same values as the model that was saved.

    Raises
    ------
    ValueError
        If the file is no model, is cut off, damaged or too large, or needs a newer fgm.

    Examples
    --------
    >>> fgm.fit_log(fgm.example_log()).save("messages.fgm")
    >>> len(fgm.load_model("messages.fgm").sample(n=10, rng=1))
    10
    """
    return log_model_of(storage.load(path))
