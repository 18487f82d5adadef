"""Replays a sample with a load tester, and compares what a mock server saw with the file.

Run it through .ci/replay, or with the tool's own Python and both it and fgm on the PATH.
"""

import argparse
import json
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from replay_server import MODEL, output_length, serving

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))
from made_up_traces import BLOCK, conversations  # noqa: E402

SECONDS = 60
REQUESTS_A_SECOND = 3
PATIENCE = 600  # seconds for a tool to start, replay and report
# The server and the tool share a machine, so a few requests may be late.
MEDIAN_LATENESS = 0.05
WORST_LATENESS = 1.0
# A tool decodes its tokens to text, which may split differently when it is encoded again.
SIZE_ERROR = 0.05
HIT_RATE_ERROR = 0.05
SERVER_BLOCK = 16  # tokens, as in vLLM's cache
# Left to itself, AIPerf also asks other local ports for metrics.
EXTRA_FLAGS = {
    "aiperf": ["--no-gpu-telemetry", "--no-server-metrics", "--ui", "none"],
    "guidellm": ["--disable-progress"],
}
# Each of GuideLLM's usual ten workers loads PyTorch, which starves a small machine.
ENVIRONMENT = {"GUIDELLM__MAX_WORKER_PROCESSES": "1"}


def run(*command):
    """Returns what it printed. A command that hangs is ended together with its workers."""
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | ENVIRONMENT,
        start_new_session=True,
    ) as process:
        try:
            printed = process.communicate(timeout=PATIENCE)[0]
        except (subprocess.TimeoutExpired, KeyboardInterrupt):
            os.killpg(process.pid, signal.SIGKILL)
            raise
    if process.returncode:
        sys.exit(f"{shlex.join(command)} failed:\n{printed[-8000:]}")
    return printed


def save_lines(path, rows):
    Path(path).write_text("".join(json.dumps(row) + "\n" for row in rows))


def sample(*flags):
    """A minute of the model in the folder. Returns its rows, and what fgm printed."""
    length = "--duration", f"{SECONDS}s", "--mean-rate", str(REQUESTS_A_SECOND)
    printed = run("fgm", "sample", "log.fgm", *length, "--seed", "1", "-o", "trace.jsonl", *flags)
    return list(map(json.loads, Path("trace.jsonl").read_text().splitlines())), printed


def check(what, value, limit):
    print(f"  {what}: {value:.3f} (limit {limit})")
    return value <= limit


def check_times(planned, seen):
    if len(seen) != len(planned):
        sys.exit(f"the file has {len(planned)} requests, but the server saw {len(seen)}")
    print(f"  requests: {len(seen)} of {len(planned)}")
    errors = np.subtract(seen, planned)
    errors = np.abs(errors - np.median(errors))
    return [
        check("median error of the arrivals, in s", np.median(errors), MEDIAN_LATENESS),
        check(f"worst error, at {planned[errors.argmax()]:.0f} s", errors.max(), WORST_LATENESS),
    ]


def prompt_of(body, tokenizer):
    tokens = []
    for message in body["messages"]:
        content = message["content"]
        parts = [content] if isinstance(content, str) else [part["text"] for part in content]
        tokens += tokenizer.encode("".join(parts))
    return tokens


def whole_prompts(rows):
    """The tokens that each row stands for, with the earlier turns of its session."""
    contexts = {}
    lengths = []
    for number, row in enumerate(rows):
        session = row.get("session_id", number)
        lengths.append(contexts.get(session, 0) + row["input_length"])
        contexts[session] = lengths[-1] + row["output_length"]
    return np.array(lengths)


def cached_share(prompts):
    """The share of tokens that an endless prefix cache would hold already."""
    known = set()
    hits = 0
    for tokens in prompts:
        prefix = None
        for start in range(0, len(tokens) - SERVER_BLOCK + 1, SERVER_BLOCK):
            prefix = hash((prefix, *tokens[start : start + SERVER_BLOCK]))
            hits += prefix in known
            known.add(prefix)
    return hits * SERVER_BLOCK / sum(map(len, prompts))


def check_prefixes(rows, prompts):
    planned = [np.repeat(row["hash_ids"], BLOCK)[: row["input_length"]].tolist() for row in rows]
    wanted = cached_share(planned)
    error = abs(cached_share(prompts) - wanted)
    return check(f"error of the share of cached tokens, {wanted:.3f}", error, HIT_RATE_ERROR)


def replay_requests(tool, *fit_flags):
    from transformers import AutoTokenizer

    print(f"{tool}, fitted with {shlex.join(fit_flags)}")
    log = conversations(400, seconds=400, seed=1, typical_prompt=1000, typical_pause=6)
    save_lines("log.jsonl", log)
    run("fgm", "fit", "log.jsonl", "--unit", "ms", *fit_flags, "-o", "log.fgm")
    rows, printed = sample("--for", tool)
    command = re.search(r"(?:aiperf profile|guidellm run) .*", printed)[0]
    with serving() as (address, arrivals):
        command = re.sub(r"http://localhost:\d+", address, command).replace("MODEL", MODEL)
        run(*shlex.split(command), *EXTRA_FLAGS.get(tool, []))
    arrivals = sorted((each for each in arrivals if each.body), key=lambda each: each.seconds)

    # Requests close in time may overtake each other, so pair them by their outputs first.
    seen = sorted(arrivals, key=lambda each: output_length(each.body))
    order = np.argsort([row["output_length"] for row in rows], kind="stable")
    per_second = 1000 if tool == "aiperf" else 1
    planned = [rows[row]["timestamp"] / per_second for row in order]
    passed = check_times(planned, [each.seconds for each in seen])
    outputs = np.array([output_length(each.body) for each in seen])
    wrong = np.mean(outputs != [rows[row]["output_length"] for row in order])
    passed.append(check("share of wrong output lengths", wrong, 0))

    tokenizer = AutoTokenizer.from_pretrained(MODEL, model_max_length=sys.maxsize)
    prompts = [prompt_of(each.body, tokenizer) for each in seen]
    wanted = whole_prompts(rows)[order]
    errors = np.abs(np.array(list(map(len, prompts))) - wanted)
    passed.append(check("relative error of input lengths", errors.sum() / wanted.sum(), SIZE_ERROR))
    if "hash_ids" in rows[0]:
        passed.append(check_prefixes(rows, prompts))
    return all(passed)


def replay_web_log():
    print("locust")
    rng = np.random.default_rng(1)
    log = [
        {
            "timestamp": row["timestamp"],
            "visitor": row["session"],
            "method": "GET" if row["turn"] % 3 else "POST",
            "path": f"/page/{rng.integers(1000)}" if row["turn"] > 1 else "/",
        }
        for row in conversations(400, seconds=400, seed=2, typical_pause=6)
    ]
    save_lines("log.jsonl", log)
    flags = "--unit", "ms", "--carry", "method,path", "--sessions", "visitor"
    run("fgm", "fit", "log.jsonl", *flags, "-o", "log.fgm")
    rows, _ = sample("--timestamps", "s")
    with serving() as (address, arrivals):
        script = str(ROOT / "examples" / "locustfile.py")
        run("locust", "-f", script, "--headless", "--host", address, "--trace", "trace.jsonl")
    seen = sorted(arrivals, key=lambda each: (each.method, each.path, each.seconds))
    rows.sort(key=lambda row: (row["method"], row["path"]))
    passed = check_times([row["timestamp"] for row in rows], [each.seconds for each in seen])
    wrong = [
        (each.method, each.path) != (row["method"], row["path"])
        for each, row in zip(seen, rows, strict=True)
    ]
    return all([*passed, check("share of wrong methods or paths", np.mean(wrong), 0)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", choices=["aiperf", "guidellm", "locust"])
    tool = parser.parse_args().tool
    lengths = "--carry", "input_length,output_length"
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if tool == "locust":
            passed = [replay_web_log()]
        else:
            passed = [replay_requests(tool, *lengths, "--prefixes", "hash_ids")]
        if tool == "aiperf":
            passed.append(replay_requests(tool, *lengths, "--sessions", "session"))
        if tool == "guidellm":
            passed.append(replay_requests(tool, *lengths))
    sys.exit(0 if all(passed) else "the server did not see what the file says")


if __name__ == "__main__":
    main()
