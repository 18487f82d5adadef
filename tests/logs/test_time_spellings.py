import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fgm

MOMENTS = [
    dt.datetime(2023, 12, 31, 0, 4, 5),
    dt.datetime(2024, 2, 29, 12, 30, 0),
    dt.datetime(2024, 9, 3, 23, 59, 59),
]


def read(tmp_path, lines, **options):
    (tmp_path / "log").write_text("\n".join(lines), encoding="utf-8")
    return fgm.read_events(tmp_path / "log", **options)


@pytest.mark.parametrize("layout", ["{}", 'a,"{}",5', "a;{};5", "a {} 5"])
@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y/%m/%d %H:%M:%S +0000",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y %H:%M:%S",
        "%d-%b-%Y %H:%M:%S",
        "%B %d, %Y %I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S +0000 %Y",
        "[%d/%b/%Y:%H:%M:%S +0000]",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
    ],
)
def test_date_spellings(tmp_path, spelling, layout):
    log = read(tmp_path, [layout.format(moment.strftime(spelling)) for moment in MOMENTS])
    assert log.times.tolist() == MOMENTS


@pytest.mark.parametrize(
    ("lines", "intervals"),
    [
        (["2024-03-31T01:59+01:00", "2024-03-31T03:00+02:00", "2024-03-30T21:32-0330"], [60, 120]),
        (["2024-03-31 01:59 CET", "2024-03-31 03:00 CEST"], [60]),
        (["2024-01-01", "2024-01-01 00:00:01.5", "2024-01-01 00:00:01.500000001"], [1.5, 1e-9]),
        (["time", "2024-01-01 00:00:00,250", "2024-01-01 00:00:01,000"], [0.75]),
        (["1500-01-01", "1500-01-02"], [86400]),
        (["20240131", "20240201"], [86400]),
        (["202401312359", "202402010001"], [120]),
        (["31012024", "1022024"], [86400]),
        (["date", "991231", "000101"], [86400]),
        (["date", "45293.5", "45294.25"], [64800]),
        (["Date,Time,n", "2024-01-31,23:59:00,1", "2024-02-01,00:01:00,2"], [120]),
        (["Time,n,Date", "23:59,1,20240131", "00:01,2,20240201"], [120]),
        (["time user", "2024-01-31 23:59:00 a", "2024-02-01 00:01:00 b"], [120]),
        (["0:59:59.5", "1:00:01", "25:00:01"], [1.5, 86400]),
        (["1700000000.000000001", "1700000000.1"], [0.099999999]),
        (["10000000", "20240131", "30000000"], [10240131, 9759869]),
        (["-1.5", "-.5", "+2"], [1, 2.5]),
    ],
)
def test_intervals_are_exact(tmp_path, lines, intervals):
    assert read(tmp_path, lines).intervals().tolist() == intervals


# Rows in a random order can look like a clock that falls back.
@pytest.mark.filterwarnings("ignore:.*the times fall back:fgm.FgmWarning")
@settings(max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.datetimes(), st.integers(-1439, 1439)), min_size=1, max_size=5))
def test_iso_dates_agree_with_numpy(tmp_path_factory, pairs):
    zoned = [time.replace(tzinfo=dt.timezone(dt.timedelta(minutes=m))) for time, m in pairs]
    log = read(tmp_path_factory.getbasetemp(), [time.isoformat() for time in zoned])
    expected = [np.datetime64(time) - np.timedelta64(m, "m") for time, m in pairs]
    assert (log.times == np.sort(expected)).all()


@settings(max_examples=50, deadline=None)
@given(st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=5))
def test_floats_agree_with_python(tmp_path_factory, numbers):
    log = read(tmp_path_factory.getbasetemp(), ["t", *map(repr, numbers)])
    assert log.times.tolist() == sorted(numbers)
