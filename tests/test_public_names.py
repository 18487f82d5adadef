"""Public names look public: to repr, to pickle and to a type checker."""

import inspect
import pickle
import re

import pytest
from released import surface
from support import ROOT, run_python

import fgm

GOOD_SCRIPT = """
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import fgm

def model(law: fgm.Distribution) -> fgm.Process:
    return fgm.Process(law, 0.1)

process = model(fgm.Exponential(1))
stream: fgm.Stream = process.stream(rng=1)
assert_type(next(stream), float)
assert_type(process.copula.name, str)
assert_type(process.copula.r, float)
iets = assert_type(process.sample(100, rng=np.random.default_rng(1)), NDArray[np.float64])
assert_type(fgm.memory_coefficient(iets), float)
assert_type(fgm.fit(iets, fgm.PowerLaw), fgm.Process)
assert_type(fgm.temporal_network([(0, 1)], process, 10), fgm.TemporalNetwork)
fgm.interevent_times(fgm.read_events("log.csv"))
fgm.plot.compare(iets, process)
"""
BAD_LINES = [
    'fgm.Process("exponential", 0.1)',
    'fgm.Process(fgm.Exponential(1), "0.1")',
    "fgm.generate([1.0, 2.0], 0.1, 100)",
    "fgm.fit(iets, 3)",
    'process.sample(100, rng="1")',
    "process.copula.no_such_parameter",
    "fgm.temporal_network(3, process, 10)",
    "fgm.no_such_function()",
]


@pytest.mark.parametrize("name", fgm.__all__)
def test_each_name_gives_its_public_path(name):
    public = getattr(fgm, name)
    path = public.__name__ if inspect.ismodule(public) else f"{public.__module__}.{public.__name__}"
    assert path == f"fgm.{name}"


@pytest.mark.parametrize("name", fgm.__all__)
def test_the_source_can_be_found(name):
    public = getattr(fgm, name)
    if not inspect.ismodule(public):
        assert re.search(rf"^(class|def) {name}\b", inspect.getsource(public), re.M)


def test_pytest_xdist_can_report_a_warning():
    execnet = pytest.importorskip("execnet")
    assert execnet.loads(execnet.dumps(fgm.FgmWarning.__module__)) == "fgm"


def test_new_pickles_name_no_private_module():
    for stored in surface.stored_objects():
        assert re.findall(rb"fgm\._[\w.]+", pickle.dumps(stored)) == [], stored


def test_a_type_checker_passes_a_right_script_and_fails_each_wrong_line(tmp_path):
    exports = "".join(f"fgm.{name}\n" for name in fgm.__all__)
    good = GOOD_SCRIPT + exports
    script = tmp_path / "script.py"
    script.write_text(good + "\n".join(BAD_LINES))
    options = "--strict", "--follow-imports=silent", f"--cache-dir={tmp_path}"
    report = run_python("-m", "mypy", *options, script, cwd=ROOT).stdout
    failed = {int(line) for line in re.findall(r"script.py:(\d+): error", report)}
    first_bad = good.count("\n") + 1
    assert failed == set(range(first_bad, first_bad + len(BAD_LINES))), report
