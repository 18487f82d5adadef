"""The surrogate test: its p-values, and what the statistic gets."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SIGMAS, pearson

import fgm


def lag_one(times):
    centred = np.diff(times) - np.diff(times).mean()
    return centred[:-1] @ centred[1:]


def test_p_values_are_uniform_under_a_true_null():
    rng = np.random.default_rng(1)
    trains = rng.lognormal(0, 1.5, (400, 12)).cumsum(axis=1)
    options = {"count": 9, "alternative": "greater", "rng": rng}
    found = [fgm.surrogate_test(times, lag_one, **options).pvalue for times in trains]
    values, counts = np.unique(found, return_counts=True)
    assert values == pytest.approx(np.arange(1, 11) / 10)
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_against_all_permutations(alternative):
    iets = [1, 2, 2, 9, 5, 7]
    exact = np.array([lag_one(np.cumsum([0, *order])) for order in itertools.permutations(iets)])
    gaps = (exact - lag_one(np.cumsum([0, *iets]))).round(9)
    shares = {"greater": np.mean(gaps >= 0), "less": np.mean(gaps <= 0)}
    expected = shares.get(alternative, 2 * min(shares.values()))
    found = fgm.surrogate_test(np.cumsum([0, *iets]), lag_one, alternative=alternative, rng=1)
    assert found.pvalue == pytest.approx(
        expected, abs=SIGMAS * (expected * (2 - expected) / 999) ** 0.5
    )


def test_memory_is_found_unless_the_null_has_it():
    iets = fgm.generate(fgm.Exponential(1), 0.5, 500, copula="gaussian", rng=1)
    options = {"count": 39, "intervals": True, "rng": 2}
    found = fgm.surrogate_test(iets, pearson, **options)
    assert (found.statistic, found.pvalue) == (pearson(iets), 0.05)
    assert "95% of 39 surrogates" in str(found)
    own = fgm.fit_log(iets, intervals=True, match="memory", vary=False)
    for null in ("memory", "rank", own):
        assert fgm.surrogate_test(iets, pearson, null=null, **options).pvalue > 0.1
    tree = fgm.fit_log(iets, intervals=True, vary=False)
    with pytest.warns(fgm.FgmWarning, match="often too small"):
        fgm.surrogate_test(iets, pearson, null=tree, **options)


def test_each_id_keeps_its_first_event_its_intervals_and_their_cells():
    def by_sender(log):
        frame = log.to_pandas()
        groups = frame.groupby("sender")
        gaps = groups["time"].diff().dt.total_seconds().fillna(-1)
        return groups["time"].min().to_dict(), sorted(
            zip(frame["sender"], gaps, frame["size"], strict=True)
        )

    seen = []

    def statistic(log):
        seen.append(log)
        return pearson(log.intervals())

    fgm.surrogate_test(
        fgm.example_log()[:500], statistic, count=2, by="sender", carry="size", rng=1
    )
    assert by_sender(seen[0]) == by_sender(seen[1]) == by_sender(seen[2])
    assert (np.diff(seen[1].times) >= np.timedelta64(0, "s")).all()
    assert (seen[0].times != seen[1].times).mean() > 0.5


def test_the_statistic_gets_the_kind_of_array_that_was_given():
    dates = np.array([0, 1, 5, 12, 30], "datetime64[s]")
    for given in (dates, pd.Series(dates)):
        found = fgm.surrogate_test(
            given, lambda times: (times[1] - dates[0]).astype(int), count=40, rng=1
        )
        assert set(found.null_distribution) == {1, 4, 7, 18}


def test_a_statistic_that_ignores_the_order_is_doubted():
    times = np.random.default_rng(1).exponential(1, 100).cumsum()
    with pytest.warns(fgm.FgmWarning, match="same for every surrogate"):
        found = fgm.surrogate_test(times, lambda t: fgm.burstiness(np.diff(t)), count=20, rng=1)
    assert found.pvalue == 1


@pytest.mark.parametrize(
    ("times", "statistic", "options", "cause"),
    [
        ([0, 1], np.mean, {}, "at least 3 events"),
        ([0, 1, 3], "mean", {}, "must be a function"),
        ([0, 1, 3], np.diff, {}, "one real number"),
        ([0, 1, 3], lambda _: np.nan, {}, "NaN for the log"),
        ([0, 1, 3], np.mean, {"count": 0}, "count must be at least 1"),
        ([0, 1, 3], np.mean, {"null": "poisson"}, "null must be one of"),
        ([0, 1, 3], np.mean, {"alternative": "both"}, "alternative must be one of"),
    ],
)
def test_refusals(times, statistic, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        fgm.surrogate_test(times, statistic, **options)
