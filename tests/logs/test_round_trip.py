"""Times written in layouts composed at random read back right, if need be as advised."""

import datetime as dt
import os
import random
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from fgm._logs import source

ROUNDS = int(os.environ.get("FGM_ROUNDS", "120"))

DATES = [
    *("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%y-%m-%d", "%Y%m%d"),
    *("%d %b %Y", "%b %d, %Y", "%d-%b-%y", "%a, %d %B %Y", "%b %d", "%Y\t%m\t%d"),
]
CLOCKS = {"%H:%M:%S": 1, "%H:%M": 60, "%I:%M:%S %p": 1, "%I:%M\t%p": 60, "%H%M%S": 1}
CLOCKS |= {"%H:%M:%S.%f": 1e-6, "%H:%M:%S,%L": 1e-3, "%H\t%M\t%S": 1, "%H:%M:%S\t%L": 1e-3}
ZONES = ["", "", "", "%z", " %z", " %Z", "\t%Z", "\t%z"]
NAMES = {"%Y": "year", "%m": "month", "%d": "day", "%H": "hour", "%M": "minute", "%S": "second"}
NAMES |= {"%L": "millisecond", "%p": "ampm", "%Z": "tz", "%z": "offset"}
WORDS = ["ok", "user", "7", "12.5", "a,b", "at", "10:30", '"x', "up", "-", "[main]", "é", "2024"]


def compose(seed):
    """Return a file's text, its intervals and its format. A tab in a spelling parts two columns."""
    rng = random.Random(seed)
    date, clock, zone = rng.choice(DATES), rng.choice(list(CLOCKS)), rng.choice(ZONES)
    place = ZoneInfo(rng.choice(["Europe/Berlin", "America/New_York"]) if zone else "UTC")
    # From May to January: without a year, the length of February is unknown.
    start = dt.datetime(2023, rng.randint(5, 11), rng.randint(1, 28), tzinfo=dt.UTC)
    tick, mean = CLOCKS[clock], rng.choice([3, 500, 40_000, 150_000])
    steps = [round(rng.expovariate(1 / mean) / tick) + 1 for _ in range(rng.choice([4, 12, 30]))]
    offsets = (np.cumsum(steps) + round(rng.uniform(0, 86400) / tick)) * tick
    moments = [(start + dt.timedelta(seconds=s)).astimezone(place) for s in offsets.tolist()]
    between = "\t" if "\t" in date + clock else rng.choice([" ", " ", "T", "\t", ", ", "_"])
    spelling = date + between + clock + zone
    if rng.random() < 0.1 and between in " \t":
        spelling = clock + zone + between + date

    def stamp(moment):
        return moment.strftime(spelling.replace("%L", f"{moment.microsecond // 1000:03d}"))

    if rng.random() < 0.4:
        lead = rng.choice(
            ["{} ", "{} ", "[{}] ", "{}: ", "INFO {} ", "10.0.0.1 - - [{}] ", "{} - "]
        )
        lines = []
        for moment in moments:
            text = " ".join([rng.choice(["go", "Al:"]), *rng.choices(WORDS, k=rng.randint(0, 5))])
            lines.append(lead.format(stamp(moment).replace("\t", " ")) + text)
            lines += ["Traceback:", "  line 3"] * (rng.random() < 0.15)
    else:
        separator, before = rng.choice(",;\t| "), rng.randint(0, 1)
        parts = spelling.split("\t")
        names = [NAMES.get(part, "date" if part == date else "time") for part in parts]
        rows = [["who"] * before + names + ["size"]] * (rng.random() < 0.7)
        for moment in moments[:: rng.choice([1, 1, -1])]:
            rows.append([rng.choice("abc")] * before + stamp(moment).split("\t"))
            rows[-1].append(str(rng.randint(1000, 99_999)))
        lines = [separator.join(f'"{c}"' if separator in c else c for c in row) for row in rows]
    return (
        "\n".join(lines) + "\n",
        np.diff(offsets),
        spelling.replace("%L", "%f").replace("\t", " "),
    )


def test_every_layout_is_read_rightly_at_once_or_as_advised(try_file):
    at_once = 0
    for seed in range(ROUNDS):
        text, intervals, format = compose(seed)
        found = try_file(text)
        if found.matches(intervals):
            at_once += 1
            continue
        # Where a message leaves the value to the user, give the true one.
        options = found.advice
        if not options and "format=" in found.message:
            options = {"format": format}
        elif not options and "dayfirst=" in found.message:
            options = {"dayfirst": format.index("%d") < format.index("%m")}
        assert options, f"seed {seed}: {found.message or 'misread in silence'}\n{text}"
        found = try_file(text, **options)
        if "dayfirst=" in found.message and "time" in options:
            found = try_file(text, format=format)
        assert found.matches(intervals), f"seed {seed}: {found.message}\n{text}"
    assert at_once > 0.6 * ROUNDS


@pytest.mark.parametrize(
    "row",
    [
        '{time},"a, ""b""\nc é",7\r\n',
        "{time} INFO é job\n  at line 3\n",
        '{{"time": "{time}", "text": "é"}}\n',
        "{number!r}\n",
        "{number!r},é\n",
    ],
)
def test_the_size_of_the_pieces_changes_nothing(read_file, monkeypatch, row):
    monkeypatch.setattr(source, "PIECE_BYTES", 4099)
    steps = np.random.default_rng(1).integers(1, 10**7, 1500)
    times = np.datetime64("2024-01-01", "us") + steps.cumsum()
    numbers = (steps.cumsum() / 7e5).tolist()
    rows = [row.format(time=time, number=x) for time, x in zip(times, numbers, strict=True)]
    expected = numbers if "number" in row else times.tolist()
    assert read_file("".join(rows)).times.tolist() == expected
    if row.startswith("{{"):
        assert read_file(f"[{','.join(map(str.strip, rows))}]").times.tolist() == expected
    rows[1200] = rows[1200].replace("2024-01", "2024-13").replace(".", "x.")
    with pytest.raises(ValueError, match=f"line {1200 * row.count(chr(10)) + 1}: "):
        read_file("".join(rows))
