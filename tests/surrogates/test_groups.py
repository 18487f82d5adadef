"""Logs with ids, whose groups are independent."""

import gc

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SIGMAS

import fgm
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.intervals import lag_one

pytestmark = pytest.mark.filterwarnings("ignore:the surrogate is far:fgm.FgmWarning")
SPAN = 100_000


def frame_of(timelines):
    users = np.repeat(np.arange(len(timelines)), list(map(len, timelines)))
    frame = pd.DataFrame({"time": np.concatenate(timelines).astype(int), "user": users})
    return frame.sort_values("time")


@pytest.fixture(scope="module")
def visitors():
    """Most come once for a short visit, or for one event. The last stays throughout."""
    rng = np.random.default_rng(1)
    sizes = rng.choice([1, 2, 30], 60)
    visits = [rng.uniform(0, SPAN - 500) + rng.integers(1, 15, size).cumsum() for size in sizes]
    return fgm.read_events(frame_of([*visits, np.arange(0, SPAN, 250)]), by="user")


def counts_by_size(run, log):
    sizes = {key: len(group) for key, group in log.groups.items()}
    drawn = run.to_pandas()["user"].astype(str).map(sizes)
    return [(drawn == size).sum() for size in (1, 2, 30, 400)]


@pytest.mark.parametrize("share", [0.3, 2.5])
@pytest.mark.parametrize("way", ["surrogate", "law", "varying", "rearranging"])
def test_each_group_keeps_its_rate_over_the_whole_span(visitors, way, share):
    duration = share * SPAN
    if way in ("varying", "rearranging"):
        model = fgm.fit_log(visitors, vary=way == "varying")
        runs = model.samples(60, duration=duration, rng=1)
    else:
        options = {"distribution": fgm.Exponential(100), "match": "rank"} if way == "law" else {}
        runs = [fgm.surrogate(visitors, duration=duration, rng=k, **options) for k in range(12)]
    assert max(run.times[-1] for run in runs) < visitors.times[0] + duration
    found = np.array([counts_by_size(run, visitors) for run in runs])
    expected = share * np.array(counts_by_size(visitors, visitors))
    errors = found.std(axis=0, ddof=1) / len(runs) ** 0.5
    assert (abs(found.mean(axis=0) - expected) < SIGMAS * errors + 0.01 * expected).all()
    assert (errors < 0.2 * expected).all()


def test_poisson_users_vary_about_as_they_would_in_another_log():
    rng = np.random.default_rng(2)
    log = frame_of([np.sort(rng.uniform(0, SPAN, 60)) for _ in range(100)])

    def counts(**options):
        runs = fgm.fit_log(log, by="user", rate=None, **options).samples(30, rng=1)
        return np.array([[len(run.groups[str(user)]) for user in range(100)] for run in runs])

    assert (counts(vary=False) == 60).all()
    # Drawing again from eight episodes gives 7/8 of their variance.
    assert 0.7 < counts().var(axis=0, ddof=1).mean() / 60 < 1.1


@pytest.mark.parametrize("vary", [True, False])
@pytest.mark.parametrize("size", [15, 100, 1000])
def test_each_group_keeps_its_intervals_and_its_memory(vary, size):
    memories = np.resize([-0.4, 0.6] if size > 20 else [0.6], 6000 // size)
    timelines = [
        fgm.Process(fgm.Exponential(SPAN / size), rank_memory=memory, copula="gaussian")
        .sample(size, rng=user)
        .cumsum()
        for user, memory in enumerate(memories)
    ]
    log = fgm.read_events(frame_of(timelines), by="user")
    run = fgm.fit_log(log, vary=vary, rate=None).sample(rng=1)
    for memory in set(memories):
        users = [str(user) for user in np.flatnonzero(memories == memory)]
        real, made = (
            np.concatenate([np.c_[iets[:-1], iets[1:]] for iets in groups])
            for each in (log, run)
            for groups in [[each.groups[user].intervals() for user in users if user in each.groups]]
        )
        wanted = stats.spearmanr(real).statistic
        assert abs(wanted) > 0.3
        # A group's silence now falls among its intervals, and parts two of its pairs.
        tolerance = 2 / size + SIGMAS * (1 - wanted**2) / len(made) ** 0.5
        assert stats.spearmanr(made).statistic == pytest.approx(wanted, abs=tolerance)
        assert stats.ks_2samp(real[:, 0], made[:, 0]).statistic < 0.06


def test_threads_change_nothing():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame(
        {"time": np.sort(rng.random(300_000)), "user": rng.zipf(1.2, 300_000) % 999}
    )
    model = fgm.fit_log(frame, by="user")
    one, two = (model.sample(rng=1, workers=workers).to_pandas() for workers in (1, 2))
    assert one.equals(two)


@pytest.mark.parametrize(
    ("options", "cause"), [({"copula": "nope"}, "copula must be"), ({"lags": -3}, "lags must be")]
)
def test_bad_options_are_refused_though_no_group_is_fitted(options, cause):
    with pytest.raises(ValueError, match=cause):
        fgm.surrogate(frame_of([[1, 5, 6], [2, 9]]), by="user", **options)


def test_regular_groups():
    frame = frame_of([np.arange(30) * 60, np.arange(30) * 50 + 7])
    assert fgm.surrogate(frame, by="user").times.tolist() == frame["time"].tolist()


def test_a_day_and_a_week_of_the_workplace(real_data):
    path = real_data / "contacts_sociopatterns_workplace_2015.dat.gz"
    log = fgm.read_events(path, time=1, by=[2, 3])
    day = fgm.surrogate(log, duration="1d", rng=1)
    assert len(day) == pytest.approx(78_249 / 11.5, rel=0.2)
    with pytest.warns(fgm.FgmWarning, match="do not confirm a weekly cycle.*fold=True"):
        fgm.surrogate(log, rate="week", rng=1)
    by_day = np.bincount(fgm.surrogate(log, rate="week", fold=True, rng=1).times // 86400)
    assert by_day[5:7].tolist() == [0, 0]


def test_batches_of_groups_give_the_order_of_one_sort(monkeypatch):
    rng = np.random.default_rng(1)
    counts = rng.integers(1, 60, 200)
    sizes = rng.integers(0, 9, counts.sum()).astype(float)
    firsts = np.cumsum(counts) - counts
    monkeypatch.setattr(lag_one, "_EVENTS_IN_BATCH", 50)

    def order():
        orders = lag_one.LagOneOrder(sizes, counts, firsts, by_rank=True, retunes=True)
        return orders.order(np.random.default_rng(2), 1).tolist()

    in_batches = order()
    monkeypatch.setattr(lag_one, "_order_in_batches", lambda x, _: np.argsort(x, kind="stable"))
    assert in_batches == order()


def test_a_fit_frees_its_grouped_log_without_the_collector():
    log = fgm.read_events(frame_of([np.arange(50) ** 2, np.arange(60) * 7]), by="user")
    gc.collect()
    gc.disable()
    try:
        fgm.fit_log(log, rate=None)
        assert not [each for each in gc.get_objects() if type(each) is GroupedLog]
    finally:
        gc.enable()
