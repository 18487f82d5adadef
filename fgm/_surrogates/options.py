"""The options for fitting a model and for drawing a run, with every check that needs no log."""

from dataclasses import dataclass, field, replace
from typing import Any

from fgm._compare.network_measures import LINKS
from fgm._copulas import COPULAS
from fgm._fitting.families import takes_resolution
from fgm._fitting.fit import MATCHES
from fgm._fitting.rates import Period
from fgm._measures.ticks import Ties
from fgm._process.rate import Rate
from fgm._support import checks, durations
from fgm._support.durations import Duration

RATES = ("log", "day", "week")
METHODS = ("copula", "shuffle")
TIMESTAMPS = ("s", "ms")


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """See `fit_log` and `surrogate`. None leaves a choice to its default."""

    match: str | None = None
    rate: Rate | Period | None = None
    fold: bool | None = False
    vary: bool = False
    distribution: Any = None
    copula: str | None = None
    lags: int | None = None
    ties: Ties = "keep"
    method: str = "copula"
    sessions: str | None = None
    prefixes: str | None = None
    links: str | None = None
    # `surrogate` fits as its releases did, so that its seeds keep their values.
    for_surrogate: bool = False
    for_a_duration: bool = False  # There, groups get another model when a duration is asked for.

    def __post_init__(self) -> None:
        checks.choice("method", self.method, METHODS)
        checks.choice("ties", self.ties, ("keep", "merge"))
        checks.flag("vary", self.vary)
        for name in "sessions", "prefixes":
            if not isinstance(column := getattr(self, name), str | None):
                raise TypeError(f"{name} must be the name of a column, got {column!r}")
        if self.sessions is not None and self.sessions == self.prefixes:
            raise ValueError("sessions= and prefixes= name the same column")
        if self.links is not None:
            checks.choice("links", self.links, LINKS)
            self.refuse(("sessions", "prefixes"), "a model with links= draws contacts")
        if self.fold is not None:
            checks.flag("fold", self.fold)
        if isinstance(self.rate, str):
            checks.choice("rate", self.rate, RATES if self.for_surrogate else (*RATES, "auto"))
        names_period = self.rate not in (None, "log", "auto") and not isinstance(self.rate, Rate)
        if self.fold and not names_period:
            raise ValueError('fold=True needs a period to fold, such as rate="day"')
        if self.match is not None:
            checks.choice("match", self.match, MATCHES)
        if self.lags is not None:
            checks.whole("lags", self.lags, 1)
        if self.match == "bursts":
            if self.copula not in (None, "auto", "burst_tree") or self.lags not in (None, 1):
                raise ValueError('match="bursts" has its own copula, so it takes no copula or lags')
        elif self.copula is not None:
            checks.choice("copula", self.copula, ["auto", *COPULAS])
        if not self.is_empirical:
            takes_resolution(self.distribution)  # Refuses an unknown name.
        if self.shuffles:
            given = ("copula", "distribution", "lags", "match")
            self.refuse(given, 'method="shuffle" keeps the log\'s own intervals')

    @property
    def shuffles(self) -> bool:
        return self.method == "shuffle"

    @property
    def is_empirical(self) -> bool:
        law = self.distribution
        return law is None or (isinstance(law, str) and law == "empirical")

    def refuse(self, names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(self, name) is not None:
                raise ValueError(f"{reason}, so takes no {name}=")

    def for_fit(self) -> dict[str, Any]:
        """The arguments of `fit`."""
        names = ("distribution", "match", "copula", "lags", "vary")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


@dataclass(frozen=True, kw_only=True)
class SampleOptions:
    """See `LogModel.sample`. All that is given refers to the result, after `speed`."""

    n: int | None = None
    duration: Duration | None = None
    start: Any = None
    speed: float = 1.0
    mean_rate: float | None = None
    rate: Rate | None = None
    timestamps: str | None = None
    prefix_hits: float | None = None
    tool: str | None = None
    workers: int = 1
    # Then `n` counts for each group, a run begins with an event, and timestamps count from that.
    for_surrogate: bool = False
    span: float | None = field(init=False)  # the duration before `speed`, as a number

    def __post_init__(self) -> None:
        speed = checks.real("speed", self.speed, above=0)
        checked: dict[str, Any] = {"speed": speed, "span": None}
        checked["workers"] = checks.thread_count(self.workers)
        if self.n is not None:
            checked["n"] = checks.whole("n", self.n)
        if self.duration is not None:
            span = durations.length_of("duration", self.duration) * speed
            checked["span"] = checks.real("duration", span)
        if self.mean_rate is not None:
            checked["mean_rate"] = checks.real("mean_rate", self.mean_rate, above=0)
        vars(self).update(checked)
        if self.timestamps is not None:
            checks.choice("timestamps", self.timestamps, TIMESTAMPS)
        if not isinstance(self.rate, Rate | None):
            raise TypeError(
                f"rate must be a fgm.Rate to put on top of the model, got {self.rate!r}; a daily "
                "or weekly cycle is chosen when the model is fitted"
            )
        if self.is_exact and self.mean_rate is not None:
            raise TypeError("n= and duration= together settle the rate, so give no mean_rate=")
        if self.n and self.span == 0:
            raise ValueError(f"a duration of 0 has no room for {self.n:,} events")

    def on_one_thread(self) -> "SampleOptions":
        return replace(self, workers=1)

    @property
    def is_exact(self) -> bool:
        """Whether just `n` events are to fill the duration."""
        return self.n is not None and self.span is not None

    @property
    def counts_seconds(self) -> bool:
        """Whether any option takes the log's times for seconds."""
        return bool(self.timestamps or self.mean_rate or durations.has_unit(self.duration))
