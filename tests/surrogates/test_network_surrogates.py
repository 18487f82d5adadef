"""Groups under a rate, and the figures that judge them."""

import numpy as np
import pytest
from scipy import stats
from support import ROOT, SIGMAS, run_python

import fgm
from fgm._compare.network_figures import network_figures

DAY = 86400
OFFICE = fgm.Rate([0, 8 * 3600, 18 * 3600, DAY], [0, 2.4, 0], periodic=True)


@pytest.fixture
def contacts(log_with):
    def make(process, links=1500, **options):
        edges = np.arange(links)[:, None] * [1, 7] % [97, 101] + [0, 100]
        network = fgm.temporal_network(edges, process, 10 * DAY, rate=OFFICE, rng=1, **options)
        columns = {"time": network.time.astype(int), "i": network.source, "j": network.target}
        return log_with(columns, by=["i", "j"])

    return make


def steady_rank_memory(log, keys):
    runs = [np.diff(OFFICE.rescale(log.groups[key])) for key in keys]
    pairs = np.concatenate([np.c_[iets[:-1], iets[1:]] for iets in runs])
    return stats.spearmanr(pairs).statistic, len(pairs)


@pytest.mark.parametrize(("memory", "match"), [(-0.5, None), (0.6, "memory"), (0.6, "bursts")])
def test_short_links_keep_their_memory(contacts, memory, match):
    log = contacts(fgm.Process(fgm.Exponential(DAY), rank_memory=memory, copula="gaussian"))
    made = fgm.surrogate(log, rate="log", match=match, rng=1)
    short = [key for key, link in log.groups.items() if len(link) < 20]
    (real, pairs), (found, _) = (steady_rank_memory(each, short) for each in (log, made))
    assert abs(real) > 0.35
    assert found == pytest.approx(real, abs=SIGMAS * (2 / pairs) ** 0.5)
    figures = network_figures(log, made)[0]
    assert figures["in_empty_hours"] == figures["past_the_end"] == 0
    assert figures["events"] == pytest.approx(1, abs=0.001)
    assert figures["hourly_r"] > 0.95
    assert max(figures["link_iet_ks"], figures["identical"], figures["si_difference"]) < 0.04


@pytest.mark.parametrize("match", [None, "bursts"])
def test_long_links_keep_their_own_memory_in_a_new_order(contacts, match):
    law = fgm.Exponential(1000)
    processes = [fgm.Process(law, rank_memory=memory, copula="gaussian") for memory in (-0.5, 0.7)]
    log = contacts(processes * 5, links=10)
    made = fgm.surrogate(log, rate="log", match=match, rng=1)
    for key, link in log.groups.items():
        (real, pairs), (found, _) = (steady_rank_memory(each, [key]) for each in (log, made))
        assert found == pytest.approx(real, abs=SIGMAS * pairs**-0.5)
        iets = [each.intervals()[:500] for each in (link, made.groups[key])]
        assert abs(stats.spearmanr(*iets).statistic) < 0.4


def test_a_cycle_runs_for_any_duration(contacts):
    log = contacts(fgm.Process(fgm.Exponential(DAY), 0.2), 200, time_scale=[1, 0.1] * 100)
    made = fgm.surrogate(log, rate="day", duration=95 * DAY, rng=1)
    assert (np.diff(made.times) >= 0).all() and made.times[-1] < log.times[0] + 95 * DAY
    assert set(made.times % DAY // 3600) == set(range(8, 18))
    ratios = [len(made.groups[key]) / len(link) for key, link in log.groups.items()]
    assert 9 <= min(ratios) <= max(ratios) <= 10
    with pytest.raises(ValueError, match="takes no lags"):
        fgm.surrogate(log, rate="day", lags=2)


def test_lone_events(log_with):
    log = log_with({"time": np.arange(0, 9000, 9) ** 2, "who": np.arange(1000)}, by="who")
    made = fgm.surrogate(log, rate="log", rng=1)
    assert made.groups.keys() == log.groups.keys()
    assert np.isin(made.times, log.times).mean() < 0.1


def test_the_figures_of_a_small_case(log_with):
    def network(hours, sources):
        columns = {"time": np.multiply(hours, 3600), "i": list(sources), "j": "z"}
        return log_with(columns, by=["i", "j"])

    real, made = network([0, 1, 3, 40], "aaab"), network([0, 1, 2, 40, 41], "aaaab")
    figures = network_figures(real, made)[0]
    counts = [np.bincount(hours) for hours in ([0, 1, 3, 40], [0, 1, 2, 40])]
    expected = {
        "events": 5 / 4,
        "in_empty_hours": 1 / 5,
        "past_the_end": 1 / 5,
        "hourly_r": np.corrcoef(*counts)[0, 1],
        "link_iet_ks": 1 / 3,
        "identical": 2 / 5,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
    # Two first cases of three are a or z, which meet three times in the first tenth.
    early = (1 + 2 / 3 * (1 - 0.9**3)) / 3
    assert figures["si_real"][0] == pytest.approx(early, abs=SIGMAS * 0.004)


def test_the_benchmark_script(tmp_path):
    frame = fgm.example_log()[:2000]
    frame.assign(time=frame["time"].astype("datetime64[s]").astype(int)).to_csv(
        tmp_path / "log.csv", index=False
    )
    script = ROOT / "benchmarks" / "network_surrogates.py"
    outcome = run_python(script, tmp_path / "log.csv", "--links", "directed", "--runs", 1)
    assert outcome.returncode == 0, outcome.stderr
    rows = {line.split()[1]: line.split() for line in outcome.stdout.splitlines() if "fgm" in line}
    answered = -3
    assert abs(float(rows["links"][answered])) < 0.1
    assert float(rows["uncoupled"][answered]) < -0.3


def test_the_workplace(real_data):
    path = real_data / "contacts_sociopatterns_workplace_2015.dat.gz"
    log = fgm.read_events(path, time=1, by=[2, 3])
    made = fgm.surrogate(log, rate="log", rng=1)
    figures = network_figures(log, made)[0]
    assert figures["in_empty_hours"] <= 0.01 and figures["past_the_end"] == 0
    assert figures["hourly_r"] >= 0.95 and figures["link_iet_ks"] <= 0.05
    assert abs(figures["events"] - 1) <= 0.05 and figures["identical"] < 0.5
    assert figures["si_difference"] <= 0.04
    assert not made.to_pandas().duplicated().any() and not (made.times % 20).any()
