"""How errors and warnings reach the terminal."""

import warnings

import numpy as np
import pytest

import fgm
from fgm._cli import flags, generate

KNOWN = {"--match", "--time", "--times", "--no-vary", "-n", "--unit", "--fold", "--sep"}


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ('try match="rank", or n=5.', "try --match rank, or -n 5."),
        (
            "pass time=['Year', 'the day'] or time=[1, 2]",
            "pass --time 'Year,the day' or --time 1,2",
        ),
        ("intervals=False, vary=False, fold=True", "--times, --no-vary, --fold"),
        ("the log's unit= and the row's sep=';'", "the log's --unit and the row's --sep ';'"),
        ("line 3 is 'time=5 n=2'", None),
        ("logs/time=2024/part.csv: no rows", None),
        ("for Exponential(n=1.0)", None),
        ("it has no flag for lags=2", None),
    ],
)
def test_arguments_become_flags(message, expected):
    assert flags.with_flags(message, KNOWN) == (expected or message)


def test_an_internal_error_is_not_the_users(command, monkeypatch):
    monkeypatch.setattr(generate, "run", lambda args: np.zeros(2) + np.zeros(3))
    line = "generate exponential --mu 1 --memory 0 -n 1"
    outcome = command(line)
    assert outcome.status == 1
    assert outcome.err.startswith("fgm: internal error: ValueError")
    assert "Traceback" not in outcome.err
    assert "in <lambda>" in command(f"{line} --traceback").err


def test_a_warning_has_the_same_text_in_python_and_on_the_terminal(command, monkeypatch):
    def run(args):
        fgm.fit(np.arange(2000) % 3 + 1.0, "exponential")

    with pytest.warns(fgm.FgmWarning) as caught:
        run(None)
    assert caught[0].filename == __file__
    monkeypatch.setattr(generate, "run", run)
    outcome = command("generate exponential --mu 1 --memory 0 -n 1")
    assert outcome.status == 0
    assert f"fgm: warning: {caught[0].message}" in outcome.err


def test_filters_of_either_kind_catch_a_doubt():
    for kind in UserWarning, RuntimeWarning:
        with warnings.catch_warnings(action="ignore", category=kind):
            assert fgm.fit(np.arange(2000) % 3 + 1.0, "exponential").distribution.mu > 1.99
