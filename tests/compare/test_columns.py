"""The rows for carried columns."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fgm

N = 2000
RNG = np.random.default_rng(1)
IETS = RNG.exponential(1, N)
SIZES = fgm.Process(stats.lognorm(1), rank_memory=0.95, copula="gaussian").sample(N, rng=1)
REAL = pd.DataFrame({"time": IETS.cumsum(), "size": SIZES})


def queue_by_simulation(frame, load):
    time_per_size = load * np.diff(frame["time"]).mean() / frame["size"][1:].mean()
    free, spent = -np.inf, []
    for time, size in frame[1:].itertuples(index=False):
        free = max(free, time) + size * time_per_size
        spent.append(free - time)
    return np.quantile(spent, 0.99)


def test_shuffled_sizes_lose_their_memory_and_their_queue():
    made = REAL.assign(size=np.append(SIZES[0], RNG.permutation(SIZES[1:])))
    found = fgm.compare(REAL, made)
    assert found.differing == ["size.memory", "size.queue"]
    queue = found["size.queue"]
    load = int(queue["at"][-3:-1]) / 100
    assert queue["verdict"] == "too low"
    assert queue["data"] == pytest.approx(queue_by_simulation(REAL, load))
    assert queue["other"] == pytest.approx(queue_by_simulation(made, load))
    assert fgm.compare(made, REAL)["size.queue"]["verdict"] == "too high"


def test_a_lost_tie_to_the_intervals():
    tied = REAL.assign(size=np.roll(IETS, -1) + RNG.normal(0, 1, N))
    other = REAL.assign(size=RNG.normal(2, 1, N))
    found = fgm.compare(tied, other)
    assert found["size.tie"]["at"] == "interval after"
    assert found["size.tie"]["data"] == pytest.approx(
        stats.spearmanr(tied["size"][1:-1], IETS[2:])[0]
    )
    distance = stats.ks_2samp(tied["size"][1:], other["size"][1:]).statistic
    assert found["size.distribution"]["other"] == pytest.approx(distance)
    assert found.differing == ["size.distribution", "size.tie"]
    assert "size.queue" not in found  # Some values are negative.


def test_text_is_compared_by_the_share_of_each_value():
    real, made = (
        REAL[["time"]].assign(verb=RNG.choice(["GET", "PUT", "<b>"], N, p=p))
        for p in ([0.7, 0.2, 0.1], [0.4, 0.4, 0.2])
    )
    row = fgm.compare(real, made)["verb.distribution"]
    assert (row["at"], row["verdict"]) == ("share of 'GET'", "too low")
    assert row["data"] == pytest.approx((real["verb"][1:] == "GET").mean())


def test_lists_missing_cells_and_text_files(tmp_path):
    rows = [
        {"time": time, "blocks": [0] * (k % 4), "size": None if k % 5 == 0 else k % 7}
        for k, time in enumerate(REAL["time"][:300])
    ]
    (tmp_path / "a.jsonl").write_text("\n".join(map(json.dumps, rows)))
    frame = pd.DataFrame(rows)
    frame.assign(blocks=frame["blocks"].map(len)).to_csv(
        tmp_path / "b.csv", index=False, na_rep="NA"
    )
    found = fgm.compare(tmp_path / "a.jsonl", tmp_path / "b.csv")
    assert {row["verdict"] for row in found.values()} == {"close"}
    assert {"blocks.queue", "size.queue"} <= set(found)
    filled = fgm.compare(frame, frame.fillna(3), carry="size")
    assert filled["size.distribution"]["other"] == pytest.approx(0.2, abs=0.01)


def test_which_columns_are_compared():
    real = REAL.assign(row=range(N), request=[f"r{k}" for k in RNG.permutation(N)], only=1)
    made = real.drop(columns="only")

    def columns(first=real, second=made, **options):
        return {name.split(".")[0] for name in fgm.compare(first, second, **options) if "." in name}

    assert columns() == {"size"}
    assert "'row', 'request'" in str(fgm.compare(real, made))
    assert "Only the second log has 'only'" in str(fgm.compare(made, real))
    assert columns(carry=[]) == set()
    assert columns(carry="row") == {"row"}
    assert columns(second=made.rename(columns={"size": "bytes"}), carry={"size": "bytes"}) == {
        "bytes"
    }
    assert columns(fgm.read_events(real), fgm.read_events(made)) == set()
    assert columns(fgm.read_events(real), fgm.read_events(made, carry="size")) == {"size"}
    with pytest.raises(ValueError, match="only"):
        columns(carry="only")


def test_a_surrogate_of_a_trace_has_too_short_a_queue_of_tokens(real_data):
    path = real_data / "llm_requests_mooncake_synthetic.jsonl.gz"
    real = fgm.read_events(path, carry="input_length")
    with pytest.warns(fgm.FgmWarning):
        made = fgm.surrogate(real, match="bursts", rng=1)
    assert fgm.compare(real, made)["input_length.queue"]["verdict"] == "too low"
