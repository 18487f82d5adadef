"""What a column's name says about its content."""

import re
from functools import lru_cache
from typing import Literal

Meaning = Literal["time", "maybe time", "interval", "id"]

_UNITS = (
    r"s|sec|secs|seconds|ms|msec|millis|milliseconds|us|µs|μs|usec|micros|microseconds|ns|nanos"
    r"|nanoseconds|min|minutes|h|hours|days|utc|gmt|iso"
)
_TIMES = (
    r"t|ts|times?|time ?stamps?|date ?time|(?:unix|epoch) ?time(?: ?stamp)?"
    r"|(?:event|spike|arrival) ?(?:times?|timestamp)|zeit|zeitstempel|temps|tiempo|время|时间|時刻"
)
_INTERVALS = (
    r"intervals?|iets?|isis?|ibis?|rri?|nn|tau|dt|gaps?|delta(?: ?t| time)?|time ?(?:delta|diff)"
    r"|inter ?(?:event|arrival|spike|beat)(?: ?times?)?|waiting times?|.* intervals?|time since .*"
)
_TIME_WORDS = r"times?|timestamps?|datetime|ts|date|datum|fecha|epoch|unix|when|onset|uhrzeit|heure"
_MEANINGS: dict[Meaning, str] = {
    "time": rf"(?:{_TIMES})(?: (?:in )?(?:{_UNITS}))*",
    "interval": rf"(?:{_INTERVALS})(?: (?:in )?(?:{_UNITS}))*",
    "id": r"(?:.* )?(?:id|index|idx|seq|no|nr|number|row|user|node|source|target|count)"
    r"|unnamed \d+",
    "maybe time": rf"(?:.* )?(?:{_TIME_WORDS})(?: .*)?|.* at|created|{_UNITS}",
}
# The parts of a timestamp, by the words that mean nothing else.
_PARTS = {
    "day of year": r"doy|yday|day of (?:the )?year|julian day|jday",
    "second of day": r"sod|seconds? of (?:the )?day",
    "date": r"date|datum|fecha|data",
    "year": r"year|yr|yy|yyyy|jahr|année|annee|año|ano|anno|jaar|年",
    "month": r"month|mon|mo|mm|monat|mois|mes|mês|mese|maand|月",
    "day": r"day(?: ?of ?(?:the )?month)?|dy|dd|tag|jour|día|dia|giorno|dag|日",
    "clock": r"time(?: of day)?|tod|clock|hhmm(?:ss)?|hr ?mn|(?:uhr)?zeit|heure|h?ora|tijd|время",
    "hour": r"hour(?: of day| ending)?|hh|stunde|uur|時",
    "minute": r"minute|minuto|minuut|分",
    "second": r"second|sekunde|seconde|segundo|秒",
    "ms": r"millis|milli ?sec(?:ond)?|millitm",
    "us": r"usecs?|micros|micro ?sec(?:ond)?",
    "ns": r"nsecs?|nanos|nano ?sec(?:ond)?",
    "fraction": r"frac(?:tion)?|sub ?sec(?:ond)?s?",
    "half": r"am ?pm|meridiem",
    "zone": r"tz(?: ?name)?|time ?zone(?: offset)?|(?:utc|gmt|tz|zone) ?offset",
}
# These may as well be home runs, a minimum or a length of time.
_SHORT_PARTS = {
    "day": r"da",
    "hour": r"hr|ho|h|std|hours",
    "minute": r"min|mi|mn|mm|m|minutes",
    "second": r"sec|ss|sc|se|sek|s|secs|seconds",
    "ms": r"ms|msecs?|milli ?seconds",
    "us": r"us|µs|micro ?seconds",
    "ns": r"ns|nano ?seconds",
    "zone": r"zone|offset",
}
_ANY_PART = re.compile(rf"\b(?:{'|'.join(_PARTS.values())})\b")
_OTHER = re.compile(
    r"\b(?:duration|dauer|durée|elapsed|length|pace|latency|taken|spent|hours|total|week|quarter"
    r"|value|amount|price|size|bytes|qty|quantity|score|age|rank)\b"
)
_QUALIFIERS = r"\b(?:utc|gmt|local|lst|of|the)\b"


@lru_cache(maxsize=4096)
def _words(name: str) -> str:
    name = re.sub(r"[(\[][^()\[\]]*[)\]]", " ", name[:200])
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).lower()


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """Return what a name suggests, whatever its letter case, punctuation and unit."""
    words = _words(name)
    return next((key for key, pattern in _MEANINGS.items() if re.fullmatch(pattern, words)), None)


@lru_cache(maxsize=4096)
def _part_and_stem(name: str) -> tuple[str | None, str]:
    words = _words(name)
    for part, pattern in _PARTS.items() if _ANY_PART.search(words) else ():
        match = re.fullmatch(rf"(?:(.*?) )??(?:{pattern})(?: (.*))?", words)
        if match and (part != "clock" or not re.search(_PARTS["zone"], words)):
            rest = re.sub(_QUALIFIERS, "", " ".join(filter(None, match.groups())))
            return part, " ".join(rest.split())
    *stem, last = re.sub(_QUALIFIERS, "", words).split() or [""]
    return None, " ".join(stem) if _short_part_named(last) else words


def part_named(name: str) -> str | None:
    """Return the part of a timestamp that a name speaks of: "hour" for "start_hour"."""
    return _part_and_stem(name)[0]


@lru_cache(maxsize=4096)
def _short_part_named(name: str) -> str | None:
    last = ["", *re.sub(_QUALIFIERS, "", _words(name)).split()][-1]
    return next((part for part, words in _SHORT_PARTS.items() if re.fullmatch(words, last)), None)


def any_part_named(name: str) -> str | None:
    """Return the part that a name speaks of or may stand for: "hour" for "HR" or "start_hr" too."""
    if _words(name) == "mm":  # As a month it is found by its plain name.
        return "minute"
    return part_named(name) or _short_part_named(name)


def stem_of(name: str) -> str:
    """Return what else a name says: "start" for "start_hour"."""
    return _part_and_stem(name)[1]


def names_other(name: str) -> bool:
    """Whether a name speaks of what is no point in time: a length of it, an id or a quantity."""
    return meaning_of(name) in ("interval", "id") or bool(_OTHER.search(_words(name)))


def names_events(name: str) -> bool:
    """Whether a name suggests times or intervals."""
    return meaning_of(name) in ("time", "maybe time", "interval")


def names_date(name: str) -> bool:
    """Whether a name speaks of a calendar date."""
    return bool(re.search(r"\b(?:date|datetime|datum|fecha)\b", _words(name)))


def is_unit(text: str) -> bool:
    """Whether a cell under a header gives a unit or a format."""
    return bool(re.fullmatch(rf"{_UNITS}|[-%]|\(.*\)|\[.*\]|[ymdhs]{{2,4}}[-/.:].*", text.lower()))
