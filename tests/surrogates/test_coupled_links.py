"""Models whose links act together."""

import itertools
import pickle
import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fgm
from fgm._surrogates.coupling.links import RealContacts

DAY = 86400
TICK = 20
ENDS = ["i", "j"]


def frame_of(rows):
    return pd.DataFrame(rows, columns=["time", *ENDS]).sort_values("time", ignore_index=True)


def log_of(frame):
    return fgm.read_events(frame, time="time", by=ENDS)


def rows_of(log):
    network = log.to_network()
    return frame_of({"time": network.time, "i": network.source, "j": network.target})


def rearranged(frame, links, rng=1):
    model = fgm.fit_log(log_of(frame), links=links, rate="log", vary=False)
    return model.sample(rng=rng)


def unordered(frame):
    ends = np.sort(frame[ENDS], axis=1)
    return frame.assign(i=ends[:, 0], j=ends[:, 1])


def share_copied(made, real):
    return len(unordered(made).merge(unordered(real).drop_duplicates())) / len(made)


def daytimes(rng, count, days):
    return rng.integers(days, size=count) * DAY + rng.integers(8 * 3600, 18 * 3600, count)


@pytest.fixture(scope="module")
def school():
    """Small groups within classes talk for a while, and the sensors miss some of it."""
    rng = np.random.default_rng(1)
    rows = set()
    for start in (daytimes(rng, 2500, days=6) // TICK).tolist():
        group = 15 * rng.integers(4) + rng.choice(15, min(1 + rng.geometric(0.6), 5), replace=False)
        ticks = start + np.arange(min(int(1 + 3 * rng.pareto(1.5)), 60))
        for pair in itertools.combinations(sorted(group.tolist()), 2):
            rows |= {(TICK * tick, *pair) for tick in ticks[rng.random(ticks.size) < 0.5].tolist()}
    return frame_of(sorted(rows))


@pytest.fixture(scope="module")
def mails():
    """Some go to several people, some are answered, and some rows are there twice."""
    rng = np.random.default_rng(2)
    rows = []
    for time in daytimes(rng, 3000, days=28).tolist():
        sender = int(60 * rng.random() ** 2)
        steps = 1 + rng.choice(12, min(rng.geometric(0.7), 12), replace=False)
        receivers = ((sender + steps) % 60).tolist()
        rows += [(time, sender, receiver) for receiver in receivers] * rng.geometric(0.9)
        pair = [receivers[0], sender]
        while rng.random() < 0.5:
            time += int(rng.lognormal(5, 1.5)) + 1
            rows.append((time, *pair))
            pair.reverse()
    return frame_of(rows)


def assert_alike(found, *, distance, factor):
    for name in "link_gaps", "handovers", "link_memory", "weights", "si":
        assert abs(found[name]["difference"]) < distance, name
    for name in "wedges", "triangles", "sir":
        assert 1 / factor < found[name]["ratio"] < factor, name


def test_contacts_keep_the_triangles_that_independent_links_lose(school):
    log = log_of(school)
    made = rearranged(school, "undirected")
    assert_alike(fgm.compare(log, made, links="undirected", rng=0), distance=0.03, factor=1.15)
    assert share_copied(rows_of(made), school) < 0.05
    assert not unordered(rows_of(made)).duplicated().any()
    assert not (made.times % TICK).any()
    alone = fgm.compare(log, fgm.surrogate(log, rate="log", rng=1), links="undirected", rng=0)
    assert alone["triangles"]["ratio"] < 0.5


def test_mails_keep_their_replies_their_receivers_and_their_senders(mails):
    made = rearranged(mails, "directed")
    found = fgm.compare(log_of(mails), made, links="directed", rng=0)
    assert_alike(found, distance=0.03, factor=1.15)
    for name in "answered", "to_several":
        assert found[name]["data"] > 0.2
        assert found[name]["other"] == pytest.approx(found[name]["data"], abs=0.03)
    rows = rows_of(made)
    assert rows.duplicated().sum() == pytest.approx(mails.duplicated().sum(), abs=3)
    lost = mails.value_counts(ENDS).sub(rows.value_counts(ENDS), fill_value=0)
    assert lost.min() == 0 and lost.sum() < 10  # A train may run past the end.
    assert share_copied(rows, mails) < 0.01


def test_an_infection_does_not_run_ahead_in_classes_that_mix_only_at_breaks():
    rng = np.random.default_rng(1)
    ticks = rng.integers(2000, size=40_000)
    pupils = rng.integers(120, size=ticks.size)
    anyone = rng.integers(120, size=ticks.size)
    classmates = pupils // 10 * 10 + rng.integers(10, size=ticks.size)
    is_break = (ticks >= 200) & (ticks % 200 < 20)
    rows = {"time": TICK * ticks, "i": pupils, "j": np.where(is_break, anyone, classmates)}
    classes = unordered(frame_of(rows)).drop_duplicates().query("i != j")
    made = rearranged(classes, "undirected")
    found = fgm.compare(log_of(classes), made, links="undirected", rng=0)
    assert abs(found["si"]["difference"]) < 0.02


def test_links_that_chat_at_their_own_paces_keep_their_memory():
    rng = np.random.default_rng(5)
    rows = []
    for _ in range(900):
        pair = rng.choice(150, 2, replace=False).tolist()
        gaps = rng.lognormal(rng.uniform(4, 10), 1, size=rng.geometric(0.12))
        times = (rng.integers(30 * DAY) + np.cumsum(gaps)).astype(int) % (30 * DAY)
        rows += [(time, *pair[:: (-1) ** turn]) for turn, time in enumerate(times.tolist())]
    chats = frame_of(rows)
    found = fgm.compare(log_of(chats), rearranged(chats, "directed"), links="directed", rng=0)
    assert found["link_memory"]["data"] > 0.6
    assert abs(found["link_memory"]["difference"]) < 0.04


def test_the_way_a_pair_is_written_changes_nothing(school):
    flipped = school.copy()
    flipped.loc[::2, ENDS] = school.loc[::2, ENDS[::-1]].to_numpy()
    runs = [unordered(rows_of(rearranged(each, "undirected"))) for each in (school, flipped)]
    assert sorted(runs[0].itertuples(index=False)) == sorted(runs[1].itertuples(index=False))


@pytest.mark.parametrize("vary", [False, True])
def test_each_stretch_of_a_long_run_is_like_the_log_and_no_copy(mails, vary):
    model = fgm.fit_log(log_of(mails), links="directed", rate="day", vary=vary)
    first = mails["time"][0]
    span = mails["time"].max() + 1 - first
    run = rows_of(model.sample(duration=10 * span, rng=1))
    assert (run["time"] % DAY < 7 * 3600).mean() < 0.02
    stretches = [
        rows.assign(time=rows["time"] - number * span)
        for number, rows in run.groupby((run["time"] - first) // span)
    ]
    counts = np.array([len(rows) for rows in stretches]) / len(mails)
    assert counts == pytest.approx(np.ones(10), abs=0.1)
    assert (counts.std() > 0.005) == vary
    assert share_copied(stretches[9], stretches[8]) < 0.01
    found = fgm.compare(log_of(mails), log_of(stretches[9]), links="directed", rng=0)
    # A stretch with more events rightly spreads an infection faster.
    assert_alike(found, distance=0.05 + abs(counts[9] - 1), factor=1.3)


def test_a_short_log_fills_each_day_of_a_cycle_alike(school):
    two_days = school[school["time"] < 2 * DAY]  # Its span of 34 hours may hold one day or two.
    model = fgm.fit_log(log_of(two_days), links="undirected", rate="day", fold=True, vary=False)
    days = np.bincount(model.sample(duration=20 * DAY, rng=1).times // DAY)[1:20]
    assert days == pytest.approx(np.full(19, len(two_days) / 2), rel=0.2)


@pytest.mark.parametrize("factor", [0.2, 3])
def test_another_mean_rate_has_more_or_fewer_contacts_of_the_real_length(school, factor):
    """The first day is much the busiest, and a slow run gets no further than that."""
    fading = school[(school["time"] < DAY) | (school["i"] % 3 == 0)]
    model = fgm.fit_log(log_of(fading), links="undirected", rate=None, vary=False)
    mean_rate = factor * len(fading) / (6 * DAY)
    run = rows_of(model.sample(duration=6 * DAY, mean_rate=mean_rate, rng=1))
    assert len(run) == pytest.approx(factor * len(fading), rel=0.05)

    def share_that_goes_on(rows):
        return (rows.groupby(ENDS)["time"].diff() == TICK).mean()

    real = share_that_goes_on(fading[: len(run)])
    assert share_that_goes_on(run) == pytest.approx(real, abs=0.03)


def test_a_rate_on_top_is_a_lockdown(mails):
    model = fgm.fit_log(log_of(mails), links="directed", rate="day", vary=False)
    lockdown = fgm.Rate([0, 28 * DAY, 140 * DAY], [1, 0.25])
    times = model.sample(duration=140 * DAY, rate=lockdown, rng=1).times - mails["time"][0]
    counts = np.bincount(times >= 28 * DAY)
    assert counts == pytest.approx([len(mails), len(mails)], rel=0.05)


def test_a_saved_or_pickled_model_draws_the_same(mails, tmp_path):
    model = fgm.fit_log(log_of(mails[:2000]), links="directed")
    model.save(tmp_path / "model.fgm")
    run = model.sample(duration="20d", rng=1).to_pandas()
    for again in fgm.load_model(tmp_path / "model.fgm"), pickle.loads(pickle.dumps(model)):
        assert again.sample(duration="20d", rng=1).to_pandas().equals(run)
    assert "real ones" in str(model)


def test_memory_does_not_grow_with_the_duration(school):
    model = fgm.fit_log(log_of(school[:2000]), links="undirected", rate=None)
    peaks = []
    for days in 5, 50:
        tracemalloc.start()
        for _ in model.chunks(duration=days * DAY, rng=1):
            pass
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize("n", [0, 1, 700, 7000])
def test_a_number_of_events(mails, n):
    model = fgm.fit_log(log_of(mails[:1000]), links="directed", rate=None)
    assert {len(model.sample(n=n, rng=seed).to_network()) for seed in range(5)} == {n}


def test_carried_cells_stay_with_their_pair(mails):
    frame = mails[:1000].assign(code=lambda rows: 100 * rows["i"] + rows["j"])
    model = fgm.fit_log(frame, time="time", by=ENDS, carry="code", links="directed")
    run = model.sample(rng=1).to_pandas().astype(int)
    assert (run["code"] == 100 * run["i"] + run["j"]).all()


def random_rows(pairs, count):
    rng = np.random.default_rng(3)
    chosen = np.array(pairs)[rng.integers(len(pairs), size=count)]
    return np.c_[rng.integers(50 * count, size=count), chosen].tolist()


COMPLETE = list(itertools.combinations(range(8), 2))
ODD_NETWORKS = {
    "two events": lambda: [(0, 1, 2), (90, 2, 3)],
    "one link": lambda: random_rows([(1, 2)], 500),
    "only loops": lambda: random_rows([(1, 1), (2, 2)], 500),
    "no triangle": lambda: random_rows([(k, (k + 1) % 20) for k in range(20)], 1000),
    "two modes": lambda: random_rows(list(itertools.product(range(9), range(10, 15))), 1000),
    "complete": lambda: random_rows(COMPLETE, 1000),
    "never silent": lambda: [(time, *pair) for time in range(100) for pair in COMPLETE],
    "hub": lambda: random_rows([(0, k) for k in range(1, 5000)], 5000),
    "one mail to all": lambda: [(5, 0, k) for k in range(1, 5000)] + random_rows(COMPLETE, 50),
}


@pytest.mark.parametrize("links", ["directed", "undirected"])
@pytest.mark.parametrize("name", ODD_NETWORKS)
def test_odd_networks(name, links):
    real = frame_of(ODD_NETWORKS[name]()).drop_duplicates()
    model = fgm.fit_log(log_of(real), links=links, rate=None, vary=False)
    span = np.ptp(real["time"]) + np.gcd.reduce(np.diff(real["time"]))
    made = rows_of(model.sample(duration=3 * span, rng=1))
    assert not unordered(made).duplicated().any()
    assert set(made[ENDS].itertuples(index=False)) == set(real[ENDS].itertuples(index=False))
    assert len(made) == pytest.approx(3 * len(real), rel=0.05)


def test_merged_ties_leave_one_row_for_a_pair_and_a_time():
    rows = [(time, *pair) for time in range(0, 9000, 90) for pair in [(1, 2), (1, 2), (2, 1)]]
    for links, count in ("directed", 200), ("undirected", 100):
        model = fgm.fit_log(
            log_of(frame_of(rows)), links=links, ties="merge", rate=None, vary=False
        )
        assert len(model.sample(rng=1)) == count


def test_what_links_cannot_do(mails):
    log = log_of(mails[:300])
    with pytest.raises(ValueError, match="two columns"):
        fgm.fit_log(mails, time="time", by="i", links="directed")
    with pytest.raises(ValueError, match="undirected"):
        fgm.fit_log(log, links="both")
    with pytest.raises(ValueError, match="takes no lags="):
        fgm.fit_log(log, links="directed", lags=2)
    with pytest.raises(ValueError, match="two different times"):
        fgm.fit_log(log_of(frame_of([(5, 1, 2), (5, 2, 3)])), links="directed")
    model = fgm.fit_log(log, links="directed", rate=None)
    with pytest.raises(ValueError, match=r"room for .* times; speed="):
        model.sample(mean_rate=5)
    with pytest.raises(ValueError, match="exact n="):
        model.sample(n=10, duration=100)


@pytest.mark.parametrize(
    "damage",
    [
        {"ticks": np.array([0.0, np.nan])},
        {"ticks": np.array([1.0, 0.0])},
        {"pairs": np.array([0, 2])},
        {"senders": np.array([-1, 0])},
        {"receivers": np.array([1, 2**40])},
        {"receivers": np.array([1])},
    ],
)
def test_damaged_contacts_never_reach_the_kernel(damage):
    ends = np.array([0, 1])
    contacts = RealContacts(np.array([0.0, 9.0]), ends, ends, ends + 1, directed=True)
    with pytest.raises(ValueError, match="does not hold"):
        replace(contacts, **damage)


def test_columns_with_the_same_ids_get_a_hint(school, mails):
    named = mails.assign(i="p" + mails["i"].astype(str), j="p" + mails["j"].astype(str))
    for frame in school, mails, named:
        with pytest.warns(fgm.FgmWarning, match='links="directed"'):
            fgm.fit_log(log_of(frame[:3000]), rate=None)


def test_users_and_items_get_no_hint():
    numbered = frame_of(random_rows(list(itertools.product(range(80), range(50))), 2000))
    named = numbered.assign(j="item" + numbered["j"].astype(str))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for frame in numbered, named:
            fgm.fit_log(log_of(frame), rate=None)


def test_a_log_as_a_temporal_network():
    times = pd.to_datetime(["1970-01-02 00:00:00.5", "1970-01-01 00:01:00.0"])
    network = log_of(frame_of({"time": times, "i": [7, 10], "j": [-2, 7]})).to_network()
    assert network.to_pandas().to_numpy().tolist() == [[10, 7, 60], [7, -2, DAY + 0.5]]
    padded = log_of(frame_of([(1, "07", "7"), (2, "7", "8")])).to_network()
    assert padded.source.tolist() == ["07", "7"]
    with pytest.raises(ValueError, match="two columns"):
        fgm.read_events(frame_of([(1, 2, 3)]), time="time").to_network()


@pytest.mark.parametrize(
    ("name", "time", "by", "links"),
    [
        ("contacts_sociopatterns_hospital.dat.gz", 1, [2, 3], "undirected"),
        ("contacts_sociopatterns_workplace_2015.dat.gz", 1, [2, 3], "undirected"),
        ("sms_copenhagen.csv.gz", 3, [1, 2], "directed"),
    ],
)
def test_real_networks(real_data, name, time, by, links):
    log = fgm.read_events(real_data / name, time=time, by=by)
    made = fgm.fit_log(log, links=links, rate="log", vary=False).sample(rng=1)
    assert_alike(fgm.compare(log, made, links=links, rng=0), distance=0.02, factor=1.15)
    assert share_copied(rows_of(made), rows_of(log)) < 0.05
