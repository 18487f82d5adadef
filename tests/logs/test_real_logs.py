"""Public logs as their makers saved them, against figures computed with NumPy and pandas."""

import numpy as np
import pytest
from scipy.stats import spearmanr

import fgm

CONTACTS = "contacts_sociopatterns_workplace_2015.dat.gz"
HEARTBEAT = "heartbeat_rr_intervals_ms.txt"

# Intervals, mean, burstiness, memory at lags 1 and 2, Spearman.
FIGURES = {
    ("earthquakes_ridgecrest_2019.csv", "keep"): "828 727.909 0.2036 0.208620 0.2025 0.2452",
    ("earthquakes_usgs_feed_2020_first8001lines.csv", "keep"): (
        "7999 239.073 0.0287 0.034698 0.0405 0.0416"
    ),
    ("llm_requests_azure_code_2023.csv", "keep"): "8818 0.389652 0.8587 -0.002795 -0.0019 0.1506",
    (CONTACTS, "keep"): "78248 12.6973 0.9722 0.0017 0.0086 -0.0843",
    (CONTACTS, "merge"): "18487 53.7426 0.9437 0.0012 0.0081 0.2498",
    ("spikes_grasshopper_receptor.txt", "keep"): "928 10767.9 -0.3045 0.031595 0.0335 0.0581",
    ("flights_bts_2001_sample.json", "keep"): "4999 1553.01 0.3585 0.087907 0.0200 0.0514",
    ("ratings_bitcoin_otc.csv.gz", "keep"): "35591 4620.34 0.5264 0.138181 0.2196 0.0503",
    (HEARTBEAT, "keep"): "98216 839.755 -0.6794 0.959552 0.9133 0.9577",
}


@pytest.mark.parametrize(("name", "ties"), FIGURES)
@pytest.mark.filterwarnings("ignore:the surrogate is far from the log:fgm.FgmWarning")
def test_figures_and_a_surrogate(name, ties, real_data, tmp_path):
    options = {"intervals": True, "skip_bad_rows": True} if name == HEARTBEAT else {}
    log = fgm.read_events(real_data / name, **options)
    iets = log.intervals(ties)
    measured = [
        len(iets),
        iets.mean(),
        (iets.std() - iets.mean()) / (iets.std() + iets.mean()),
        *(np.corrcoef(iets[:-lag], iets[lag:])[0, 1] for lag in (1, 2)),
        spearmanr(iets[:-1], iets[1:]).statistic,
    ]
    for value, figure in zip(measured, FIGURES[name, ties].split(), strict=True):
        assert f"{value:.{len(figure.partition('.')[2])}f}" == figure

    ours = [fgm.burstiness(iets), *(fgm.memory_coefficient(iets, lag) for lag in (1, 2))]
    assert [*ours, fgm.rank_memory(iets)] == pytest.approx(measured[2:], abs=1e-12)

    fgm.surrogate(log, method="shuffle", rng=1).write(tmp_path / "shuffled")
    shuffled = fgm.read_events(tmp_path / "shuffled").intervals(ties)
    np.testing.assert_array_equal(np.sort(shuffled), np.sort(iets))


def test_the_heartbeat_file_asks_for_both_its_options(real_data):
    with pytest.raises(ValueError, match=r"line 98217: '@'.*skip_bad_rows=True"):
        fgm.read_events(real_data / HEARTBEAT)
    with pytest.raises(ValueError, match="intervals=True"):
        fgm.read_events(real_data / HEARTBEAT, skip_bad_rows=True)


def test_contacts_split_into_links(real_data):
    table = np.loadtxt(real_data / CONTACTS, int)
    links = fgm.read_events(real_data / CONTACTS, by=[2, 3]).groups
    assert len(links) == len(np.unique(table[:, 1:], axis=0))
    on_first_link = (table[:, 1:] == table[0, 1:]).all(axis=1)
    assert links[tuple(map(str, table[0, 1:]))].times.tolist() == table[on_first_link, 0].tolist()


@pytest.mark.parametrize(
    ("pattern", "limit"),
    [("*ridgecrest*", 0.172), ("*usgs*", 0.238), ("*azure*", 0.005), ("*grasshopper*", 0.268)],
)
def test_the_fgm_limit_of_a_log(pattern, limit, real_data):
    iets = fgm.read_events(next(real_data.glob(pattern))).intervals()
    assert round(fgm.memory_bounds(fgm.Empirical(iets))[1], 3) == limit
