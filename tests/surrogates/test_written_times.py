"""The text of a run follows that of its log."""

import csv
import io
import json
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fgm
from fgm._logs.log import events_of
from fgm._logs.writing import write_events
from fgm._surrogates.clock_fit import fit_clock
from fgm._surrogates.coupling.base import Independent
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.intervals.sequences import FittedSequences, GroupSequence
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.rows import SourceRows
from fgm._surrogates.run import Run


class KeepsOrder:
    permutation = staticmethod(np.array)


def log_text(log, sequences, ending=""):
    """The file of a run that has just these intervals."""
    events = events_of(log)
    grouped = GroupedLog(events, "keep")
    arrays = sequences.values() if log.groups else [sequences]
    groups = tuple(GroupSequence(None, False, iets.size, 1, iets) for iets in arrays)
    starts = grouped.since_start(grouped.times[grouped.firsts])
    fitted = FittedLog(
        clock=fit_clock(grouped, None, fold=False, keeps_dead_time=False),
        intervals=FittedSequences(groups, starts, 0, None, None),
        coupling=Independent(),
        rows=SourceRows({}, frozenset()),
        keys=events.keys,
        row_count=events.values.size,
        lists_intervals=events.style.holds_intervals,
        varies=False,
        repeats_its_load=False,
        notes=(),
    )
    run = Run(fitted, SampleOptions(for_surrogate=True), KeepsOrder())
    with tempfile.TemporaryDirectory() as folder:
        write_events(path := Path(folder, f"log{ending}"), (rows for rows, _ in run.pieces()))
        return path.read_bytes().decode()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("writing") / "log"

    def write_and_read(text, **options):
        path.write_bytes(text.encode())
        return fgm.read_events(path, **options)

    return write_and_read


@pytest.mark.parametrize(
    ("source", "intervals", "expected"),
    [
        ("10\n30", [5, 1], "10\n15\n16\n"),
        ("10\n30", [0.25], "10.00\n10.25\n"),
        ("10\n30", [1, 1], "# times\n10\n11\n12\n"),
        ("10\n30", [], "10\n"),
        ("0\n30", [1e-12], "0.0\n1e-12\n"),
        ("x;T\na;-0,5\nb;2", [0.7], "T\n-0.5\n0.2\n"),
        ("t\n1700000000000000001", [2.4], "t\n1700000000000000001\n1700000000000000003\n"),
        ("31.01.2024", [86400], "2024-01-31\n2024-02-01\n"),
        ("31.01.2024", [0.5], "2024-01-31T00:00:00.000\n2024-01-31T00:00:00.500\n"),
        ("2024-01-01 01:00+01:00", [60], "2024-01-01T00:00:00Z\n2024-01-01T00:01:00Z\n"),
        ("Day,Time\n2024-01-01,23:59", [], "Day,Time\n2024-01-01,23:59:00\n"),
        ("rr\n800\n700", [700, 800], "rr\n700\n800\n"),
        ("# intervals\n800\n700", [0.5, 2], "# intervals\n0.5\n2.0\n"),
    ],
)
def test_the_text_follows_the_source(read, source, intervals, expected):
    assert log_text(read(source), np.array(intervals, float)) == expected


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("time\n800\n700\n0.1", {"intervals": True}),
        ("gap\n1\n5\n20", {"intervals": False}),
        ("1700000000.1\n1700000000.300000001\n1700000007", {}),
        ("1700000000000000001\n1700000000000000004\n1700000000000000104", {}),
        ("01/02/2024 10:00\n01/03/2024 11:00\n02/03/2024 11:00", {"dayfirst": True}),
        (",0\n0,1.5\n1,2.5\n2,4.5", {}),
    ],
)
def test_a_permutation_reads_back_without_options(read, source, options):
    log = read(source, **options)
    intervals = log.intervals()[::-1]
    again = read(log_text(log, intervals))
    assert again.intervals().tolist() == intervals.tolist()
    assert (again.times[0], again.times.dtype) == (log.times[0], log.times.dtype)


@settings(max_examples=60, deadline=None)
@given(st.lists(st.integers(-(10**18), 4 * 10**18), min_size=2, max_size=6))
def test_nanoseconds_read_back_exactly(read, ticks):
    log = read("\n".join(np.array(ticks, "M8[ns]").astype(str)))
    intervals = log.intervals()[::-1]
    assert read(log_text(log, intervals)).intervals().tolist() == intervals.tolist()


def test_a_long_log_keeps_continuous_intervals(read):
    intervals = np.random.default_rng(1).exponential(60, 70_000)
    text = log_text(read("2024-01-01"), intervals)
    np.testing.assert_allclose(read(text).intervals(), intervals, rtol=0, atol=1e-9)


def test_groups_start_at_their_own_time_and_merge(read):
    log = read("10 a b\n12 c d\n40 a b", by=[2, 3])
    sequences = {("a", "b"): np.array([5.0]), ("c", "d"): np.array([1.0, 9.0])}
    expected = "10,a,b\n12,c,d\n13,c,d\n15,a,b\n22,c,d\n"
    assert log_text(log, sequences, ".csv") == expected
    assert log_text(log, sequences) == expected.replace(",", "\t")


def test_ids_stay_text_in_a_spreadsheet_and_read_back(read):
    risky = ["=1+1", "+1", "-x", "@a", "007", "1e5", "1-2", "MARCH1", "true", "#tag", "1" * 16]
    risky += ["'\t=1", "''007"]
    safe = ["574", "a;=b", 'a "b", c', "a\nb", "'a", "Zoé", "NA"]
    records = [json.dumps({"=who": key, "t": 10}) for key in [*risky, *safe]]
    log = read("\n".join(records), by="=who")
    text = log_text(log, dict.fromkeys(log.groups, np.array([])))
    cells = [row[0] for row in csv.reader(io.StringIO(text)) if len(row) == 2]
    assert cells == ["'=who", *("'" + key for key in risky), *safe]
    assert list(read(text, by="=who").groups) == [*risky, *safe]


@pytest.mark.parametrize(
    ("source", "sequences", "message"),
    [
        ("2024-01-01", np.array([1e12]), "year 9999"),
        ("2024-01-01 00:00:00.123456789", np.array([1e10]), "year 2262"),
        ("1\n5", np.array([1e308, 1e308]), "overflow"),
        ("1\n5", np.array([np.nan]), "in range"),
        ("1\n5", np.array([-1.0]), "in range"),
    ],
)
def test_errors_come_before_any_text(read, source, sequences, message):
    with pytest.raises(ValueError, match=message):
        log_text(read(source), sequences)
