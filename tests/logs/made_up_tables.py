"""Seeded tables whose true intervals are known: split timestamps, and innocent neighbours."""

import datetime as dt
import random
from typing import NamedTuple

import numpy as np

MIDNIGHT = dt.datetime(2023, 1, 1)
NONSENSE = ["qa", "zork", "Blip", "v7", "kx", "Fnu", "w_2", "jub", "Oq", "yarp", "c9", "Tev"]
# The spelling of each column, and the seconds to which they cut the times.
DATES = [
    ["%Y-%m-%d"],
    ["%Y%m%d"],
    ["%Y", "%m", "%d"],
    ["%Y", "%j"],
    ["%Y", "%b", "%d"],
    ["%d %b %Y"],
]
CLOCKS = [
    (["%H"], 3600),
    (["%H", "%M"], 60),
    (["%H", "%M", "%S"], 1),
    (["%H", "%M", "%S.%L"], 0.001),
    (["%H", "%M", "%S", "%L"], 0.001),
    (["%H:%M"], 60),
    (["%H:%M:%S"], 1),
    (["%H:%M", "%S"], 1),
    (["%H:%M:%S", "%f"], 1e-6),
    (["%I", "%M", "%p"], 60),
    (["%H%M"], 60),
    (["%H%M%S"], 1),
    (["%H%M%S%L"], 0.001),
    (["%Q"], 1),
]
ORDINARY = {
    "mag": lambda rng: f"{rng.uniform(1, 6):.1f}",
    "lat": lambda rng: f"{rng.uniform(32, 37):.3f}",
    "who": lambda rng: rng.choice(["ann", "bo", "cy"]),
    "size": lambda rng: str(rng.randint(100, 200_000)),
    "qty": lambda rng: str(rng.randint(1, 9)),
    "price": lambda rng: f"{rng.lognormvariate(3, 1):.2f}",
    "status": lambda rng: rng.choice(["200", "200", "404", "500"]),
    "share": lambda rng: f"{rng.random():.3f}",
    "age": lambda rng: str(rng.randint(18, 80)),
    "score": lambda rng: str(rng.randint(0, 100)),
}
# Named like a part of the time, and none.
INNOCENT = [
    ("HR", lambda rng: str(rng.choice([0, 0, 0, 1, 1, 2, 3]))),
    ("HR", lambda rng: str(rng.randint(55, 170))),
    ("hr", lambda rng: str(rng.randint(0, 23))),
    ("hours", lambda rng: str(rng.randint(1, 12))),
    ("MIN", lambda rng: str(rng.randint(5, 48))),
    ("min", lambda rng: f"{rng.uniform(-5, 20):.1f}"),
    ("mm", lambda rng: str(rng.randint(0, 40))),
    ("minutes", lambda rng: str(rng.randint(1, 59))),
    ("sec", lambda rng: str(rng.randint(0, 59))),
    ("SS", lambda rng: str(rng.randint(0, 9))),
    ("seconds", lambda rng: f"{rng.uniform(0, 50):.2f}"),
    ("ms", lambda rng: str(rng.randint(1, 999))),
    ("milliseconds", lambda rng: str(rng.randint(1, 999))),
    ("us", lambda rng: str(rng.randint(0, 99))),
    ("ns", lambda rng: str(rng.randint(0, 10**6))),
    ("response_ms", lambda rng: str(rng.randint(1, 999))),
    ("peak_hour", lambda rng: str(rng.randint(0, 23))),
    ("sunrise", lambda rng: f"0{rng.randint(5, 7)}:{rng.randint(10, 59)}"),
    ("pace", lambda rng: f"0:0{rng.randint(4, 7)}:{rng.randint(10, 59)}"),
    ("zone", lambda rng: rng.choice("ABC")),
    ("offset", lambda rng: str(rng.randint(0, 4000))),
    ("user_timezone", lambda rng: rng.choice(["Asia/Tokyo", "Europe/Paris", "US/Eastern"])),
    ("order", lambda rng: f"{rng.randint(0, 99_999):06d}"),
    ("year", lambda rng: str(rng.randint(1950, 2005))),
]


class MadeUp(NamedTuple):
    text: str
    intervals: np.ndarray


def _spelled(moment, spelling, padded):
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
    spelling = spelling.replace("%L", f"{moment.microsecond // 1000:03d}")
    text = moment.strftime(spelling.replace("%Q", str(seconds)))
    return str(int(text)) if text.isdigit() and not padded else text


def _moments(rng, tick):
    count = rng.choice([30, 100, 400, 1500])
    mean = max(rng.choice([0.3, 20, 900, 9000, 60_000]), tick / 20)
    start = rng.uniform(0, 300 * 86400)
    times = start + np.cumsum([rng.expovariate(1 / mean) for _ in range(count)])
    ticks = np.floor(times / tick)
    return [MIDNIGHT + dt.timedelta(seconds=one * tick) for one in ticks], np.diff(ticks) * tick


def _table(rng, columns, has_header):
    names, cells = zip(*columns, strict=True)
    rows = list(zip(*cells, strict=True))[:: rng.choice([1, 1, 1, -1])]
    separator = rng.choice(",,;\t")
    return "".join(separator.join(row) + "\n" for row in [names] * has_header + rows)


def _others(rng, count, rows):
    names = rng.sample(list(ORDINARY), count)
    return [(name, [ORDINARY[name](rng) for _ in range(rows)]) for name in names]


def split_time(seed):
    """A timestamp in several columns, under names that mean nothing or under none."""
    rng = random.Random(seed)
    clock, tick = rng.choice(CLOCKS)
    spellings = rng.choice(DATES) + clock
    moments, intervals = _moments(rng, tick)
    padded = rng.random() < 0.5
    names = rng.sample(NONSENSE, len(spellings))
    columns = [
        (name, [_spelled(moment, spelling, padded) for moment in moments])
        for name, spelling in zip(names, spellings, strict=True)
    ]
    others = _others(rng, 3, len(moments))
    before = rng.randint(0, 1)
    return MadeUp(
        _table(rng, others[:before] + columns + others[before:], rng.random() < 0.7), intervals
    )


def innocent_neighbours(seed):
    """A whole time in one column, and beside it columns that only sound like its parts."""
    rng = random.Random(seed)
    name, spelling, tick = rng.choice(
        [
            ("Date", "%Y-%m-%d", 86400),
            ("date", "%Y%m%d", 86400),
            ("created_at", "%Y-%m-%d %H:%M", 60),
            ("timestamp", "%Y-%m-%d %H:%M:%S", 1),
            ("timestamp", "unix", 1),
        ]
    )
    moments, intervals = _moments(rng, tick)
    if spelling == "unix":
        times = [str(int(moment.replace(tzinfo=dt.UTC).timestamp())) for moment in moments]
    else:
        times = [moment.strftime(spelling) for moment in moments]
    innocent = dict(rng.sample(INNOCENT, rng.randint(0, 2)))
    others = [(key, [cell(rng) for _ in moments]) for key, cell in innocent.items()]
    others += _others(rng, rng.randint(1, 3), len(moments))
    rng.shuffle(others)
    return MadeUp(_table(rng, [(name, times), *others], has_header=True), intervals)
