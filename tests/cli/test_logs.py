"""The surrogate command."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import SIGMAS, pearson

import fgm
from fgm._surrogates import likeness
from fgm._surrogates.intervals import sequences

MILLISECONDS = fgm.generate(stats.geom(1e-3), 0.5, 3000, copula="gaussian", rng=1).astype(int)
SECONDS = MILLISECONDS / 1000
TIMES = np.datetime64("2024-03-01T00:00:00.000") + np.append(0, MILLISECONDS.cumsum())


@pytest.fixture(autouse=True)
def _log(command):
    users = np.resize(["007", "=1+1"], TIMES.size)
    rows = [f"{time}Z,{user}" for time, user in zip(TIMES, users, strict=True)]
    Path("log.csv").write_text("\n".join(["Time,user", *rows]))


def test_a_surrogate_has_the_timestamps_values_and_memory_of_the_log(command):
    outcome = command("surrogate log.csv -o new.csv -n 50000 --seed 1")
    assert Path("new.csv").read_text().startswith("Time\n2024-03-01T00:00:00.000Z\n")
    iets = fgm.read_events("new.csv").intervals()
    assert iets.size == 50_000
    assert set(iets) <= set(SECONDS)
    error = np.std([pearson(part) for part in iets.reshape(25, -1)]) / 5
    assert abs(pearson(iets) - pearson(SECONDS)) < SIGMAS * error < 0.05
    table = {name: values for name, *values in map(str.split, outcome.out.splitlines())}
    assert table["memory"] == [f"{pearson(SECONDS):.6g}", f"{pearson(iets):.6g}"]
    assert command("surrogate log.csv -n 50000 --seed 1").out == Path("new.csv").read_text()


@pytest.mark.parametrize("name", ["new.csv.gz", "new.npy"])
def test_shuffling_keeps_the_very_same_intervals(command, name):
    command(f"surrogate log.csv -o {name} --method shuffle --seed 1")
    log = fgm.read_events(name)
    assert (log.times[0], log.times[-1]) == (TIMES[0], TIMES[-1])
    assert sorted(log.intervals()) == sorted(SECONDS)
    assert abs(np.corrcoef(log.intervals(), SECONDS)[0, 1]) < 0.2
    assert pearson(log.intervals()) == pytest.approx(pearson(SECONDS), abs=1e-3)


def test_a_surrogate_of_a_given_duration(command):
    command("surrogate log.csv -o new.csv --duration 86400 --distribution exponential --seed 1")
    assert 86400 - 30 < fgm.read_events("new.csv").intervals().sum() < 86401


def test_ids_stay_text_in_a_spreadsheet(command):
    command("surrogate log.csv --by user -o new.csv --seed 1")
    rows = Path("new.csv").read_text().splitlines()
    assert {row.split(",")[1] for row in rows} == {"user", "'007", "'=1+1"}
    groups = fgm.read_events("new.csv", by="user").groups
    assert {key: len(group) for key, group in groups.items()} == {"007": 1501, "=1+1": 1500}


def test_short_groups_are_kept_and_counted(command):
    with open("log.csv", "a") as file:
        file.write(
            "\n2024-03-01T00:00:01Z,pair\n2024-03-01T00:00:09Z,pair\n2024-03-01T00:00:05Z,one"
        )
    outcome = command("surrogate log.csv --by user -o new.csv --seed 1")
    assert "Fitted 2 of 4 groups" in outcome.err
    assert "2 have under 20 intervals" in outcome.err
    groups = fgm.read_events("new.csv", by="user").groups
    assert (groups["pair"].intervals().tolist(), len(groups["one"])) == ([8], 1)


def test_a_hint_where_m_hides_the_dependence(command):
    process = fgm.Process(fgm.PowerLaw(1.5), rank_memory=0.5, copula="gaussian")
    np.save("heavy.npy", process.sample(5000, rng=1))
    line = "surrogate heavy.npy --intervals -o new.npy --seed 1"
    assert "--match rank" in command(line).err
    assert "--match rank" not in command(f"{line} --match rank").err
    assert fgm.rank_memory(np.load("new.npy")) == pytest.approx(0.5, abs=SIGMAS * 0.02)


def test_a_hint_where_one_lag_misses_the_bursts(command):
    rng = np.random.default_rng(1)
    np.save("slow.npy", rng.exponential(np.repeat(rng.lognormal(0, 1, 60), 200)))
    line = "surrogate slow.npy --intervals -o new.npy --seed 1"
    assert all(word in command(line).err for word in ("queue", "too low", "--match bursts"))
    assert "too low" not in command(f"{line} --match bursts").err


def test_a_trace_for_a_load_tester(command):
    rows = [
        {"at": f"{time}Z", "size": k, "ids": [k, {"a": None}], "other": 0}
        for k, time in enumerate(TIMES)
    ]
    Path("log.jsonl").write_text("\n".join(map(json.dumps, rows)))
    line = "surrogate log.jsonl --match bursts --speed 0.25 --timestamps ms -o trace.jsonl --seed 1"
    assert "not anonymised" in command(line, "--carry", "size=input_length,ids").err
    trace = list(map(json.loads, Path("trace.jsonl").read_text().splitlines()))
    assert trace[0] == {"timestamp": 0, "input_length": 0, "ids": [0, {"a": None}]}
    sources = np.array([row["input_length"] for row in trace])
    assert sources.tolist() != sorted(sources) == list(range(TIMES.size))
    assert [row["ids"] for row in trace] == [rows[k]["ids"] for k in sources]
    steps = np.diff([row["timestamp"] for row in trace])
    assert steps.tolist() == (4 * MILLISECONDS[sources[1:] - 1]).tolist()


def test_the_command_writes_what_the_function_gives(command):
    command("surrogate log.csv --by user --rate log --match bursts --speed 2 -o new.csv --seed 1")
    fgm.surrogate("log.csv", by="user", rate="log", match="bursts", speed=2, rng=1).write("own.csv")
    assert Path("new.csv").read_text() == Path("own.csv").read_text()


def test_memory_does_not_grow_with_the_duration(command, monkeypatch):
    monkeypatch.setattr(sequences, "PIECE", 4096)
    monkeypatch.setattr(likeness, "MOST_EVENTS", 4096)

    def peak(duration):
        tracemalloc.start()
        command(f"surrogate log.csv --duration {duration} -o new.npy --seed 1")
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    command("surrogate log.csv -o new.npy")  # Loads the modules.
    assert peak(5e5) < peak(2e4) + 1e6  # The further times alone would take 3.8 MB.


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("surrogate log.csv -o log.csv", "is the input file"),
        ("surrogate log.csv --method shuffle -n 5", "takes no -n"),
        ("surrogate log.csv --carry user=", "COL=NAME"),
        ("surrogate log.csv --carry user,user=b", "twice"),
        ("surrogate log.csv --carry absent", "absent"),
        ("surrogate log.csv --carry user=timestamp --timestamps s -o new.csv", "two columns"),
        ("surrogate log.csv --rate day", "less than one period"),
        ("surrogate log.csv --copula fgm", "'gaussian'"),
        ("surrogate log.csv -n 1e15 -o new.csv", "disk"),
    ],
)
def test_refusals(command, line, cause):
    before = Path("log.csv").read_bytes()
    command(line).assert_refused(cause)
    assert [path.read_bytes() for path in Path().iterdir()] == [before]
