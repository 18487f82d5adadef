"""A cycle, told from bursts by whether the periods agree with each other."""

import math

import numpy as np

from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.doubt import doubt
from fgm._support.types import Floats, Integers
from fgm._support.zones import Zone

PERIODS = {"day": zones.DAY, "week": 7 * zones.DAY}

_CELLS = {PERIODS["week"]: 2016}  # Five minutes each.
_USUAL_CELLS = 1440
_MOST_FOLDS = 128
_HARMONICS = 24
_FALSE_ALARMS = 0.005
_LEAST_FOLDED = 1 / 3  # of a period: one working day, whose night is then taken for silent
_UNSEEN_WORTH_A_DOUBT = 0.05  # of a period
_MOST_FOLDED_BINS = {PERIODS["week"]: 168}  # An hour each: finer bins would copy single bursts.
_USUAL_FOLDED_BINS = 48
_MOVED_WORTH_A_DOUBT = 0.1  # the share of events that the cycle, if it were kept, would move


class Folded:
    """Counts of sorted times by phase, in rows ("folds") of one or more whole periods."""

    def __init__(self, times: Floats, period: float, zone: Zone | None, least: float = 1) -> None:
        """The times must span `least` periods."""
        self._period = period
        self._zone = zone
        # Cells finer than the timestamps would find a cycle in their rounding.
        cells, ticks = _CELLS.get(int(period), _USUAL_CELLS), period / _tick(times)
        if ticks < 4 * cells:
            whole = round(ticks) if math.isclose(ticks, round(ticks), rel_tol=1e-6) else 0
            cells = whole or max(int(ticks / 4), 1)
        starts, ahead = zones.offsets(zone, times[0], times[-1])

        def cell(local: Floats) -> Floats:
            # A time on a border may have been rounded to just below it.
            return np.floor(local / (period / cells) + 1e-3)

        at, events = _runs(cell(zones.local(times, zone)))
        first = at.min()
        self.turns = (at.max() + 1 - first) / cells
        if self.turns < least:
            raise ValueError(
                f"the times span {times[-1] - times[0]:g}, which is less than one period of "
                f"{period:g}, so they cannot show that cycle"
                + ("; fold=True takes the rest for silent" if self.turns >= _LEAST_FOLDED else "")
            )
        if not abs(at).max() < 2**53:
            raise ValueError(f"period = {period:g} is too short for float64 at {times[-1]:g}")
        self._shift, self._in_fold = int(first % cells), math.ceil(self.turns / _MOST_FOLDS)
        folds = math.ceil(self.turns / self._in_fold)
        turn, phase = np.divmod((at - first).astype(np.int64), cells)
        places = turn // self._in_fold * cells + phase
        counts = np.bincount(places, events, folds * cells)
        self.counts = counts.astype(np.intp).reshape(folds, cells)
        # How often each cell was passed through.
        onsets = first + np.arange(folds)[:, None] * (self._in_fold * cells) + np.arange(cells)
        self.exposure = np.zeros(self.counts.shape)
        stops = np.append(cell(starts[1:] + ahead[:-1]), at[-1] + 1)
        for sign, bounds in (1, stops), (-1, cell(starts + ahead)):
            for bound in bounds:
                self.exposure += sign * np.clip(np.ceil((bound - onsets) / cells), 0, self._in_fold)

    def has_cycle(self) -> bool:
        """An F test of each harmonic's mean over the folds against its spread among them."""
        cells = self.counts.shape[1]
        harmonics = np.arange(1, min(_HARMONICS, cells // 2) + 1)
        if self._period == PERIODS["week"]:  # The others show only that there are days.
            harmonics = harmonics[harmonics % 7 != 0]
        freedom = self.turns / self._in_fold - 1
        if not (harmonics.size and freedom > 0):
            return False
        residuals = self.counts - self.exposure * self._trend()
        mean = residuals.sum(axis=0) / np.maximum(self.exposure.sum(axis=0), 1)
        signal = abs(np.fft.rfft(residuals.sum(axis=0))[harmonics]) ** 2
        noise = (abs(np.fft.rfft(residuals - self.exposure * mean)[:, harmonics]) ** 2).sum(axis=0)
        # Identical folds have no spread, and then a single event is no evidence either.
        chances = (1 + signal / ((freedom + 1) * (noise + 1))) ** -freedom
        shares = 1 / harmonics
        return bool((chances < _FALSE_ALARMS * shares / shares.sum()).any())

    def _trend(self) -> Floats:
        """Steady growth would look like the same sawtooth in every period."""
        whole = int(self.turns / self._in_fold)
        rates = self.counts.sum(axis=1) / np.maximum(self.exposure.sum(axis=1), 1)
        slopes = np.gradient(rates[:whole]) if whole > 1 else np.zeros(1)
        if whole < rates.size:  # Part of a period tells little of the mean rate.
            rates[-1], slopes = rates[-2] + slopes[-1], np.append(slopes, slopes[-1])
        ramp = np.linspace(-0.5, 0.5, self.counts.shape[1]) / self._in_fold
        return np.asarray(rates[:, None] + slopes[:, None] * ramp)

    def rate(self) -> Rate:
        """With the number of equal bins that best predicts each fold from the others."""
        counts, exposure = (np.roll(x, self._shift, axis=1) for x in (self.counts, self.exposure))
        cells, sizes = counts.shape[1], exposure * self._sizes()[:, None]
        sums = np.cumsum(np.pad([counts, sizes], [(0, 0), (0, 0), (1, 0)]), axis=2)
        options = []
        for bins in (k for k in range(1, cells + 1) if cells % k == 0):
            count, size = np.diff(sums[:, :, :: cells // bins])
            others = size.sum(axis=0) - size
            guess = np.divide(
                count.sum(axis=0) - count, others, np.ones(size.shape), where=others > 1e-9
            )
            # The squared error of the predicted level, but for a term that all options share.
            options.append((float((guess * (guess * size - 2 * count)).sum()), bins))
        errors, choices = np.array(options).T
        # Of those that gain nearly as much as the best, the coarsest.
        bins = int(choices[errors <= errors.min() + 0.002 * (errors[0] - errors.min())][0])
        count, time = (x.sum(axis=0).reshape(bins, -1).sum(axis=1) for x in (counts, exposure))
        return _cycle_of(count / np.maximum(time, 1), self._period, self._zone)

    def rate_as_it_stands(self) -> Rate:
        """With no test against other periods. The bins are those that `merit` likes best."""
        counts, exposure = self._totals()
        most = _MOST_FOLDED_BINS.get(int(self._period), _USUAL_FOLDED_BINS)
        candidates = [
            counts.reshape(bins, -1).sum(axis=1) / exposure.reshape(bins, -1).sum(axis=1)
            for bins in range(1, most + 1)
            if counts.size % bins == 0
        ]
        return _cycle_of(max(candidates, key=self.merit), self._period, self._zone)

    def merit(self, levels: Floats, free: int | None = None) -> float:
        """The Poisson log-likelihood of equal bins, less Schwarz's penalty for the `free` ones."""
        counts, exposure = self._totals()
        in_cells = np.repeat(levels, counts.size // levels.size)
        shares = np.maximum(in_cells / (in_cells @ exposure), np.finfo(float).tiny)
        penalty = (levels.size if free is None else free) / 2 * math.log(counts.sum())
        return float(counts @ np.log(shares) - penalty)

    def _totals(self) -> tuple[Floats, Floats]:
        """Over all folds, from phase 0. A cell that no fold covers counts as silent once."""
        counts, exposure = (
            np.roll(x.sum(axis=0), self._shift) for x in (self.counts, self.exposure)
        )
        return counts.astype(np.float64), np.maximum(exposure, 1)

    def _sizes(self) -> Floats:
        """The mean count in a cell of each fold, allowing for the phases that the fold covers."""
        profile = self.counts.sum(axis=0) / np.maximum(self.exposure.sum(axis=0), 1)
        expected = self.exposure @ (profile / profile.mean())
        return np.asarray(self.counts.sum(axis=1) / np.where(expected > 0, expected, np.inf))


def _cycle_of(levels: Floats, period: float, zone: Zone | None) -> Rate:
    edges = np.linspace(0, period, levels.size + 1)
    return Rate(edges, levels / levels.mean(), periodic=True, tz=zone)


def fit_cycle(times: Floats, period: float, zone: Zone | None, fold: bool | None) -> Rate:
    """`times` are sorted. A cycle that they do not confirm is kept, unless `fold` is False.

    Only with True does that pass without a doubt.
    """
    folded = Folded(times, period, zone, least=_LEAST_FOLDED if fold else 1)
    if folded.has_cycle():
        return folded.rate()
    standing = folded.rate_as_it_stands()
    if fold:
        if folded.turns < 1 - _UNSEEN_WORTH_A_DOUBT:
            doubt(f"the times cover {folded.turns:.0%} of one period; the rest is taken for silent")
        return standing
    confirmed = _without_this_cycle(times, period, zone)
    in_like_bins = np.diff(_cycle_of(confirmed.levels, period, None).rescale(standing.edges))
    in_like_bins /= in_like_bins.mean()
    is_noise = folded.merit(standing.levels) <= folded.merit(in_like_bins, free=1)
    if is_noise or np.abs(standing.levels - in_like_bins).mean() / 2 < _MOVED_WORTH_A_DOUBT:
        return confirmed
    unsure = f"the log's {folded.turns:.3g} periods do not confirm {cycle_name(period)}"
    if fold is None:
        doubt(
            f"{unsure}. It is kept as it stands, so what was chance repeats in every period; pass "
            "fold=True if you know it to be there, or fold=False to leave it out"
        )
        return standing
    instead = "every day gets the daily cycle" if confirmed.levels.size > 1 else "the rate is flat"
    doubt(f"{unsure}, so {instead}; if you know it to be there, pass fold=True")
    return confirmed


def cycle_name(period: float) -> str:
    names: dict[float, str] = {PERIODS["day"]: "a daily cycle", PERIODS["week"]: "a weekly cycle"}
    return names.get(period, f"a cycle of length {period:.6g}")


def _without_this_cycle(times: Floats, period: float, zone: Zone | None) -> Rate:
    """Days that are all alike are better judged as days, of which there are more."""
    if period == PERIODS["week"] and (days := Folded(times, PERIODS["day"], zone)).has_cycle():
        levels = days.rate().levels
        return _cycle_of(np.tile(levels, 7) if levels.size > 1 else levels, period, zone)
    return _cycle_of(np.ones(1), period, zone)


def _runs(values: Floats) -> tuple[Floats, Integers]:
    """The value and the length of each run of equal ones."""
    starts = np.append(0, np.flatnonzero(values[1:] != values[:-1]) + 1)
    return values[starts], np.diff(starts, append=values.size)


def _tick(times: Floats) -> float:
    """The shortest step, if every step is a multiple of it; else next to nothing."""
    steps = np.diff(times[:100_000])
    steps = steps[steps > 0] if steps.any() else times[-1:] - times[0]
    if (steps == steps.round()).all() and steps.max() < 2**53:
        return float(np.gcd.reduce(steps.astype(np.int64)))
    multiples = steps[steps < 100 * steps.min()] / steps.min()
    regular = multiples.size > 10 and np.allclose(multiples, multiples.round(), atol=0.01)
    return float(steps.min() * (1 if regular else 1e-9))
