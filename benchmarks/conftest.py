import shutil
import time
import tracemalloc
from importlib import metadata

import numpy as np
import pytest
from gsl_baseline import GslBaseline
from instruction_sets import simd  # noqa: F401

from fgm._kernels import vector

# Other work slows a shared machine for seconds at a time, so the main cases come round again.
LAPS = 3
# A benchmark takes fewer rounds than it asks for if they would last longer than this.
SECONDS_IN_LAP = 0.3
SECONDS_WITHOUT_LAPS = 4
UNTIMED_SIZE = 20_000


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("laps"):
        laps = 1 if metafunc.config.getoption("benchmark_disable") else LAPS
        metafunc.fixturenames.append("lap")
        metafunc.parametrize("lap", range(laps), scope="session", ids="lap{}".format)


def pytest_benchmark_update_machine_info(config, machine_info):
    machine_info["simd"] = vector.current()
    machine_info["packages"] = {name: metadata.version(name) for name in ("numpy", "scipy")}


@pytest.fixture
def timed(benchmark, request):
    """Times a function that makes `count` items, under the name that report.py looks up.

    With more than one round, a first call warms up and is not counted.
    """
    seconds = SECONDS_IN_LAP if request.node.get_closest_marker("laps") else SECONDS_WITHOUT_LAPS

    def run(name, function, count, *, rounds=20, trace_memory=False):
        benchmark.group = name.split()[0]
        benchmark.extra_info.update(name=name, count=count)
        if rounds > 1 and not benchmark.disabled:
            began = time.perf_counter()
            function()
            rounds = max(1, min(rounds, round(seconds / (time.perf_counter() - began))))
        result = benchmark.pedantic(function, rounds=rounds)
        if trace_memory and not request.node.funcargs.get("lap"):  # The first lap is enough.
            tracemalloc.start()
            function()
            benchmark.extra_info["peak_bytes"] = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return result

    return run


@pytest.fixture
def sized(benchmark):
    """An untimed run only shows that a benchmark works, so it stays small."""
    return lambda n: min(n, UNTIMED_SIZE) if benchmark.disabled else n


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(scope="session")
def gsl(tmp_path_factory):
    if not shutil.which("gsl-config"):
        pytest.skip("GSL is absent; on Debian, install libgsl-dev")
    return GslBaseline(tmp_path_factory.mktemp("gsl"))
