"""Seeds, shapes, threads and memory."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import PAPER, PROCESSES

import fgm
from fgm._kernels.keys import draw_key
from fgm._process import filling

EVERY = pytest.mark.parametrize("process", PROCESSES.values(), ids=PROCESSES)
METHODS = pytest.mark.parametrize("method", ["fast", "xoshiro", "inverse"])
SIMPLE = PROCESSES["exponential"]


@EVERY
@METHODS
def test_a_shorter_run_is_a_prefix_and_rows_can_be_cut(simd, process, method):
    whole = process.sample((5, 1100), method=method, rng=1)
    for n in (0, 1, 2, 7, 63, 64, 65, 511, 513):
        assert_array_equal(process.sample((5, n), method=method, rng=1), whole[:, :n])
    assert_array_equal(process.sample(1100, method=method, rng=1), whole[0])
    assert_array_equal(process.sample((2, 1100), method=method, rng=1, first=3), whole[3:])


@EVERY
@METHODS
def test_workers_do_not_change_the_result(process, method):
    n = process._model.samplers[method].quantile.stride // 4 + 13
    for size in (n, (2, n // 2), (n // 50, 50)):
        alone = process.sample(size, method=method, rng=2)
        for workers in (3, -1):
            assert_array_equal(process.sample(size, method=method, rng=2, workers=workers), alone)


def test_a_part_that_guessed_its_state_wrong_is_drawn_again():
    class ShortWarmup:
        def __init__(self, sampler):
            self.resume, self.chain, self.order, self.warmup = sampler.resume, self, 1, 2

    process, rows = PROCESSES["gaussian"], np.empty((2, 3000))
    filling._fill_cut_rows(ShortWarmup(process._model.samplers["fast"]), draw_key(5), 0, rows, 4, 2)
    assert_array_equal(rows, process.sample(rows.shape, rng=5))


def test_seeds():
    legacy = np.random.get_bit_generator().state["state"]["key"].copy()
    expected = SIMPLE.sample(9, rng=7)
    for rng in (
        np.int64(7),
        np.random.SeedSequence(7),
        np.random.PCG64(7),
        np.random.default_rng(7),
    ):
        assert_array_equal(SIMPLE.sample(9, rng=rng), expected)
    assert not np.isin(SIMPLE.sample(9, rng=rng), expected).any()
    assert not np.isin(SIMPLE.sample(9, rng=8), expected).any()
    assert SIMPLE.sample(1)[0] != SIMPLE.sample(1)[0]
    assert draw_key(np.random.MT19937(1)) >= 2**32
    assert_array_equal(np.random.get_bit_generator().state["state"]["key"], legacy)


def test_out():
    storage = np.zeros((4, 30))
    assert SIMPLE.sample((2, 30), rng=1, out=(view := storage[1:3])) is view
    assert_array_equal(storage[1:3], SIMPLE.sample((2, 30), rng=1))
    assert not storage[[0, 3]].any()


@pytest.mark.parametrize("size", [1e5, np.int32(100_000), [100_000], (1.0, 1e5)])
def test_sizes_as_people_type_them(size):
    assert SIMPLE.sample(size).shape[-1] == 100_000


@pytest.mark.parametrize("size", [0, (0, 5), (5, 0)])
def test_empty_results(size):
    assert SIMPLE.sample(size, workers=2).shape == np.empty(size).shape


@METHODS
@pytest.mark.parametrize("law", [case[0] for case in PAPER.values()], ids=str)
def test_memory_at_zero_and_at_each_limit(method, law):
    for memory, r in zip((0, 1e-17, *fgm.memory_bounds(law)), (0, 0, -1, 1), strict=True):
        process = fgm.Process(law, memory)
        iets = process.sample(20_000, method=method, rng=3)
        assert process.copula.r == pytest.approx(r, abs=1e-15)
        assert law.ppf(0) <= iets.min() <= iets.max() < np.inf
        assert fgm.rank_memory(iets) == pytest.approx(r / 3, abs=4 / np.sqrt(iets.size))


def test_one_process_in_several_threads():
    process = fgm.Process(fgm.PowerLawCutoff(2.3456, 500), 0.01)
    with ThreadPoolExecutor(6) as pool:
        runs = list(pool.map(lambda seed: process.sample(100_000, rng=seed), range(12)))
        shared = np.random.default_rng(1)
        firsts = set(pool.map(lambda _: process.sample(1, rng=shared)[0], range(500)))
    for seed, run in enumerate(runs):
        assert_array_equal(run, process.sample(100_000, rng=seed))
    assert len(firsts) == 500


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("name", ["cutoff", "gaussian"])
def test_memory_is_the_output_plus_a_constant(name, workers):
    PROCESSES[name].sample(1)
    tracemalloc.start()
    iets = PROCESSES[name].sample(4_000_000, workers=workers)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert iets.nbytes <= peak < iets.nbytes + 200_000
