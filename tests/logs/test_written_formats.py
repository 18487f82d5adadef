"""Every format, read by its usual library and by read_events."""

import bz2
import csv
import gzip
import io
import json
import lzma
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pyarrow import parquet

import fgm
from fgm._logs.events import Events, Style
from fgm._logs.log import events_of
from fgm._logs.writing import events_frame, write_events
from fgm._surrogates.output import AsTimestamps

NUMBERS = Style(0, False, False, False, False, ("time",), (), 0)
DATES = replace(NUMBERS, dated=True, decimals=3)
IDS = ("=1+1", "007", 'a "b", c', "Zoë", "7")
STEPS = 1_700_000_000_000 + np.cumsum(np.random.default_rng(1).integers(0, 9000, 40))


def objects(*cells):
    return np.fromiter(cells, object)


def in_pieces(events, size):
    for start in range(0, len(events.values), size):
        rows = slice(start, start + size)
        yield replace(
            events,
            values=events.values[rows],
            owners=None if events.owners is None else events.owners[rows],
            columns={name: cells[rows] for name, cells in events.columns.items()},
        )


@pytest.mark.parametrize("ending", ["txt", "csv", "tsv.xz", "jsonl", "npy.gz"])
@pytest.mark.parametrize(
    ("values", "style", "per_unit"),
    [
        (STEPS, NUMBERS, 1),
        ((STEPS - STEPS[0]) / 7, NUMBERS, 1),
        (STEPS, DATES, 1000),
        (STEPS, replace(DATES, zoned=True), 1000),
        (STEPS, replace(DATES, time_names=("Day", "Time")), 1000),
        (STEPS, replace(NUMBERS, time_names=("gap",)), 1),
    ],
)
def test_times_and_ids_read_back(tmp_path, ending, values, style, per_unit):
    events = Events(values, replace(style, id_names=("who",)), IDS, np.arange(40) % 5)
    write_events(path := tmp_path / f"log.{ending}", in_pieces(events, 7))
    log = fgm.read_events(path, by="who")
    assert tuple(log.groups) == IDS
    for row, group in enumerate(log.groups.values()):
        assert group.intervals().tolist() == (np.diff(values[row::5]) / per_unit).tolist()


@pytest.mark.parametrize("ending", ["csv", "jsonl"])
@pytest.mark.parametrize("names", [(), ("time",), ("rr",)])
def test_intervals_read_back_as_intervals(tmp_path, ending, names):
    style = replace(NUMBERS, holds_intervals=True, time_names=names)
    write_events(path := tmp_path / f"log.{ending}", [Events(np.array([1.5, 2, 9]), style)])
    assert fgm.read_events(path).intervals().tolist() == [1.5, 2, 9]


CARRIED = Events(
    np.array([1, 2, 4]),
    NUMBERS,
    columns={
        "size": objects("12", "", "-3"),
        "price": objects("1", "1.50", "2e3"),
        "note": objects("=cmd()", "-", 'a,"b"\n%s'),
        "blocks": objects([], [1, 2], None),
        "body": objects({"a": {"b": 1}}, {"c": True}, "x"),
        "big": objects(1, 2**70, None),
        "100%": np.array([0.1, np.nan, 2], np.float32),
        "ok": np.array([True, False, True]),
    },
    numerals=frozenset({"size", "price"}),
)


@pytest.fixture
def carried(tmp_path):
    def write(ending):
        write_events(path := tmp_path / f"log.{ending}", in_pieces(CARRIED, 1), CARRIED.columns)
        return path

    return write


def test_carried_cells_in_json_lines(carried):
    lines = carried("jsonl").read_text().splitlines()
    assert '"price":1.50,' in lines[1]
    assert [list(json.loads(line).values()) for line in lines] == [
        [1, 12, 1, "=cmd()", [], {"a": {"b": 1}}, 1, 0.1, True],
        [2, None, 1.5, "-", [1, 2], {"c": True}, 2**70, None, False],
        [4, -3, 2000, 'a,"b"\n%s', None, "x", None, 2, True],
    ]


@pytest.mark.parametrize(("ending", "separator"), [("csv", ","), ("tsv", "\t")])
def test_carried_cells_in_a_spreadsheet(carried, ending, separator):
    rows = csv.reader(io.StringIO(carried(ending).read_text()), delimiter=separator)
    assert list(rows) == [
        ["time", *CARRIED.columns],
        ["1", "12", "1", "'=cmd()", "[]", '{"a":{"b":1}}', "1", "0.1", "true"],
        ["2", "", "1.50", "-", "[1,2]", '{"c":true}', str(2**70), "", "false"],
        ["4", "-3", "2e3", 'a,"b"\n%s', "", "x", "", "2.0", "true"],
    ]


def test_carried_cells_in_parquet_take_the_type_of_all_pieces(carried):
    columns = parquet.read_table(carried("parquet")).drop_columns("100%").to_pydict()
    assert columns == {
        "time": [1, 2, 4],
        "size": [12, None, -3],
        "price": [1, 1.5, 2000],
        "note": ["=cmd()", "-", 'a,"b"\n%s'],
        "blocks": [[], [1, 2], None],
        "body": ['{"a":{"b":1}}', '{"c":true}', "x"],
        "big": ["1", str(2**70), None],
        "ok": [True, False, True],
    }


def test_carried_cells_in_npy_need_no_pickle(carried):
    rows = np.load(carried("npy"))
    np.testing.assert_array_equal(rows["size"], [12, np.nan, -3])
    assert rows["note"].tolist() == CARRIED.columns["note"].tolist()
    assert rows["big"].tolist() == ["1", str(2**70), ""]


def test_repeated_cells_stay_in_their_rows(tmp_path):
    cells = objects(1, True, 1.0, "1", [1])[np.random.default_rng(1).integers(0, 5, 70_000)]
    events = Events(np.arange(cells.size), NUMBERS, columns={"x": cells})
    write_events(path := tmp_path / "log.jsonl", [events])
    rows = [f'{{"time":{t},"x":{json.dumps(cell)}}}' for t, cell in enumerate(cells)]
    assert path.read_text().split() == rows


def test_a_frame():
    frame = events_frame(replace(CARRIED, style=replace(DATES, zoned=True)))
    assert frame["time"][2] == pd.Timestamp("1970-01-01 00:00:00.004Z")
    assert frame["size"].tolist() == [12, pd.NA, -3]
    assert frame["price"].dtype == float
    assert frame["body"][0] == {"a": {"b": 1}}


def test_parquet_keeps_digits_that_a_float_would_lose(tmp_path):
    events = Events(np.array([1700000000300000001]), replace(NUMBERS, decimals=9))
    write_events(path := tmp_path / "log.parquet", [events])
    assert parquet.read_table(path)["time"].to_pylist() == [Decimal("1700000000.300000001")]


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("BZ2", bz2), ("xz", lzma)])
@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet", "npy"])
def test_compression_wraps_the_same_bytes(carried, kind, ending, module):
    assert module.decompress(carried(f"{kind}.{ending}").read_bytes()) == carried(kind).read_bytes()


def test_a_carried_column_may_not_take_the_name_of_the_time(tmp_path):
    with pytest.raises(ValueError, match="two columns would be called 'time'"):
        write_events(tmp_path / "x.csv", [replace(CARRIED, columns={"time": np.ones(3)})])


@pytest.mark.parametrize(
    ("unit", "expected"), [("s", ["0.0", "0.0016", "2.5"]), ("ms", ["0", "2", "2500"])]
)
def test_timestamps_count_from_zero(tmp_path, unit, expected):
    values = 1_700_000_000_000_000 + np.array([0, 1600, 2_500_000])
    pieces = in_pieces(Events(values, replace(DATES, decimals=6)), 2)
    write_events(path := tmp_path / "trace.jsonl", map(AsTimestamps(unit), pieces))
    assert path.read_text().split() == [f'{{"timestamp":{cell}}}' for cell in expected]


@pytest.mark.parametrize(
    ("unit", "cells"),
    [
        ("ms", ["0", "1001", "1700000000123"]),
        ("ms", ["0.25", "1001.50", "2000.00"]),
        ("ns", ["1700000000000000001", "1700000000000000007", "1700000000300000001"]),
        ("min", ["1", "7", "90"]),
        ("h", ["0.1", "0.7", "2.3"]),
    ],
)
def test_times_are_written_in_their_unit_again(tmp_path, unit, cells):
    (source := tmp_path / "in.csv").write_text("\n".join(["time", *cells]))
    events = events_of(fgm.read_events(source, unit=unit))
    events = replace(events, style=replace(events.style, writes_unit=True))
    write_events(path := tmp_path / "out.csv", in_pieces(events, 2))
    assert path.read_text().split() == ["time", *cells]
    assert events_frame(events)["time"].tolist() == list(map(json.loads, cells))


def test_whole_milliseconds_stay_whole_in_floats():
    milliseconds = np.arange(5000.0)
    style = replace(NUMBERS, unit="ms", writes_unit=True)
    assert (events_frame(Events(milliseconds / 1000, style))["time"] == milliseconds).all()


def test_minutes_that_are_whole_at_first_keep_a_later_fraction(tmp_path):
    events = Events(np.array([60, 120, 150]), replace(NUMBERS, unit="min", writes_unit=True))
    write_events(path := tmp_path / "log.parquet", in_pieces(events, 2))
    assert parquet.read_table(path)["time"].to_pylist() == [1, 2, 2.5]


def test_text_is_never_cut_to_fit_npy(tmp_path):
    events = Events(np.arange(2), NUMBERS, columns={"ids": objects([1], [1000, 1001])})
    with pytest.raises(ValueError, match="grow longer"):
        write_events(tmp_path / "log.npy", in_pieces(events, 1))
