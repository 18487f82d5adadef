"""How well a model's runs load a server as the real trace did. Prints docs/load-testing.md's table.

    python benchmarks/trace_fidelity.py FOLDER [--runs 21]

FOLDER holds the public logs that are named below. A log that is not there is left out.
"""

import argparse
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

import fgm

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from made_up_traces import conversations, hit_rate, token_queue

MOONCAKE = "llm_requests_mooncake_synthetic.jsonl.gz"
AZURE = "llm_requests_azure_code_2023.csv"
RIDGECREST = "earthquakes_ridgecrest_2019.csv"
CACHES = {"5,000 blocks": 5000, "50,000 blocks": 50_000, "endless": np.inf}
RUNS_FOR_HIT_RATES = 5  # They hardly differ, and a cache is slow to simulate.


def seconds_of(log):
    return np.append(0, np.cumsum(log.intervals()))


def queue_of(column):
    def measure(log):
        return {"token queue, s": token_queue(seconds_of(log), log.to_pandas()[column])}

    return measure


def hit_rates(log):
    ids = log.to_pandas()["hash_ids"]
    return {f"hit rate, {name}": hit_rate(ids, size) for name, size in CACHES.items()}


def magnitude_ties(log):
    magnitudes = log.to_pandas()["M"].to_numpy()
    return {
        "magnitude with the interval before": spearmanr(magnitudes[1:], log.intervals())[0],
        "magnitude with the next": spearmanr(magnitudes[1:], magnitudes[:-1])[0],
    }


def night_size(log):
    frame = log.to_pandas()
    return {"size at night": frame["size"][frame["time"].dt.hour < 6].mean()}


def large_at_night():
    frame = fgm.example_log()
    return frame.assign(size=np.where(frame["time"].dt.hour < 6, 1000, 100))


def print_rows(name, log, measure, runs, *, lengths=1, rate=None, **fitting):
    """The log's figures, and the medians of those of surrogates and of both kinds of model."""
    length = {} if lengths == 1 else {"duration": lengths * seconds_of(log)[-1]}
    with warnings.catch_warnings(action="ignore", category=fgm.FgmWarning):
        seeds = range(runs)
        made = [[fgm.surrogate(log, match="bursts", rate=rate, rng=s, **length) for s in seeds]]
        for vary in False, True:
            model = fgm.fit_log(log, vary=vary, rate=rate or "auto", **fitting)
            made.append(model.samples(runs, rng=1, **length))
    medians = [pd.DataFrame(map(measure, logs)).median() for logs in made]
    for figure, real in measure(log).items():
        values = real, *(each[figure] for each in medians)
        cells = " | ".join(f"{value:.{0 if abs(real) > 100 else 3}f}" for value in values)
        longer = "" if lengths == 1 else f", {lengths} times as long"
        print(f"| {name}{longer} | {figure} | {cells} |", flush=True)


def print_trace(name, log, runs):
    print_rows(name, log, queue_of("input_length"), runs, prefixes="hash_ids")
    for lengths in 1, 5:
        fewer = min(runs, RUNS_FOR_HIT_RATES)
        print_rows(name, log, hit_rates, fewer, lengths=lengths, prefixes="hash_ids")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=21)
    args = parser.parse_args()
    print("| Log | Figure | Real | `surrogate` | `vary=False` | `fit_log` |")
    print("|---|---|---|---|---|---|")
    if (path := args.folder / MOONCAKE).exists():
        print_trace("Mooncake", fgm.read_events(path, unit="ms", carry="all"), args.runs)
    if (path := args.folder / AZURE).exists():
        log = fgm.read_events(path, carry="all")
        print_rows("Azure", log, queue_of("ContextTokens"), args.runs)
    if (path := args.folder / RIDGECREST).exists():
        print_rows("Ridgecrest", fgm.read_events(path, carry="M"), magnitude_ties, args.runs)
    frame = pd.DataFrame(conversations(4000, seconds=3600, seed=1, typical_prompt=8000))
    log = fgm.read_events(frame, time="timestamp", unit="ms", carry=["input_length", "hash_ids"])
    print_trace("Made-up chats", log, args.runs)
    log = fgm.read_events(large_at_night(), carry="size")
    print_rows("Made-up nights", log, night_size, args.runs, rate="day")


if __name__ == "__main__":
    main()
