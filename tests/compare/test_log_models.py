"""A log against a LogModel."""

import numpy as np
import pytest

import fgm

LOG = fgm.example_log()[:1200]
BY = ["sender", "receiver"]


def test_a_log_is_like_its_model_and_unlike_a_steady_one():
    found = fgm.compare(LOG, fgm.fit_log(LOG, carry="size"), rng=1)
    assert "15 runs" in str(found)
    assert "size.queue" in found
    assert [name for name in found.differing if not name.startswith("size.")] == []
    steady = fgm.fit_log(LOG, match="rank", rate=None, carry=[])
    assert "trains" in fgm.compare(LOG, steady, rng=1).differing


def test_the_log_is_read_with_the_ids_of_the_model():
    with pytest.warns(fgm.FgmWarning, match="links="):
        model = fgm.fit_log(LOG, by=BY, rate="log", vary=False)
    found = fgm.compare(LOG, model, rng=1)
    assert found["answered"]["verdict"] == "too low"
    assert found["weights"]["other"] < 0.02
    assert found.groups["past_the_end"] == 0


def test_runs_cover_the_stretch_of_the_data():
    rate = fgm.Rate([0, 43_200, 86_400], [0.2, 1.8], periodic=True)
    times = fgm.Process(fgm.Exponential(200), 0).events(11 * 86_400, rate=rate, rng=1)
    model = fgm.fit_log(times[times < 10 * 86_400], rate="day")
    evening = times[times > 10.5 * 86_400]
    found = fgm.compare(evening, model, intervals=False, rng=1)
    assert found["rate"]["other"] == pytest.approx(1.8 / 200, rel=0.1)


@pytest.mark.parametrize("factor", [1e-4, 1e4])
def test_a_model_whose_rate_is_far_off(factor):
    iets = np.random.default_rng(1).exponential(1, 400)
    found = fgm.compare(iets * factor, fgm.fit_log(iets, intervals=True), rng=1)
    assert found["rate"]["ratio"] == pytest.approx(factor, rel=0.2)
    assert "far apart" in str(found)


def test_data_that_outlast_the_course_of_the_model():
    found = fgm.compare(LOG, fgm.fit_log(LOG[:400], rate="log"), rng=1)
    assert "as long as the log that the model was fitted to" in str(found)


def test_a_list_of_runs():
    runs = fgm.fit_log(LOG, by="sender").samples(5, rng=1)
    found = fgm.compare(LOG, runs)
    rates = [1 / run.intervals().mean() for run in runs]
    assert (found["rate"]["low"], found["rate"]["high"]) == pytest.approx((min(rates), max(rates)))
    assert "id_gaps" in found
