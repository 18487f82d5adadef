import gzip
import io
import json
import os
import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from pyarrow import parquet
from scipy import stats
from support import PAPER, pearson

import fgm

FLAGS = {
    "exponential": "exponential --mu 100 --memory 0.1",
    "powerlaw": "powerlaw --alpha 3.5 --memory 0.07",
    "cutoff": "cutoff --alpha 2.1 --tau-c 1000 --memory 0.015",
}
EXPONENTIAL = f"generate {FLAGS['exponential']}"


def numbers(text):
    return [float(line) for line in text.splitlines()]


@pytest.mark.parametrize("method", ["fast", "xoshiro", "inverse"])
@pytest.mark.parametrize("law", FLAGS)
def test_text_reads_back_as_what_the_library_draws(command, law, method):
    outcome = command(f"generate {FLAGS[law]} -n 1e3 --seed 1 --method {method}")
    assert numbers(outcome.out) == fgm.generate(*PAPER[law], 1000, method=method, rng=1).tolist()


@pytest.mark.parametrize(
    ("flags", "process"),
    [
        (
            "gamma --param a=0.3 --param scale=60 --memory -1e-2",
            fgm.Process(stats.gamma(0.3, scale=60), -0.01),
        ),
        ("poisson --param mu=3 --memory 0.2", fgm.Process(stats.poisson(3), 0.2)),
        (
            "powerlaw --alpha 1.5 --tau-min 2 --rank-memory 0.4 --copula iterated_fgm",
            fgm.Process(fgm.PowerLaw(1.5, 2), rank_memory=0.4, copula="iterated_fgm"),
        ),
        (
            "exponential --mu 1 --memory 0.5,0.4 --copula gaussian",
            fgm.Process(fgm.Exponential(1), [0.5, 0.4], copula="gaussian"),
        ),
        (
            "exponential --mu 1 --memory 0.3 --hurst 0.8",
            fgm.Process(fgm.Exponential(1), 0.3, copula="gaussian", hurst=0.8),
        ),
    ],
)
def test_other_laws_and_copulas(command, flags, process):
    outcome = command(f"generate {flags} -n 50 --seed 2")
    assert numbers(outcome.out) == process.sample(50, rng=2).tolist()


@pytest.mark.parametrize("name", ["iets.txt", "iets.txt.gz", "iets.npy"])
def test_files_and_summary_across_pieces(command, name):
    outcome = command(f"{EXPONENTIAL} -n 140000 --seed 1 -o {name}")
    iets = np.load(name) if name.endswith("npy") else np.loadtxt(name)
    np.testing.assert_array_equal(iets, fgm.generate(*PAPER["exponential"], 140_000, rng=1))
    mean, memory = map(float, re.findall(r"= ([-\d.e]+)", outcome.err))
    assert (mean, memory) == pytest.approx((iets.mean(), pearson(iets)), rel=1e-5)
    assert (outcome.out, os.listdir()) == ("", [name])


def test_shuffle_goes_beyond_fgm(command):
    outcome = command(
        "generate exponential --mu 1 --memory 0.6 -n 5000 --method shuffle --tol 1e-5"
    )
    assert pearson(np.array(numbers(outcome.out))) == pytest.approx(0.6, abs=1e-5)


@pytest.mark.parametrize("stationary", [True, False])
def test_event_times_across_windows(command, stationary):
    flag = "" if stationary else "--no-stationary"
    command(f"{EXPONENTIAL} --duration 3e7 --start 1.7e9 {flag} --seed 3 -o times.npy")
    process = fgm.Process(*PAPER["exponential"])
    expected = process.events(3e7, start=1.7e9, stationary=stationary, rng=3)
    np.testing.assert_array_equal(np.load("times.npy"), expected)


@pytest.mark.parametrize("periodic", [False, True])
def test_a_rate_across_windows(command, periodic):
    Path("rate").write_text("time,level\n0,0\n1e5,3\n2e5,1\n")
    outcome = command(
        f"{EXPONENTIAL} --duration 3e7 --rate rate {'--periodic' * periodic} --seed 3 -o times.npy"
    )
    edges, levels = ([0, 1e5, 2e5], [0, 3]) if periodic else ([0, 1e5, 2e5, 3e7], [0, 3, 1])
    rate = fgm.Rate(edges, levels, periodic=periodic)
    expected = fgm.Process(*PAPER["exponential"]).events(3e7, rate=rate, rng=3)
    np.testing.assert_array_equal(np.load("times.npy"), expected)
    mean, memory = map(float, re.findall(r"= ([-\d.e]+)", outcome.err))
    assert (mean, memory) == (pytest.approx(100, abs=1), pytest.approx(0.1, abs=0.01))


@pytest.mark.parametrize("n", [0, 1, 2])
def test_too_few_values_for_a_memory(command, n):
    outcome = command(f"{EXPONENTIAL} -n {n}")
    assert (outcome.status, len(numbers(outcome.out))) == (0, n)
    assert outcome.err.endswith("M = undefined\n")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("exponential --mu 1 --memory 0.5 -n 5", "'gaussian'"),
        ("exponential --mu -1 --memory 0 -n 5", "mu must be greater than 0"),
        ("exponential --mu nan --memory 0 -n 5", "finite"),
        ("exponential --memory 0 -n 5", "needs --mu"),
        ("exponential --mu 1 --alpha 3 --memory 0 -n 5", "has no alpha"),
        ("exponential --mu 1 -n 5", "--memory"),
        ("exponential --mu 1 --memory 0 -n 1.5", "whole number"),
        ("exponential --mu 1 --memory 0 -n 1e18", "disk"),
        ("exponential --mu 1 --memory 0 -n 5 --seed -1", "--seed"),
        ("exponential --mu 1 --memory 0 -n 5 --tol 0.1", "--method shuffle"),
        ("exponential --mu 1 --memory 0 -n 5 --start 3", "--duration"),
        ("exponential --mu 1 --memory 0 --duration 5 --method shuffle", "--method fast"),
        ("exponential --mu 1 --memory -0.99 -n 50 --method shuffle --seed 1", "closest M"),
        ("exponential --mu 1 --memory 0.1 -n 5 --hurst 0.8 --copula fgm", "--copula gaussian"),
        ("exponential --mu 1 --memory 0.1 -n 5 --hurst 0.8 --method shuffle", "or --hurst"),
        ("exponential --mu 1 --memory 0 -n 5 --rate absent", "--rate needs --duration"),
        ("exponential --mu 1 --memory 0 --duration 5 --rate kept.txt", "is the input file"),
        ("powerlaw --alpha 2.5 --memory 0.1 -n 5", "infinite"),
        ("powerlaw --alpha 1.5 --memory 0 --duration 5", "finite mean"),
        ("powerlaw --alpha 1.001 --memory 0 -n 1000 --seed 1", "too large"),
        ("gama --memory 0 -n 5", "such as gamma"),
        ("gamma --memory 0 -n 5", "--param a="),
    ],
)
def test_a_failure_is_one_line_and_leaves_the_output_alone(command, flags, cause):
    Path("kept.txt").write_text("precious")
    command(f"generate {flags} -o kept.txt").assert_refused(cause)
    assert (os.listdir(), Path("kept.txt").read_text()) == (["kept.txt"], "precious")


READERS = {
    "x.csv": np.loadtxt,
    "x.TSV.bz2": np.loadtxt,
    "x.dat.xz": np.loadtxt,
    "x.jsonl": lambda name: [
        json.loads(line)["interval"] for line in Path(name).read_text().split()
    ],
    "x.parquet": lambda name: parquet.read_table(name)["interval"],
    "x.npy.gz": lambda name: np.load(io.BytesIO(gzip.decompress(Path(name).read_bytes()))),
}


@pytest.mark.parametrize("name", READERS)
def test_the_name_decides_the_format(command, name):
    command(f"{EXPONENTIAL} -n 3000 --seed 1 -o {name}")
    expected = fgm.generate(*PAPER["exponential"], 3000, rng=1)
    np.testing.assert_array_equal(READERS[name](name), expected)


@pytest.mark.parametrize("name", ["x.jsonl", "x.parquet", "x.npy.gz"])
def test_an_empty_table(command, name):
    command(f"{EXPONENTIAL} -n 0 -o {name}")
    assert len(READERS[name](name)) == 0


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((f"x.{ending}", "does not write") for ending in ("xlsx", "zip", "csv.zst", "json.gz")),
        ("x.gz.gz", "twice compressed"),
        ("new/", "Names a folder"),
        (".", "Names a folder"),
    ],
)
def test_an_output_is_refused_before_the_model_is_looked_at(command, name, cause):
    command(f"generate exponential --mu 1 --memory 0.9 -n 5 -o {name}").assert_refused(cause)
    assert os.listdir() == []


def test_a_rate_over_no_time(command):
    Path("rate").write_text("0 2\n")
    assert command(f"{EXPONENTIAL} --duration 0 --rate rate")[:2] == (0, "")


def test_running_out_of_memory_is_said_in_words(command, monkeypatch):
    monkeypatch.setattr("fgm._cli.generate.run", lambda args: bytearray(1 << 62))
    command(f"{EXPONENTIAL} -n 5").assert_refused("ran out of memory")


@pytest.mark.filterwarnings("always")
def test_a_warning_is_one_plain_line(command, monkeypatch):
    def warn_twice(args):
        for _ in range(2):
            warnings.warn("mind\n the \x1b gap", stacklevel=1)

    monkeypatch.setattr("fgm._cli.generate.run", warn_twice)
    assert command(f"{EXPONENTIAL} -n 5") == (0, "", "fgm: warning: mind the \\x1b gap\n")


def test_a_missing_folder(command):
    command(f"{EXPONENTIAL} -n 5 -o absent/iets.txt").assert_refused("absent/iets.txt: No such")
