"""The spellings of dates and times of day, as patterns over shapes."""

import re
from functools import lru_cache

from fgm._logs.parse.shapes import Pattern, Patterns, shape_of

# Spelled out because the standard library's names follow the locale.
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
MONTHS = {"mrz": 3, "mrt": 3} | {
    shape_of(spelling): number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_MONTH_STARTS = {name[:3] for name in MONTHS}
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"mez": 1, "mesz": 2, "msk": 3, "sast": 2, "hkt": 8, "sgt": 8, "jst": 9, "kst": 9},
    **{"awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"nst": -3.5, "ndt": -2.5, "adt": -3, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6},
    **{"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "brt": -3, "brst": -2, "idt": 3},
}
_LOCAL_NAMES = "|".join(name.upper() for name, hours in ZONE_HOURS.items() if hours)
LOCAL_ZONE = rf"[+-][01]\d:?[034][05]|{_LOCAL_NAMES}"  # in text, not in a shape
# Each of these names several zones. Its hours follow from the name that it takes turns with.
SHARED_ZONES = {
    "cst": {"cdt": -6, "est": -6, "mst": -6, "pst": -6},
    "ast": {"adt": -4},
    "bst": {"gmt": 1},
    "ist": {"idt": 2},
}

# What a log's lines must show before it counts, since it could as well start the message.
COMMA_FRACTION = ",|"
SHORT_OFFSET = r"|[+-]\d\d(?![\d.,])"

_FRACTION = rf"(?:(?P<point>{COMMA_FRACTION}[.:])(?P<fraction>\d+))?"
_HALF = r"(?P<half>[ap])\.? ?m\b\.?"
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:h]|[.-](?=\d\d[.-]\d\d))(?P<minute>\d\d|\d(?=:\d))"
    rf"(?:(?:[:m]|(?<!:\d\d)[.-])(?P<second>\d\d|\d(?=:\d)){_FRACTION})?|(?= ?[ap]m\b))"
    rf"(?: ?{_HALF})?"
)
_PACKED_CLOCK = (
    r"(?P<hour>\d\d)(?:(?P<minute>\d\d)(?:(?P<second>\d\d)"
    rf"(?:(?P<point>{COMMA_FRACTION}[.]|(?=(?:\d{{3}}){{1,2}}(?![\d.])))(?P<fraction>\d+))?)?)?"
)
_ZONE_NAMES = "|".join([*ZONE_HOURS, *SHARED_ZONES])
_REGION = r"(?:africa|america|antarctica|asia|atlantic|australia|canada|europe|indian|pacific|us)/"
_ZONE = (
    # In lower case, "west" or "est" may be the first word of a message.
    rf"(?: ?(?:etc/)?(?P<zone>z|utc|gmt|(?-i:{_ZONE_NAMES.upper()})|(?:{_ZONE_NAMES})$)(?![a-z]))?"
    rf"(?:(?: (?=[+-]\d\d:?\d\d(?![\d.]){SHORT_OFFSET}))?(?P<sign>[+-])"
    r"(?P<zone_hour>\d\d|(?<=[ct][+-])(?<!/gmt[+-])\d)(?::?(?P<zone_minute>\d\d))?"
    r"(?: [a-z]{3,5}\b| ?\([a-z ]+\))?)?"
    rf"(?:(?:^| |\[| \[)(?P<region>(?=(?-i:[A-Z])){_REGION}[a-z_/-]+)\]?)?"
)
_WEEKDAY = rf"(?:(?P<weekday>{'|'.join(WEEKDAYS)})[a-z]*\.?,? +)?"
_MONTH = rf"(?P<month_name>{'|'.join(map(re.escape, sorted(MONTHS, key=len)[::-1]))})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4})"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_PACKED_DAY = rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)"
_MARK = r"(?:[-/]|\. ?)"
_THEN = (
    r"(?:t|\]?\.?,? +\[?|\]\[|[_@]|(?<! \d\d):|-(?=\d\d[:.-]\d\d[:.-])| (?:-|@|at|um|klo|kl\.) )"
)
_TIME = rf"{_CLOCK}{_ZONE}"

# "first" and "middle" are the day and the month, in an order that the column has to settle.
DAYS = (
    rf"{_WEEKDAY}{_YEAR}{_MARK}(?P<month>\d\d?){_MARK}{_DAY}",
    rf"{_WEEKDAY}(?P<first>\d\d?){_MARK}(?P<middle>\d\d?){_MARK}{_ANY_YEAR}",
    rf"{_WEEKDAY}{_DAY}\.?[-/ ]?{_MONTH},?[-/ ]?{_ANY_YEAR}",
    rf"{_WEEKDAY}{_MONTH}[-/ ]+{_DAY},?[-/ ]{_ANY_YEAR}",
    rf"{_WEEKDAY}{_YEAR}[-/ ]{_MONTH}[-/ ]+{_DAY}",
    rf"{_YEAR}-d(?P<day_of_year>\d{{3}})",
)
# Digits that could be a time of day, at the end of the text before a date.
CLOCK_BEFORE = r"(?<![\d.])[0-2]\d\W?[0-5]\d(?:\W?[0-5]\d)?(?: ?[A-Z]+| ?[+-]\d{4})?\W+$"
DAY_AFTER = rf"\W+(?:(?:\d\d? )?{_MONTH}(?![a-z])|\d\d?/\d\d|\d{{4}} ?\d\d ?\d\d\b)"
DAYS_WITH_CLOCKS = (
    *(rf"{day}{_THEN}{_TIME}" for day in DAYS),
    *(rf"{_TIME}(?:,? +| - | on ){day}(?!\d| \d\d?:\d\d)" for day in DAYS[:4]),
    *(rf"{day}[t_](?=\d{{4}}){_PACKED_CLOCK}{_ZONE}" for day in DAYS[:4]),
    rf"{_WEEKDAY}{_MONTH} +{_DAY} {_CLOCK} {_YEAR}{_ZONE}",
    rf"{_WEEKDAY}{_MONTH} +{_DAY} {_TIME} {_YEAR}",
    rf"{_WEEKDAY}{_DAY} {_MONTH} {_TIME} {_YEAR}",
    rf"[iwef]?{_PACKED_DAY}(?:[-t_]|,? ){_TIME}",
    rf"{_PACKED_DAY}(?:t|[-_:](?=\d{{4}})| (?=\d{{6}})|(?=\d{{6}}z)){_PACKED_CLOCK}{_ZONE}",
    # Without a year: syslog, Android, glog and others.
    rf"{_WEEKDAY}{_MONTH}[- ]+{_DAY}{_THEN}{_TIME}",
    rf"{_WEEKDAY}{_DAY}\.?[-/ ]{_MONTH}{_THEN}{_TIME}",
    rf"(?P<month>\d\d)-(?P<day>\d\d) (?=[\d:]{{8}}\.\d){_TIME}",
    rf"(?-i:[IWEF])(?P<month>\d\d)(?P<day>\d\d) {_TIME}",
    rf"{_WEEKDAY}(?P<first>\d\d?(?=/)|\d\d)[-/.](?P<middle>\d\d|(?<=/)\d)\.?,? {_TIME}",
)
# In a table these are two numbers, and so they count only at the start of a log's lines.
SIX_AND_SIX = r"(?P<first>\d\d)(?P<middle>\d\d)(?P<year>\d\d) +(?:(?=\d{6})|(?=\d\d?:\d\d:))"
SIX_AND_SIX += rf"(?P<hour>\d\d?):?(?P<minute>\d\d):?(?P<second>\d\d){_FRACTION}"
CLOCKS = (rf"(?=\d+:){_TIME}".replace(r"(?P<hour>\d\d?)", r"(?P<hour>\d{1,5})"),)


def pattern_of(source: str) -> Pattern:
    """Return the pattern of a spelling."""
    tests = [_has_month] * ("(?P<month_name>" in source) + [_has_clock] * (_CLOCK in source)
    return Pattern(source, lambda shape: all(test(shape) for test in tests))


@lru_cache(maxsize=8)
def _has_month(shape: str) -> bool:
    words = re.findall("[a-z?]{3,}", shape.lower())
    return any(word[i : i + 3] in _MONTH_STARTS for word in words for i in range(len(word) - 2))


@lru_cache(maxsize=8)
def _has_clock(shape: str) -> bool:
    return bool(re.search(r"0[:h]0|0[.-]00[.-]00|0 ?[ap]m", shape, re.IGNORECASE))


def whole_cell(*spellings: str) -> Patterns:
    """Return the patterns of cells that hold one of the spellings and nothing else."""
    return tuple(pattern_of(rf"\s*['\[]?{spelling}\]?\s*") for spelling in spellings)


DATES = whole_cell(*DAYS, *DAYS_WITH_CLOCKS)
TIMES_OF_DAY = whole_cell(*CLOCKS, rf"(?P<hour>\d\d?) ?{_HALF}")
ELAPSED_TIMES = whole_cell(
    r"(?P<minutes>\d{1,6}):(?P<second>\d\d)\.(?P<fraction>\d+)",
    r"(?P<days>-?\d{1,5}) days?,? \+?(?P<hour>\d\d?):(?P<minute>\d\d):(?P<second>\d\d)"
    r"(?:\.(?P<fraction>\d+))?",
)
ZONES = whole_cell(rf"(?=.){_ZONE}")
HALVES = whole_cell(_HALF + _ZONE)
# Dates that look like numbers.
YEAR_FIRST_DIGITS = whole_cell(rf"{_PACKED_DAY}(?:{_PACKED_CLOCK})?(?:\.(?P<zero>\d))?")
YEAR_LAST_DIGITS = whole_cell(rf"(?P<first>\d\d?)(?P<middle>\d\d){_YEAR}")
SIX_DIGITS = whole_cell(r"(?P<first>\d\d)(?P<middle>\d\d)(?P<year>\d\d)")
COMPACT_DATES = (YEAR_FIRST_DIGITS, YEAR_LAST_DIGITS, SIX_DIGITS)

_SHORTHANDS = {"T": "%H:%M:%S", "X": "%H:%M:%S", "R": "%H:%M", "F": "%Y-%m-%d", "D": "%m/%d/%y"}
_SHORTHANDS |= {"x": "%m/%d/%y", "c": "%a %b %d %H:%M:%S %Y", "r": "%I:%M:%S %p", "z %Z": "%z"}
_DIRECTIVES = {
    **dict.fromkeys("HIkl", r" ?(?P<hour>\d\d?)"),
    **dict.fromkeys("de", r" ?(?P<day>\d\d?)"),
    **dict.fromkeys("bBh", _MONTH.removesuffix(r"\.?")),
    **dict.fromkeys("aA", r"[a-z?]+"),
    **dict.fromkeys("zZ", rf"(?=[a-z+-]){_ZONE}"),
    **dict.fromkeys("UWV", r"(?P<week>\d\d?)"),
    **dict.fromkeys("uw", r"(?P<day_of_week>\d)"),
    **{"Y": _YEAR, "G": _YEAR, "y": r"(?P<year>\d\d)", "m": r"(?P<month>\d\d?)", "p": _HALF},
    **{"M": r"(?P<minute>\d\d?)", "S": r"(?P<second>\d\d?)", "f": r"(?P<fraction>\d+)", "%": "%"},
    **{"j": r"(?P<day_of_year>\d{1,3})", "s": r"(?P<epoch>\d{1,11})"},
}


@lru_cache(maxsize=256)
def spelling_of(format: str) -> str:
    """Translate a strptime format, which then reads nanoseconds and missing years too."""

    def translate(token: re.Match[str]) -> str:
        if token[1] is None:
            return r"\s+" if token[0].isspace() else re.escape(token[0])
        if token[1] not in _DIRECTIVES:
            raise ValueError(f"format= has the unknown directive {token[0]!r}")
        # An empty group tells which of the three ways of counting weeks is meant.
        return _DIRECTIVES[token[1]] + (f"(?P<{token[1]}>)" if token[1] in "UWV" else "")

    plain = re.sub("%(z %Z|.)", lambda token: _SHORTHANDS.get(token[1], token[0]), format.strip())
    return re.sub(r"%[-:]?(.?)|\s+|.", translate, shape_of(plain))


@lru_cache(maxsize=16)
def format_patterns(format: str) -> Patterns:
    """Return the patterns of cells in a strptime format, which must make up a time."""
    try:
        groups = re.compile(spelling_of(format)).groupindex.keys()
    except re.error:
        raise ValueError(f"format= gives a part of the time twice: got {format!r}") from None
    if not groups & {"year", "day", "day_of_year", "hour", "minute", "second", "epoch"}:
        raise ValueError(f"format= must be a format such as '%d/%m/%Y %H:%M', got {format!r}")
    if "%I" in format and "half" not in groups:
        raise ValueError("format= has %I, which needs %p to tell morning from afternoon")
    spelling = spelling_of(format)
    if "%H%M" in format:
        # A packed clock that was stored as a number has lost its leading zeros: 45 is 00:45.
        for part in ("hour", "minute", "second")[: 2 + ("%H%M%S" in format)]:
            spelling = spelling.replace(rf"<{part}>\d\d?", rf"<{part}>\d\d|(?<!\d)\d?")
    return whole_cell(rf"(?=.*\d){spelling}")


def format_of(match: re.Match[str], order: str) -> str:
    """Return the strptime format of a matched date whose first three numbers are in `order`."""
    names = dict(zip(("first", "middle", "year"), order, strict=True))
    names |= {"hour": "I" if match.groupdict().get("half") else "H", "minute": "M", "second": "S"}
    names |= {"fraction": "f", "half": "p", "weekday": "a", "zone": "z", "sign": "z"}
    format = match.string
    for group in sorted(filter(match.groupdict().get, names), key=match.start, reverse=True):
        start, end = match.span(group)
        rest = {"p": format[end:].lstrip(".mM"), "z": ""}.get(names[group], format[end:])
        format = f"{format[:start]}%{names[group]}{rest}"
    return format.strip()
