import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import pearson, self_exciting

import fgm

IETS = self_exciting(4000, seed=4)


@pytest.fixture
def logs(command):
    np.savetxt("real.txt", IETS.cumsum())
    np.savetxt("shuffled.txt", np.random.default_rng(1).permutation(IETS).cumsum())


def test_table_json_and_picture(command, logs):
    outcome = command("compare real.txt shuffled.txt --plot both.png")
    assert outcome.status == 0
    assert outcome.out.splitlines()[-1].split()[0] == "queue"
    assert outcome.out.endswith("too low\n")
    assert Path("both.png").read_bytes().startswith(b"\x89PNG")
    found = json.loads(command("compare real.txt shuffled.txt --json").out)
    assert found["memory"]["data"] == pytest.approx(pearson(IETS[1:]))
    assert found["distribution"]["verdict"] == "close"


def test_a_surrogate_needs_none_of_its_logs_spelling(command):
    times = pd.Timestamp("2024-03-01") + pd.to_timedelta((600 * IETS.cumsum()).round(), "s")
    pd.DataFrame({"at": times.strftime("%Hh%Mm%S %d|%m|%Y")}).to_csv("real.csv", index=False)
    spelling = "--format", "%Hh%Mm%S %d|%m|%Y"
    assert command("surrogate real.csv --match bursts --seed 1 -o made.csv", *spelling).status == 0
    outcome = command("compare real.csv made.csv --json", *spelling)
    assert json.loads(outcome.out)["distribution"]["other"] == 0


def test_by_adds_the_figures_of_a_network(command):
    rows = np.c_[(100 * IETS.cumsum()).round(), np.random.default_rng(1).integers(0, 5, (4000, 2))]
    np.savetxt("contacts.txt", rows, "%d", header="time i j", comments="")
    found = json.loads(command("compare contacts.txt contacts.txt --by i,j --json").out)["groups"]
    assert (found["events"], found["identical"], found["link_iet_ks"]) == (1, 1, 0)
    assert "si_real" in command("compare contacts.txt contacts.txt --by i,j").out


def test_refusals(command, logs):
    Path("short.txt").write_text("time\n1\n5\n")
    command("compare real.txt short.txt").assert_refused("short.txt has too few events")
    command("compare - -").assert_refused("only one")
    command("compare real.txt shuffled.txt --plot shuffled.txt").assert_refused("input file")


def test_a_surrogate_of_a_log_in_milliseconds(command):
    pd.DataFrame({"timestamp_ms": (1e4 * IETS.cumsum()).astype(int)}).to_csv(
        "real.csv", index=False
    )
    assert command("surrogate real.csv --unit ms --method shuffle --seed 1 -o out.csv").status == 0
    outcome = command("compare real.csv out.csv --unit ms --json")
    assert json.loads(outcome.out)["distribution"]["other"] == 0
    assert "out.csv already counts seconds" in outcome.err
    for flags, ratio in [("--real-unit ms --other-unit s", 1), ("--unit ms --other-unit ms", 1000)]:
        outcome = command(f"compare real.csv out.csv --json {flags}")
        assert json.loads(outcome.out)["rate"]["ratio"] == pytest.approx(ratio)
        assert "already counts" not in outcome.err


def test_flags_for_one_file_take_the_place_of_those_for_both(command):
    columns = {"gap": IETS[:300], "who": np.arange(300) % 3, "t": IETS[:300].cumsum()}
    pd.DataFrame(columns).to_csv("a.csv", index=False)
    pd.DataFrame(columns).rename(columns={"who": "user"}).to_csv("b.csv", index=False)
    outcome = command("compare a.csv b.csv --time t --by who --other-by user --no-carry --json")
    assert json.loads(outcome.out)["id_gaps"]["other"] == 0
    line = "compare a.csv b.csv --time t --real-time gap --real-intervals --json"
    assert json.loads(command(line).out)["rate"]["data"] == pytest.approx(1 / IETS[:300].mean())


def test_columns_and_links(command):
    log = fgm.example_log()[:1000]
    log.to_csv("a.csv", index=False)
    log.rename(columns={"size": "bytes"}).to_csv("b.csv", index=False)

    def rows(flags):
        return set(json.loads(command(f"compare {flags} --by sender,receiver --json").out))

    assert {"size.queue", "answered", "triangles"} <= rows("a.csv a.csv --plot net.png")
    assert Path("net.png").stat().st_size > 10_000
    assert not {"size.queue", "answered"} & rows("a.csv a.csv --no-carry --links undirected")
    assert "bytes.queue" in rows("a.csv b.csv --carry size=bytes")
    command("compare a.csv a.csv --links directed").assert_refused("--links needs two id columns")


def test_a_model_file_and_its_unit(command):
    pd.DataFrame({"t": (1e4 * IETS[:600].cumsum()).astype(int)}).to_csv("real.csv", index=False)
    assert command("fit real.csv --unit ms --no-vary -o real.fgm").status == 0
    for flags in ("--unit ms", ""):
        found = json.loads(command(f"compare real.csv real.fgm --json {flags}").out)
        assert found["rate"]["data"] == pytest.approx(0.1 / IETS[1:600].mean(), rel=0.001)
        assert found["rate"]["verdict"] == "close"
    command("compare real.fgm real.csv").assert_refused("give the log first")
