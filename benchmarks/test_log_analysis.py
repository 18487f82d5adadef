import functools

import numpy as np
import pandas as pd
import pytest

import fgm
from fgm._cli.main import main

N = 10**6


@functools.cache
def write_log(folder, rows):
    steps = fgm.generate(fgm.Exponential(1e6), 0.2, rows, rng=1).astype(np.int64)
    path = folder / f"log_{rows}.csv"
    with path.open("w") as file:
        file.write("time,user\n")
        for times in np.array_split(np.datetime64("2024-01-01", "us") + steps.cumsum(), 20):
            file.write(",someone\n".join(np.datetime_as_string(times).tolist()) + ",someone\n")
    return str(path)


@pytest.mark.laps
@pytest.mark.parametrize("name", ["fgm", "corrcoef"])
def test_memory_coefficient(timed, rng, name):
    iets = rng.exponential(size=N)
    runs = {
        "fgm": lambda: fgm.memory_coefficient(iets),
        "corrcoef": lambda: np.corrcoef(iets[:-1], iets[1:]),
    }
    timed(f"memory {name}", runs[name], N)


@pytest.mark.laps
def test_pandas(timed, sized, tmp_path_factory):
    path = write_log(tmp_path_factory.getbasetemp(), sized(N))
    timed("describe pandas", lambda: pd.to_datetime(pd.read_csv(path)["time"]), N, rounds=2)


def describe(timed, folder, rows, name, rounds):
    path = write_log(folder, rows)
    assert timed(f"describe {name}", lambda: main(["describe", path]), rows, rounds=rounds) == 0


@pytest.mark.laps
def test_describe(timed, sized, tmp_path_factory):
    describe(timed, tmp_path_factory.getbasetemp(), sized(N), "1x", rounds=2)


def test_reading_a_text_log(timed, sized, tmp_path):
    rows = sized(N)
    times = (np.datetime64("2024-03-01", "s") + 7 * np.arange(rows)).tolist()
    lines = (f"{time:%b %d %H:%M:%S} box app[{i % 999}]: job {i}\n" for i, time in enumerate(times))
    (tmp_path / "syslog").write_text("".join(lines))
    log = timed("read text log", lambda: fgm.read_events(tmp_path / "syslog"), rows, rounds=1)
    assert len(log) == rows


def test_describe_a_long_log(timed, sized, tmp_path_factory):
    describe(timed, tmp_path_factory.getbasetemp(), sized(10 * N), "10x", rounds=1)
