"""Each load tester gets the fields, types and unit that its source reads, and its command."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from made_up_traces import conversations, hit_rate

import fgm
from fgm._cli.main import main

READING = {"time": "timestamp", "unit": "ms"}
LENGTHS = ["input_length", "output_length"]


@pytest.fixture(scope="module")
def trace():
    return pd.DataFrame(conversations(100, seconds=600, seed=1, typical_pause=10))


@pytest.fixture
def replay(tmp_path, capsys):
    def sample(log, tool, *flags, **fitting):
        """The rows that `fgm sample` writes, and the words of the command that it prints."""
        fgm.fit_log(log, vary=False, **READING, **fitting).save(tmp_path / "log.fgm")
        path = tmp_path / "my trace.jsonl"
        main(["sample", str(tmp_path / "log.fgm"), "--for", tool, "-o", str(path), *flags])
        command = shlex.split(capsys.readouterr().out)
        assert any(str(path) in word for word in command)
        return [json.loads(line) for line in path.read_text().splitlines()], command

    return sample


def after(command, flag):
    return command[command.index(flag) + 1]


@pytest.mark.parametrize(
    ("tool", "time_type", "per_second", "block"),
    [
        ("aiperf", int, 1000, 512),
        ("guidellm", float, 1, 512),
        ("vllm", float, 1, 512),
        ("sglang", int, 1000, 128),
    ],
)
def test_fields_types_and_units(replay, trace, tool, time_type, per_second, block):
    rows, _ = replay(trace, tool, carry=[*LENGTHS, "turn"], prefixes="hash_ids")
    types = {"timestamp": time_type, "input_length": int, "output_length": int, "hash_ids": list}
    assert all({name: type(cell) for name, cell in row.items()} == types for row in rows)
    assert rows[-1]["timestamp"] / per_second == pytest.approx(np.ptp(trace["timestamp"]) / 1000)
    assert [row["input_length"] for row in rows] == trace["input_length"].tolist()
    assert all(len(row["hash_ids"]) == -(-row["input_length"] // block) for row in rows)
    made = hit_rate(row["hash_ids"] for row in rows)
    assert made == pytest.approx(hit_rate(trace["hash_ids"]), abs=0 if block == 512 else 0.03)


@pytest.mark.parametrize("tool", ["vllm", "sglang"])
def test_tools_that_need_ids_get_distinct_ones_and_every_row(replay, trace, tool):
    log = trace.rename(columns={"input_length": "ContextTokens", "output_length": "out_tokens"})
    rows, command = replay(log, tool, "-n", "250", carry=["ContextTokens", "out_tokens"])
    assert after(command, "--num-prompts") == "250"
    assert all(row["hash_ids"] for row in rows)
    assert hit_rate(row["hash_ids"] for row in rows) == 0


def test_guidellms_kind_follows_the_ids(replay, trace):
    _, command = replay(trace, "guidellm", carry=LENGTHS)
    assert json.loads(after(command, "--data"))["kind"] == "trace_synthetic"
    rows, command = replay(trace, "guidellm", "--prefix-hits", "0.4", carry=LENGTHS)
    assert json.loads(after(command, "--data"))["kind"] == "mooncake"
    assert hit_rate(row["hash_ids"] for row in rows) == pytest.approx(0.4, abs=0.005)


def test_the_logs_own_block_is_found_and_a_last_id_added(replay, trace):
    log = trace.assign(hash_ids=[list(range(length // 16)) for length in trace["input_length"]])
    rows, command = replay(log, "vllm", carry=LENGTHS, prefixes="hash_ids")
    assert after(command, "--timed-trace-chunk-hash-size") == "16"
    assert all(len(row["hash_ids"]) == -(-row["input_length"] // 16) for row in rows)


def test_aiperf_adds_up_a_session_to_the_logs_own_lengths(replay, trace):
    rows, _ = replay(trace, "aiperf", carry=LENGTHS, sessions="session")
    contexts = {}
    prompts = []
    for row in rows:
        assert isinstance(row["session_id"], str)
        prompts.append(contexts.get(row["session_id"], 0) + row["input_length"])
        contexts[row["session_id"]] = prompts[-1] + row["output_length"]
    assert sorted(prompts) == sorted(trace["input_length"])


@pytest.mark.parametrize(
    ("change", "fitting", "words"),
    [
        ({"output_length": 0}, READING, "those requests get 1 token"),
        ({"input_length": 99}, {**READING, "sessions": "session"}, "longer prompts"),
        ({"input_length": 99}, {**READING, "prefixes": "hash_ids"}, "no size of block"),
        ({}, {"time": "timestamp"}, 'unit="ms"'),
    ],
)
def test_doubts(trace, change, fitting, words):
    model = fgm.fit_log(trace.assign(**change), carry=LENGTHS, **fitting)
    with pytest.warns(fgm.FgmWarning, match=words):
        run = model.sample(tool="aiperf", rng=1)
    assert run.to_pandas()[LENGTHS].min().min() >= 1
    assert run.notes[-1].startswith("aiperf profile")


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"input_length": 1.5}, {}, "must count tokens, but holds 1.5"),
        ({"input_length": "long"}, {}, "does not hold numbers"),
        ({}, {"timestamps": "s"}, 'takes timestamps="ms"'),
        ({}, {"tool": "k6"}, "tool must be one of"),
    ],
)
def test_refusals(trace, change, options, words):
    model = fgm.fit_log(trace.assign(**change), carry=LENGTHS, **READING)
    with pytest.raises(ValueError, match=words):
        model.sample(**{"tool": "aiperf"} | options)


def test_standard_output_gets_the_trace_alone_and_other_formats_are_refused(
    trace, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    trace.to_json("log.jsonl", orient="records", lines=True)
    main(["fit", "log.jsonl", "--unit", "ms", "--prefixes", "hash_ids", "-o", "log.fgm"])
    capsys.readouterr()
    main(["sample", "log.fgm", "--for", "vllm", "-n", "3"])
    printed = capsys.readouterr()
    assert [json.loads(line)["input_length"] for line in printed.out.splitlines()] == list(
        trace["input_length"][:3]
    )
    assert "--timed-trace-chunk-hash-size 512" in printed.err
    assert main(["sample", "log.fgm", "--for", "vllm", "-o", "trace.csv"])
    assert "end trace.csv in .jsonl" in capsys.readouterr().err
