import numpy as np
import pytest
from scipy import stats

import fgm
from fgm._fitting.fit import fit_with_notes


def spearman(iets):
    return stats.spearmanr(iets[:-1], iets[1:])[0]


@pytest.mark.parametrize(("size", "zeros"), [(3000, 0), (20_000, 0), (3000, 0.5)])
def test_the_warning_comes_exactly_where_the_rank_memory_is_made_up(size, zeros):
    warned = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        iets = rng.lognormal(0, 3, size) * (rng.random(size) >= zeros)
        process, notes = fit_with_notes(iets)
        error = abs(spearman(process.sample(100_000, rng=1)) - spearman(iets))
        assert error > 0.07 if notes else error < 0.09
        warned += bool(notes)
    assert warned >= 3


def test_the_option_that_it_names_mends_it():
    iets = np.random.default_rng(1).lognormal(0, 3, 3000)
    with pytest.warns(fgm.FgmWarning, match=f'is {spearman(iets):z.2f}: .*match="rank"'):
        fgm.fit(iets)
    assert fgm.fit(iets, match="rank").rank_memory == pytest.approx(spearman(iets))


@pytest.mark.parametrize("size", [10, 100, 1000, 30_000])
@pytest.mark.parametrize("memory", [0, 0.5])
def test_ordinary_data_get_no_warning(size, memory):
    rows = fgm.generate(fgm.Exponential(1), memory, (6, size), copula="gaussian", rng=1)
    assert [fit_with_notes(iets)[1] for iets in rows] == [[]] * 6


def test_the_check_can_be_skipped():
    iets = np.random.default_rng(1).lognormal(0, 3, 3000)
    checked, notes = fit_with_notes(iets)
    unchecked, no_notes = fit_with_notes(iets, check_ranks=False)
    assert (len(notes), no_notes) == (1, [])
    assert unchecked.copula == checked.copula
