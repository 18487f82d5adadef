"""The commands fit and sample."""

import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fgm


@pytest.fixture(autouse=True)
def fitted(command):
    fgm.example_log().to_csv("log.csv", index=False)
    return command("fit log.csv -o model.fgm")


def test_fit_prints_the_model(fitted):
    assert fitted.status == 0
    assert fitted.out == f"{fgm.fit_log('log.csv')}\n"
    assert "a daily cycle" in fitted.out


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("-n 1e3 --duration 2h --start 2025-01-06T09", {"n": 1000, "duration": "2h"}),
        ("--duration 90s --mean-rate 5 --start 2025-01-06T09", {"duration": 90, "mean_rate": 5}),
    ],
)
def test_sample_writes_what_python_gives(command, flags, options):
    outcome = command(f"sample model.fgm --seed 1 {flags}")
    run = fgm.fit_log("log.csv").sample(rng=1, start="2025-01-06T09" if flags else None, **options)
    run.write("own.csv")
    assert outcome.out == Path("own.csv").read_text()
    assert f"Wrote {len(run):,} rows" in outcome.err


def test_the_options_of_a_fit_arrive(command):
    command("fit log.csv -o other.fgm --by sender --carry size=bytes --no-vary --rate none")
    run = fgm.load_model("other.fgm").sample(rng=1).to_pandas()
    assert list(run) == ["time", "sender", "bytes"]
    assert sorted(run["sender"]) == sorted(fgm.example_log()["sender"])


def test_several_runs(command):
    command("sample model.fgm --runs 3 -o run{:02}.csv --duration 2d --seed 1 --workers 2")
    runs = fgm.load_model("model.fgm").samples(3, duration="2d", rng=1)
    for number, run in enumerate(runs):
        assert np.array_equal(fgm.read_events(f"run0{number}.csv").times, run.times)


@pytest.mark.parametrize(
    "rows",
    [
        "0,1\n60,1\n60,0\n120,0\n120,1",
        "2025-01-06 10:00:00,1\n2025-01-06 10:01:00,0\n2025-01-06 10:02:00,1",
    ],
)
def test_a_rate_file(command, rows):
    Path("rate.csv").write_text(f"time,level\n{rows}\n")
    line = "sample model.fgm --duration 180 --start 2025-01-06T10 --mean-rate 20 --timestamps s"
    outcome = command(f"{line} --rate rate.csv --seed 1")
    minutes = np.bincount((pd.read_csv(io.StringIO(outcome.out))["timestamp"] // 60).astype(int))
    assert minutes.tolist() == [pytest.approx(1200, rel=0.4), 0, pytest.approx(1200, rel=0.4)]


def test_a_round_trip_in_milliseconds(command):
    times = np.random.default_rng(1).exponential(250, 3000).cumsum().astype(int)
    pd.DataFrame({"timestamp": times}).to_csv("ms.csv", index=False)
    command("surrogate ms.csv --unit ms --match bursts -o seconds.csv --seed 1")
    command("fit ms.csv --unit ms --no-vary -o ms.fgm")
    command("sample ms.fgm -o again.csv --seed 1")
    assert pd.read_csv("seconds.csv")["timestamp"].iloc[-1] == times[-1] / 1000
    assert pd.read_csv("again.csv")["timestamp"].iloc[-1] == times[-1]
    for name in "seconds.csv", "again.csv":
        assert "too" not in command(f"compare ms.csv {name} --unit ms").out


def test_a_long_run_shows_progress(command, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\r 44%" in command("sample model.fgm -n 3e5 -o run.npy").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit log.csv -o log.csv", "is the input file"),
        ("fit log.csv -o -", "standard output"),
        ("fit log.csv -o model.fgm --by sender --lags 2", "takes no --lags"),
        ("fit log.csv -o model.fgm --fold", "--fold needs a period to fold, such as --rate day"),
        ("sample log.csv", "log.csv: this is not a model"),
        ("sample absent.fgm", "absent.fgm: No such file"),
        ("sample model.fgm -o model.fgm", "is the input file"),
        ("sample model.fgm --runs 2 -o run.csv", "run{}.csv"),
        ("sample model.fgm --runs 2 -o run{a}.csv", "run{}.csv"),
        ("sample model.fgm --duration soon", "like 90s"),
        ("sample model.fgm -n 5 --duration 5 --mean-rate 1", "no --mean-rate"),
        ("sample model.fgm -n 1e15 -o run.csv", "disk"),
    ],
)
def test_refusals(command, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    command(line).assert_refused(cause)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
