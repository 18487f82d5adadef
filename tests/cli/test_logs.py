"""The describe and surrogate commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import stats
from support import SIGMAS, pearson

import fgm

MILLISECONDS = fgm.generate(stats.geom(1e-3), 0.5, 3000, copula="gaussian", rng=1).astype(int)
SECONDS = MILLISECONDS / 1000
TIMES = np.datetime64("2024-03-01T00:00:00.000") + np.append(0, MILLISECONDS.cumsum())


@pytest.fixture(autouse=True)
def _log(command):
    users = np.resize(["007", "=1+1"], TIMES.size)
    rows = [f"{time}Z,{user}" for time, user in zip(TIMES, users, strict=True)]
    Path("log.csv").write_text("\n".join(["Time,user", *rows]))


def test_describe_as_json_and_as_a_table(command):
    mean, deviation = SECONDS.mean(), SECONDS.std()
    contrasts = np.diff(SECONDS) / (SECONDS[1:] + SECONDS[:-1])
    expected = {
        "n_intervals": 3000,
        "mean": pytest.approx(mean),
        "burstiness": pytest.approx((deviation - mean) / (deviation + mean)),
        "memory": pytest.approx(pearson(SECONDS)),
        "rank_memory": pytest.approx(stats.spearmanr(SECONDS[:-1], SECONDS[1:]).statistic),
        "local_variation": pytest.approx(3 * np.mean(contrasts**2)),
        "ties": 0,
        "copulas": ["gaussian"],
    }
    outcome = command("describe log.csv --json")
    assert json.loads(outcome.out) == expected
    assert "column 'Time'" in outcome.err
    table = dict(map(str.split, command("describe log.csv").out.splitlines()))
    assert list(table) == list(expected)
    assert table["memory"] == f"{pearson(SECONDS):.6g}"


def test_describe_by_id(command):
    groups = json.loads(command("describe log.csv --by user --json").out)["groups"]
    assert [group["id"] for group in groups] == ["007", "=1+1"]
    assert groups[0]["memory"] == pytest.approx(pearson(SECONDS[::2] + SECONDS[1::2]))
    rows = command("describe log.csv --by user").out.splitlines()
    assert [row.split()[0] for row in rows] == ["id", "(pooled)", "007", "=1+1"]


def test_ties_and_undefined_measures(command):
    Path("even").write_text("time\n0\n5\n5\n10\n15\n")
    assert json.loads(command("describe even --json").out)["ties"] == 0.25
    outcome = command("describe even --json --ties merge")
    assert json.loads(outcome.out)["memory"] is None
    assert "constant" in outcome.err


def test_the_picture(command):
    assert command("describe log.csv --plot picture.png").status == 0
    assert imread("picture.png")[..., :3].std() > 0.05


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


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("describe absent.csv", "absent.csv: No such file"),
        ("describe log.csv --time absent", "absent"),
        ("describe log.csv --plot log.csv", "is the input file"),
        ("describe log.csv --plot picture.doc", "not supported"),
        ("surrogate log.csv -o log.csv", "is the input file"),
        ("surrogate log.csv --method shuffle -n 5", "takes no -n"),
        ("surrogate log.csv --copula fgm", "'gaussian'"),
        ("surrogate log.csv --by user -o new.npy", "cannot hold the ids"),
        ("surrogate log.csv -o new.jsonl", "not as JSON"),
        ("surrogate log.csv -n 1e15", "memory"),
    ],
)
def test_refusals(command, line, cause):
    before = Path("log.csv").read_bytes()
    command(line).assert_refused(cause)
    assert [path.read_bytes() for path in Path().iterdir()] == [before]
