"""Which columns are parts of the time: made-up tables by the hundred, and single hard ones."""

import os

import made_up_tables
import numpy as np
import pandas as pd
import pytest

ROUNDS = int(os.environ.get("FGM_ROUNDS", "60"))
DAY = 86400


def test_a_split_time_is_read_at_once_or_as_advised(try_file):
    at_once = 0
    for seed in range(ROUNDS):
        text, intervals = made_up_tables.split_time(seed)
        found = try_file(text)
        at_once += found.matches(intervals)
        if found.message or not found.matches(intervals):
            assert found.advice, f"seed {seed}: {found.message or 'misread in silence'}"
            found = try_file(text, **found.advice)
            assert found.matches(intervals) and not found.message, f"seed {seed}"
    assert at_once > 0.6 * ROUNDS


def test_innocent_neighbours_are_left_out(try_file):
    warned = 0
    for seed in range(ROUNDS):
        text, intervals = made_up_tables.innocent_neighbours(seed)
        found = try_file(text)
        assert found.matches(intervals), f"seed {seed}: {found.message}"
        warned += bool(found.message)
    assert warned < 0.15 * ROUNDS


def days_and(name, per_day):
    """Ten days in order, with some numbers on each."""
    rows = [(day, value) for day in range(1, 11) for value in per_day(np.random.default_rng(day))]
    text = f"Date,{name}\n" + "".join(f"2024-03-{day:02d},{value}\n" for day, value in rows)
    return text, *np.transpose(rows)


@pytest.mark.parametrize("name", ["HR", "xq"])
def test_the_order_of_the_rows_tells_hours_from_other_numbers(try_file, name):
    text, days, hours = days_and(name, lambda rng: np.sort(rng.integers(24, size=5)))
    found = try_file(text)
    assert found.matches(np.diff(days * DAY + hours * 3600)) and not found.message
    text, days, _ = days_and(name, lambda rng: rng.integers(24, size=5))
    for options in ({}, {"time": "Date"}):
        found = try_file(text, **options)
        assert found.matches(np.diff(days * DAY)) and not found.message


@pytest.mark.parametrize(
    "per_day",
    [lambda rng: range(1, 21), lambda rng: (3, 7, 22), lambda rng: range(1, rng.integers(3, 9))],
    ids=["shops", "some shops", "races"],
)
def test_a_second_key_of_the_sort_is_no_hour(try_file, per_day):
    text, days, _ = days_and("xq", per_day)
    found = try_file(text)
    assert found.matches(np.diff(days * DAY)) and not found.message


def test_without_evidence_the_column_is_left_out_and_named(try_file):
    text = "Date,HR\n2024-03-01,9\n2024-03-04,17\n2024-03-05,2\n"
    found = try_file(text)
    assert found.matches([3 * DAY, DAY]) and "'HR'" in found.message
    assert try_file(text, **found.advice).matches([3 * DAY + 8 * 3600, 9 * 3600])
    assert not try_file(text, time=["Date"]).message


def test_a_lone_number_that_sorts_few_ties_is_named(try_file):
    text, days, hours = days_and("xq", lambda rng: np.sort(rng.choice(24, 2, replace=False)))
    found = try_file(text)
    assert found.matches(np.diff(days * DAY)) and "'xq'" in found.message
    found = try_file(text, **found.advice)
    assert found.matches(np.diff(days * DAY + hours * 3600)) and not found.message


@pytest.mark.parametrize(
    ("name", "low", "high"), [("store", 1, 21), ("H", 0, 17), ("PTS", 0, 46), ("MIN", 0, 26)]
)
def test_a_second_key_that_does_not_fill_a_day_is_left_out(try_file, name, low, high):
    text, days, _ = days_and(name, lambda rng: np.sort(rng.integers(low, high, 6)))
    assert try_file(text).matches(np.diff(days * DAY))


@pytest.mark.parametrize("name", ["", "pace", "moving time"])
@pytest.mark.parametrize("per_day", [1, 3])
def test_a_pace_is_never_joined_in_silence(try_file, name, per_day):
    days = np.repeat(np.arange(1, 13), per_day)
    paces = np.random.default_rng(4).integers(240, 480, days.size)
    rows = (f"2024-03-{d:02d},{p // 60}:{p % 60:02d}\n" for d, p in zip(days, paces, strict=True))
    found = try_file(f"date,{name}\n" * bool(name) + "".join(rows))
    assert found.matches(np.diff(days * DAY)) or (per_day == 1 and "took column" in found.message)


def test_hours_and_minutes_that_order_the_rows_beat_a_pace_further_on(try_file):
    minutes = np.sort(np.random.default_rng(5).integers(0, 3 * 1440, 30))
    rows = (f"2024-03-0{1 + m // 1440},{m // 60 % 24},{m % 60},5:{10 + m % 47}\n" for m in minutes)
    assert try_file("".join(rows)).matches(np.diff(minutes) * 60)


@pytest.mark.parametrize("rows", [5, 12, 60])
def test_a_minimum_after_the_hour_is_never_joined_in_silence(try_file, rows):
    rng = np.random.default_rng(6)
    hours = np.cumsum(rng.integers(1, 9, rows))
    lines = (f"2024-03-{1 + h // 24:02d},{h % 24},{rng.integers(2, 40)}\n" for h in hours)
    found = try_file("date,hour,MIN\n" + "".join(lines))
    assert "'MIN'" in found.message
    assert found.matches(np.diff(hours) * 3600) or rows < 60


def test_a_column_joined_in_doubt_comes_with_the_list_that_leaves_it_out(try_file):
    text = "date,hour,MIN,ampm\n2024-03-01,9,12,AM\n2024-03-01,1,31,PM\n"
    assert 'leave it out, pass time=["date", "hour", "ampm"]' in try_file(text).message
    assert try_file(text, time=["date", "hour", "ampm"]).matches([4 * 3600])


def test_a_doubted_column_does_not_cut_off_the_afternoon(try_file):
    text = "date,hour,minute,ampm,s\n2024-03-01,9,5,AM,0.6\n2024-03-01,1,5,PM,7.4\n"
    assert try_file(text).matches([4 * 3600])


def test_listed_zeros_are_seconds_and_no_zone(try_file):
    text = "2023;7;25;2;0;0\n2023;7;25;3;0;0\n2023;7;26;4;0;0\n"
    assert try_file(text, time=[1, 2, 3, 4, 5, 6]).matches([3600, DAY + 3600])


def test_zones_that_change_from_row_to_row_are_left_out_and_named(try_file):
    zones = ["Asia/Tokyo", "America/New_York", "Europe/Berlin"] * 4
    days = np.random.default_rng(7).permutation(12) + 1
    rows = (f"2024-01-{day:02d} 10:00,{zone}\n" for day, zone in zip(days, zones, strict=True))
    found = try_file("ts,tz\n" + "".join(rows))
    assert found.matches([DAY] * 11) and found.advice == {"time": ["ts", "tz"]}


def test_a_clock_that_keeps_to_a_few_hours_is_named(try_file):
    text = "Date,sunrise\n" + "".join(
        f"2024-03-{day:02d},06:{59 - day}\n2024-03-{day:02d},07:{10 + day}\n"
        for day in range(1, 29)
    )
    assert "'sunrise'" in try_file(text).message


def test_lengths_of_time_without_a_name_are_named(try_file):
    found = try_file("".join(f"2024-03-{day:02d};0:0{day}:3{day}\n" for day in (1, 2, 4, 7, 8)))
    assert "took column 2 for part" in found.message


def test_a_zone_that_breaks_the_order_is_the_users(try_file):
    zones = ["Asia/Tokyo", "America/New_York", "Europe/Berlin"] * 4
    rows = [f"2024-01-13 {hour:02d}:00:00,{zone}\n" for hour, zone in enumerate(zones)]
    found = try_file("created_at,timezone\n" + "".join(rows))
    assert found.matches([3600] * 11) and not found.message


def test_a_busy_log_is_judged_beyond_its_first_rows(try_file):
    seconds = np.sort(np.random.default_rng(1).integers(0, 3 * 3600, 40_000))
    rows = [f"2024-03-01,{9 + s // 3600},{s // 60 % 60},{s % 60}\n" for s in seconds.tolist()]
    found = try_file("a,b,c,d\n" + "".join(rows))
    assert found.matches(np.diff(seconds)) and not found.message


def test_an_id_that_rises_beside_unix_times_is_no_time(try_file):
    times = np.random.default_rng(2).integers(1_700_000_000, 1_710_000_000, 60)
    found = try_file("".join(f"{row // 5}\t{time}\n" for row, time in enumerate(times)))
    assert found.matches(np.diff(np.sort(times))) and not found.message


@pytest.mark.parametrize(("scale", "padding"), [(1, 0), (1, 6), (100, 0), (10**9, 15)])
def test_packed_clocks_are_no_plain_numbers(try_file, scale, padding):
    seconds = np.sort(np.random.default_rng(3).integers(30_000, 60_000, 40))
    clocks = seconds // 3600 * 10_000 + seconds // 60 % 60 * 100 + seconds % 60
    for numbers in (clocks, seconds):
        text = "Time\n" + "".join(f"{number * scale:0{padding}d}\n" for number in numbers.tolist())
        assert try_file(text).matches(np.diff(seconds) * (1 if numbers is clocks else scale))


def test_the_commands_advise_flags_once(tmp_path, capsys):
    from fgm._cli.main import main

    days = pd.date_range("2024-01-01 09:05:10", periods=40, freq="4000min17s")
    rows = "".join(f"{day:%Y-%m-%d,%H,%M,%S}\n" for day in days)
    (tmp_path / "log").write_text("Day,qa,qb,qc\n" + rows)
    assert main(["describe", str(tmp_path / "log")]) == 0
    printed = capsys.readouterr().err
    assert printed.count("may be part") == printed.count("--time Day,qa,qb,qc") == 1


@pytest.mark.parametrize("format", ["%m %d %H %M %S", "%y %m %d %H %M %S", "%j %H %M %S"])
@pytest.mark.parametrize("mean", [3000, 400_000])
def test_a_date_without_its_century_is_not_taken_for_the_clock(try_file, format, mean):
    seconds = np.random.default_rng(0).exponential(mean, 40).round().cumsum()
    times = pd.Timestamp("2023-03-01") + pd.to_timedelta(seconds, "s")
    text = "".join(f"{time:{format}} 3.2\n" for time in times)
    found = try_file(text)
    if not found.matches(np.diff(seconds)):
        assert found.advice or "format=" in found.message
        found = try_file(text, **found.advice or {"format": format})
    assert found.matches(np.diff(seconds))
