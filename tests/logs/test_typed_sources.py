"""Frames, Parquet, Feather and workbooks whose types hide the time."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fgm

TIMES = pd.to_datetime(["2024-03-01 09:15:00", "2024-03-01 17:00:30", "2024-03-04 02:00:00"])
INTERVALS = [27930, 205170]
RISING = [10, 20, 50]


def intervals(source, **options):
    return fgm.read_events(source, **options).intervals().tolist()


@pytest.mark.parametrize("kind", ["Categorical", "Enum"])
def test_categories_from_polars(tmp_path, kind):
    polars = pytest.importorskip("polars")
    dtype = polars.Enum(["a", "b"]) if kind == "Enum" else polars.Categorical
    frame = polars.DataFrame({"time": RISING, "who": polars.Series(["a", "b", "a"], dtype=dtype)})
    frame.write_ipc(tmp_path / "log")
    for source in (frame, tmp_path / "log"):
        assert fgm.read_events(source, by="who").groups["a"].times.tolist() == [10, 50]
        assert fgm.read_events(source, carry="who").to_pandas()["who"].tolist() == ["a", "b", "a"]


@pytest.mark.parametrize("options", [{}, {"time": ["date", "time"]}])
@pytest.mark.parametrize("dates", [TIMES.normalize(), TIMES.date])
def test_a_date_beside_a_timedelta(dates, options):
    frame = pd.DataFrame({"date": dates, "time": TIMES - TIMES.normalize()})
    assert intervals(frame, **options) == INTERVALS


def test_dates_among_datetimes():
    cells = [dt.date(2024, 3, 1), dt.datetime(2024, 3, 1, 9), dt.datetime(2024, 3, 2, 1)]
    assert intervals(pd.DataFrame({"time": cells})) == [9 * 3600, 16 * 3600]


@pytest.mark.parametrize("form", ["datetime64[us, Asia/Tokyo]", object, str])
def test_a_date_at_a_zones_midnight_takes_its_clock(form):
    days = pd.Series(TIMES.normalize().tz_localize("Asia/Tokyo")).astype(form)
    log = fgm.read_events(pd.DataFrame({"date": days, "time": TIMES.time}))
    assert log.intervals().tolist() == INTERVALS
    assert log.times[0] == np.datetime64("2024-03-01T00:15")
    assert fgm.read_events(days).times[0] == np.datetime64("2024-02-29T15:00")


def test_periods_as_the_index(tmp_path):
    frame = pd.DataFrame({"total": RISING}, index=TIMES.to_period("s"))
    frame.to_parquet(tmp_path / "log")
    assert intervals(frame) == intervals(tmp_path / "log") == INTERVALS


def test_a_time_within_a_struct(tmp_path):
    events = [{"meta": {"time": time, "who": "a"}} for time in TIMES]
    table = pa.table({"total": RISING, "event": events})
    pq.write_table(table, tmp_path / "log")
    for source in (tmp_path / "log", table.to_pandas()):
        assert intervals(source) == intervals(source, time="event.meta.time") == INTERVALS
        log = fgm.read_events(source, by="event.meta.who", carry="all")
        assert list(log.to_pandas()) == ["event.meta.time", "event.meta.who", "total", "event"]


def test_a_folder_of_parquet_parts(tmp_path):
    for number, (who, gaps) in {2: ("a", [5, 1]), 10: ("a", [7]), 11: ("b", [2])}.items():
        (tmp_path / f"who={who}").mkdir(exist_ok=True)
        pq.write_table(pa.table({"gap": gaps}), tmp_path / f"who={who}" / f"part-{number}.parquet")
    (tmp_path / "_SUCCESS").touch()
    assert intervals(tmp_path) == [5, 1, 7, 2]
    assert list(fgm.read_events(tmp_path, by="who").groups) == ["a", "b"]
    (tmp_path / "empty").mkdir()
    with pytest.raises(IsADirectoryError, match="no Parquet files"):
        fgm.read_events(tmp_path / "empty")


@pytest.mark.parametrize("format_id", [27, 31, 55, 58])
def test_dates_in_excels_east_asian_formats(read_file, format_id):
    book = openpyxl.Workbook()
    book.active.append(["when", "total"])
    for day, total in zip([45352.5, 45353, 45355.25], RISING, strict=True):
        book.active.append([day, total])
        cell = book.active.cell(book.active.max_row, 1)
        cell.number_format = "0"
        cell._style.numFmtId = format_id
    book.save(file := io.BytesIO())
    assert read_file(file.getvalue()).intervals().tolist() == [43200, 194400]
