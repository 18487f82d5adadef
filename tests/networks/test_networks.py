import gzip
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import PROCESSES, assert_mean

import fgm
from fgm._kernels.buckets import Buckets

EDGES = np.column_stack([np.arange(300), np.arange(300) + 1000])
SIMPLE = fgm.Process(fgm.Exponential(1), 0.2)


def columns(*networks):
    return [
        np.concatenate([getattr(n, name) for n in networks])
        for name in ("time", "source", "target")
    ]


def assert_same(network, expected):
    for own, other in zip(columns(network), expected, strict=True):
        assert_array_equal(own, other)


def merged(networks):
    joined = columns(*networks)
    order = np.argsort(joined[0], kind="stable")
    return [column[order] for column in joined]


@pytest.mark.parametrize("process", PROCESSES.values(), ids=PROCESSES)
@pytest.mark.parametrize("stationary", [True, False])
def test_workers_splits_and_windows_give_the_same_network(process, stationary):
    duration, scales = 100 * process.distribution.mean(), np.geomspace(0.1, 10, len(EDGES))
    options = {"rng": 1, "start": 1.7e9, "stationary": stationary}
    whole = fgm.temporal_network(EDGES, process, duration, time_scale=scales, **options)
    assert len(whole) > 30_000
    threaded = fgm.temporal_network(
        EDGES, process, duration, time_scale=scales, workers=3, **options
    )
    assert_same(whole, columns(threaded))
    parts = [
        fgm.temporal_network(
            EDGES[a:b], process, duration, time_scale=scales[a:b], first=a, **options
        )
        for a, b in [(0, 1), (1, 1), (1, 170), (170, 300)]
    ]
    assert_same(whole, merged(parts))
    for share in (0.007, 0.3, 2):
        windows = fgm.temporal_network_windows(
            EDGES, process, duration, share * duration, time_scale=scales, **options
        )
        assert_same(whole, columns(*windows))


@pytest.mark.parametrize("memory", [0.25, 0, -0.25])
@pytest.mark.parametrize("stationary", [True, False])
def test_short_edges_drawn_side_by_side_begin_as_long_ones_do(simd, memory, stationary):
    """Among so many ranks, about a hundred are close calls."""
    process, edges = fgm.Process(fgm.Exponential(1), memory), np.arange(20_000).reshape(-1, 2)
    options = {"rng": 1, "first": 2**32 - 5000, "stationary": stationary}
    long = fgm.temporal_network(edges, process, 40, **options)
    windows = fgm.temporal_network_windows(edges, process, 18, 3, **options)
    for found, expected in zip(columns(*windows), columns(long), strict=True):
        assert_array_equal(found, expected[long.time < 18])


@pytest.mark.parametrize("name", ["exponential", "cutoff", "poisson", "three_lags", "bursts"])
@pytest.mark.parametrize("events_each", [0.3, 2])
def test_edges_with_few_events_draw_few_intervals_but_the_same_ones(name, events_each):
    process, edges = PROCESSES[name], np.arange(12_000).reshape(-1, 2)
    duration = events_each * process.distribution.mean()
    long = fgm.temporal_network(edges, process, 12 * process.distribution.mean(), rng=1)
    expected = [column[long.time < duration] for column in columns(long)]
    assert_same(fgm.temporal_network(edges, process, duration, rng=1), expected)
    windows = fgm.temporal_network_windows(edges, process, duration, duration / 3, rng=1)
    for found, column in zip(columns(*windows), expected, strict=True):
        assert_array_equal(found, column)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(
    ("label", "dtype"),
    [(2**32 - 1, "i8"), (2**32 - 1, "u8"), (2**32, "i8"), (-1, "i8"), (7, ">i8"), (7, "i2")],
)
def test_integer_labels_keep_their_value_and_type(label, dtype, order):
    numbers = fgm.temporal_network([(0, 0), (1, 1), (2, 2)], SIMPLE, 30, rng=1).source
    edges = np.array([[label, 1], [2, label], [3, 4]], dtype, order=order)
    expected = edges[numbers]
    windows = fgm.temporal_network_windows(edges, SIMPLE, 30, 30, rng=1)
    edges[:] = 0  # The windows are drawn later, but from the edges as they were.
    network = next(windows)
    assert network.source.dtype == network.target.dtype == edges.dtype
    assert_array_equal(np.column_stack([network.source, network.target]), expected)


def test_the_first_edge_is_events():
    network = fgm.temporal_network(EDGES, SIMPLE, 50, rng=2)
    assert_array_equal(network.time[network.source == 0], SIMPLE.events(50, rng=2))
    assert_array_equal(network.target, network.source + 1000)


def test_each_edge_has_its_own_process_and_scale():
    processes = [PROCESSES[name] for name in ("three_lags", "cutoff", "empirical")] * 100
    network = fgm.temporal_network(EDGES, processes, 500, rng=3, time_scale=2, workers=2)
    counts = np.bincount(network.source)
    for i in range(3):
        alone = fgm.temporal_network(EDGES[i : i + 1], processes[i], 250, rng=3, first=i)
        assert_array_equal(network.time[network.source == i], 2 * alone.time)
        assert_mean(counts[i::3], 250 / processes[i].distribution.mean())


def test_edges_are_independent():
    network = fgm.temporal_network(np.arange(40_000).reshape(-1, 2), SIMPLE, 2, rng=4)
    counts = np.bincount(network.source // 2, minlength=20_000) - 2.0
    assert_mean(counts[0::2] * counts[1::2], 0)


@pytest.mark.parametrize(
    "pairs",
    [
        [(0, 1), (1, 2)],
        [("a", "b"), ("b", "007")],
        [(1, "1"), ((0, 1), frozenset())],
        [(2**70, 1.5), (3, 4)],
    ],
)
def test_labels_come_back_as_given(pairs):
    for edges in (pairs, iter(pairs), nx.DiGraph(pairs), nx.MultiGraph(pairs)):
        network = fgm.temporal_network(edges, SIMPLE, 30, rng=5)
        assert set(zip(network.source.tolist(), network.target.tolist(), strict=True)) == set(pairs)


def test_empty_networks():
    for edges, duration in (([], 5), (np.empty((0, 2), int), 5), (nx.Graph(), 5), (EDGES, 0)):
        assert len(fgm.temporal_network(edges, SIMPLE, duration, workers=2).to_pandas()) == 0


@given(
    st.lists(st.floats(0, 1, exclude_max=True), max_size=40),
    st.sampled_from([0, 1e-310, 1e-12, 1e-3]),
    st.integers(1, 600),
)
def test_bucket_sort_is_numpys_stable_sort(centres, spread, repeats):
    rng = np.random.default_rng(1)
    times = np.tile(centres, repeats) + spread * rng.random(len(centres) * repeats) ** 8
    out, labels = np.empty_like(times), np.empty(times.size, np.intp)
    buckets = Buckets(0, 1.01, [times], out, labels)
    buckets.place(times, np.ones(times.size, np.intp), np.arange(times.size))
    buckets.sort(0, len(buckets))
    assert_array_equal(labels, np.argsort(times, kind="stable"))
    assert_array_equal(out, times[labels])


def peak_bytes(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_memory_is_linear_for_a_network_and_bounded_for_windows():
    for edges, duration in ((2000, 100), (20_000, 100), (2000, 1000)):
        pairs = np.zeros((edges, 2), int)
        peak = peak_bytes(lambda p=pairs, d=duration: fgm.temporal_network(p, SIMPLE, d))
        assert 24 < peak / (edges * duration) < 36
    windows = fgm.temporal_network_windows(EDGES, SIMPLE, 10_000, 100)
    assert peak_bytes(lambda: sum(map(len, windows))) < 50 * len(EDGES) * 100


@pytest.mark.parametrize("name", ["contacts.txt", "contacts.txt.gz"])
def test_contact_list_reads_back_exactly(tmp_path, name):
    network = fgm.temporal_network(EDGES, SIMPLE, 300, start=1.7e9, rng=6)
    network.write(tmp_path / name)
    assert_same(network, np.loadtxt(tmp_path / name, unpack=True))
    assert_same(network, network.to_pandas()[["time", "source", "target"]].to_numpy().T)
    assert name.endswith("txt") or gzip.decompress((tmp_path / name).read_bytes())


@pytest.mark.parametrize(("pair", "message"), [(("New York", "b"), "spaces"), ((1, "1"), "alike")])
def test_a_failed_write_keeps_the_old_file(tmp_path, pair, message):
    (path := tmp_path / "contacts").write_text("old")
    with pytest.raises(ValueError, match=message):
        fgm.temporal_network([pair], SIMPLE, 30, rng=1).write(path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
