"""Sessions keep their turns, and block ids their hit rate, in runs of any length."""

import json

import numpy as np
import pandas as pd
import pytest
from made_up_traces import BLOCK, conversations, hit_rate
from scipy.stats import ks_2samp

import fgm

SECONDS = 3000
CACHES = 1000, 3000, np.inf
READING = {"time": "timestamp", "unit": "ms"}

both_kinds = pytest.mark.parametrize("vary", [True, False])
pytestmark = pytest.mark.filterwarnings("ignore:the run has about .* times the log's events")


@pytest.fixture(scope="module")
def trace():
    return pd.DataFrame(conversations(800, seconds=SECONDS, seed=1, typical_pause=20))


def hit_rates(frame):
    return [hit_rate(frame["hash_ids"], size) for size in CACHES]


def pauses(frame):
    return frame.groupby("session")["timestamp"].diff().dropna()


@both_kinds
@pytest.mark.parametrize("lengths", [1, 5])
@pytest.mark.parametrize("sessions", [None, "session"])
def test_hit_rates_hold(trace, vary, lengths, sessions):
    sizes = ["input_length"]
    model = fgm.fit_log(
        trace, carry=sizes, prefixes="hash_ids", sessions=sessions, vary=vary, **READING
    )
    run = model.sample(duration=lengths * SECONDS, rng=1).to_pandas()
    assert hit_rates(run) == pytest.approx(hit_rates(trace), abs=0.03)
    assert (run["hash_ids"].map(len) == -(-run["input_length"] // BLOCK)).all()


def test_hit_rates_on_mooncakes_trace(real_data):
    log = fgm.read_events(
        real_data / "llm_requests_mooncake_synthetic.jsonl.gz", unit="ms", carry="all"
    )
    ids = fgm.fit_log(log, prefixes="hash_ids").sample(rng=1).to_pandas()["hash_ids"]
    assert [hit_rate(ids, 5000), hit_rate(ids)] == pytest.approx([0.279, 0.640], abs=0.03)


@pytest.mark.parametrize(
    "spell",
    [json.dumps, lambda ids: str(np.array(ids)), lambda ids: str([f"b{each}" for each in ids])],
    ids=["json", "numpy", "texts"],
)
def test_ids_from_a_text_file_come_out_as_lists(trace, tmp_path, spell):
    head = trace[:200]
    head.assign(hash_ids=head["hash_ids"].map(spell)).to_csv(tmp_path / "log.csv", index=False)
    model = fgm.fit_log(tmp_path / "log.csv", prefixes="HASH_IDS", vary=False, **READING)
    model.save(tmp_path / "model.fgm")
    ids = fgm.load_model(tmp_path / "model.fgm").sample(rng=1).to_pandas()["hash_ids"]
    assert {type(each) for blocks in ids for each in blocks} == {int}
    assert hit_rate(ids, 300) == hit_rate(head["hash_ids"], 300)


@pytest.mark.parametrize(("column", "option"), [("hash_ids", "prefixes"), ("session", "sessions")])
def test_ids_that_are_only_carried_warn_once_they_repeat(trace, column, option):
    model = fgm.fit_log(trace, carry=column, **READING)
    assert len(model.sample(n=len(trace), rng=1)) == len(trace)
    with pytest.warns(fgm.FgmWarning, match=f'{option}="{column}"'):
        model.sample(n=2 * len(trace), rng=1)


@pytest.mark.parametrize("share", [0, 0.2, 0.7])
def test_made_ids_hit_as_asked(trace, share):
    model = fgm.fit_log(trace, carry={"input_length": "ContextTokens"}, **READING)
    run = model.sample(prefix_hits=share, rng=1).to_pandas()
    assert hit_rates(run)[1:] == pytest.approx([share] * 2, abs=0.01)
    assert run.drop(columns="hash_ids").equals(model.sample(rng=1).to_pandas())
    # An id stands for one block: of one length, after one other.
    meanings = {}
    for ids, length in zip(run["hash_ids"], run["ContextTokens"], strict=True):
        assert len(ids) == -(-length // BLOCK)
        for place, block in enumerate(ids):
            meaning = ids[:place][-1:], min(length - place * BLOCK, BLOCK)
            assert meanings.setdefault(block, meaning) == meaning


def test_a_run_too_short_for_its_hit_rate_warns(trace):
    model = fgm.fit_log(trace, carry="input_length", **READING)
    with pytest.warns(fgm.FgmWarning, match="only 0.00 of the blocks hit"):
        model.sample(n=1, prefix_hits=0.5, rng=1)


@pytest.mark.parametrize(
    ("fitting", "sampling", "words"),
    [
        ({"prefixes": "turn"}, {}, "needs a list of block ids"),
        ({"prefixes": "blocks"}, {}, "must name a column"),
        ({"sessions": "timestamp"}, {}, "must name a column"),
        ({"sessions": "session", "ties": "merge"}, {}, "keeps every turn"),
        ({"sessions": "session"}, {"n": 100, "duration": 50}, "cannot fit an exact n="),
        ({"prefixes": "hash_ids"}, {"prefix_hits": 0.4}, "without block ids"),
        ({"carry": "turn"}, {"prefix_hits": 0.4}, "input length in tokens"),
        ({"carry": "input_length"}, {"prefix_hits": 40}, "below 1"),
        ({"carry": "input_length"}, {"prefix_hits": 0.99}, "out of reach"),
    ],
)
def test_refusals(trace, fitting, sampling, words):
    with pytest.raises(ValueError, match=words):
        fgm.fit_log(trace[:200], **fitting, **READING).sample(**sampling)


@pytest.mark.parametrize("fitting", [{}, {"vary": False}, {"match": "rank"}])
def test_sessions_are_new_whole_and_as_frequent(trace, fitting):
    model = fgm.fit_log(trace, carry="turn", sessions="session", **fitting, **READING)
    runs = [run.to_pandas() for run in model.samples(5, duration=2 * SECONDS, rng=1)]
    assert np.mean([run["session"].nunique() for run in runs]) == pytest.approx(1600, rel=0.1)
    run = runs[0]
    assert run["timestamp"].is_monotonic_increasing
    assert run["timestamp"].max() < 2000 * SECONDS + trace["timestamp"][0]
    assert (run["turn"] == run.groupby("session").cumcount() + 1).all()
    assert not set(run["session"]) & set(trace["session"])
    assert ks_2samp(pauses(run), pauses(trace)).statistic < 0.03
    starts = [frame["timestamp"][frame["turn"] == 1].diff().dropna() for frame in (run, trace)]
    assert ks_2samp(*starts).statistic < 0.06  # Poisson starts would be 0.15 off.


def test_a_higher_rate_starts_more_sessions_but_keeps_their_pauses(trace):
    model = fgm.fit_log(trace, carry="turn", sessions="session", **READING)
    runs = model.samples(5, duration=200, mean_rate=50, rng=1)
    assert np.mean(list(map(len, runs))) == pytest.approx(10_000, rel=0.08)
    run = runs[0].to_pandas()
    early = run["session"] < run["session"].quantile(0.2)
    assert pauses(run[early]).median() == pytest.approx(pauses(trace).median(), rel=0.15)


def test_a_rearrangement_has_every_turn(trace):
    model = fgm.fit_log(trace, carry="turn", sessions="session", vary=False, **READING)
    assert sorted(pauses(model.sample(rng=1).to_pandas())) == sorted(pauses(trace))


def test_sessions_go_on_from_one_piece_to_the_next(trace):
    named = trace.assign(session="s" + trace["session"].astype(str))
    model = fgm.fit_log(named, carry="turn", sessions="session", **READING)
    pieces = [piece.to_pandas() for piece in model.chunks(n=25_000, rng=1)]
    run = pd.concat(pieces, ignore_index=True)
    assert len(pieces) > 1
    assert len(run) == 25_000
    assert run["timestamp"].is_monotonic_increasing
    assert (run["turn"] == run.groupby("session").cumcount() + 1).all()


def test_chats_keep_their_people_and_their_daily_cycle():
    log = fgm.example_log()
    run = fgm.fit_log(log, by="sender", sessions="chat").sample(rng=1).to_pandas()
    real = set(log.groupby("chat")["sender"].agg(tuple))
    assert np.mean([people in real for people in run.groupby("chat")["sender"].agg(tuple)]) > 0.99
    assert (run["time"].dt.hour < 6).mean() < 0.04


def test_each_id_may_number_its_own_sessions(trace):
    log = trace.assign(user=trace["session"] % 10, session=trace["session"] // 10)
    model = fgm.fit_log(log, by="user", carry="turn", sessions="session", vary=False, **READING)
    run = model.sample(rng=1).to_pandas()
    assert (run["turn"] == run.groupby("session").cumcount() + 1).all()
