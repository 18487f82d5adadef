"""Pipes, signals and terminals."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import time
from subprocess import PIPE

import pytest
from support import run_python

GENERATE = [sys.executable, *"-m fgm generate exponential --mu 1 --memory 0.1".split()]  # noqa: SIM905


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen([*GENERATE, "-n", "1e15"], stdout=PIPE, stderr=PIPE) as child:
        assert float(child.stdout.readline()) > 0
        child.stdout.close()
        assert (child.wait(60), child.stderr.read()) == (0, b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_leaves_the_old_file_and_no_draft(number, tmp_path):
    kept = tmp_path / "kept.txt"
    kept.write_text("precious")
    with subprocess.Popen(
        [*GENERATE, "-n", "3e7", "-o", kept],
        stderr=PIPE,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        while child.poll() is None and not any(p.stat().st_size for p in tmp_path.glob(".*")):
            time.sleep(0.02)
        child.send_signal(number)
        assert (child.wait(60), child.stderr.read()) == (128 + number, b"")
    assert (os.listdir(tmp_path), kept.read_text()) == (["kept.txt"], "precious")


def test_progress_shows_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    subprocess.run([*GENERATE, "-n", "1e6", "-o", tmp_path / "x.npy"], stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
        while piece := terminal.read(4096):
            shown += piece
    assert b"%\r" in shown
    assert b"\r1000000 intervals" in shown


def test_a_log_on_standard_input():
    outcome = run_python("-m", "fgm", "describe", "-", input="time\n0\n1\n3\n7\n8\n")
    assert outcome.stdout.split()[:4] == ["n_intervals", "4", "mean", "2"]


@pytest.mark.parametrize(("package", "extra"), [("pandas", "io"), ("matplotlib", "plot")])
def test_a_missing_extra_says_how_to_install_it(package, extra, tmp_path):
    script = f"import sys, runpy; sys.modules[{package!r}] = None; "
    script += "runpy.run_module('fgm', run_name='__main__')"
    arguments = ["describe", "-", "--plot", tmp_path / "x.png"]
    outcome = run_python("-c", script, *arguments, input="time\n0\n1\n3\n7\n8\n20\n22\n")
    assert outcome.returncode == 1
    assert outcome.stderr.count("\n") == 1
    assert f'needs {package}: run pip install ".[{extra}]"' in outcome.stderr
