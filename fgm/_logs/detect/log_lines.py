"""How the lines of a log are stamped, judged from the first of them."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from fgm._logs.detect.candidates import could_be_fractions
from fgm._logs.formats.log_lines import (
    REACH,
    LogLineFormat,
    earliest,
    head_of,
    is_bare,
    label_in,
    lead_of,
    searchable,
)
from fgm._logs.formats.records import WHITESPACE
from fgm._logs.options import ReadOptions
from fgm._logs.parse import patterns
from fgm._logs.parse.shapes import TO_SHAPE, Pattern, Patterns
from fgm._logs.wording import listing, quoted

_SURVEYED = 100  # lines with timestamps
_EPOCH = r"\d{10}(?:\.\d+|\d{3}|\d{6}|\d{9})?(?!\d)"
_FAMILIES = {
    "timestamp": (*patterns.DAYS_WITH_CLOCKS, rf"^{patterns.SIX_AND_SIX}"),
    "number": (
        r"(?:(?<=^\[)|(?<=^<\d>\[)) *\d+\.\d{3,}(?=\])",  # seconds since a machine started
        rf"(?:(?<=^[\[(])|(?<=^: )|(?<=audit\()|(?<=\bts=)|(?<=time=)|(?<=stamp=)){_EPOCH}",
    ),
    "clock": (rf"(?<![:.])(?=\d\d?:){patterns.CLOCKS[0]}",),
    "date": patterns.DAYS,
}
_CLOCK_NEXT = r"\D{1,8}(?:[01]?\d|2[0-4])(?:\D{0,2}[0-5]\d(?:\d\d)?)?(?!\d)|(?: [0-5]\d){2}"
_SECOND_NEXT = r"[\W_][0-5]\d(?!\d)"
_FRACTION_NEXT = r"[\W_]\"?(\d{3}|\d{6}|\d{9})(?![\d.])"
_ZONE_NEXT = rf"\W{{1,3}}?(?:{patterns.LOCAL_ZONE}|[AP]M)\b"
_DAY_NEXT = Pattern(f"^{patterns.DAY_AFTER}")


def find_stamps(lines: list[bytes], options: ReadOptions) -> LogLineFormat | None:
    """Return how the first lines of a text are stamped, if any of them is."""
    families = {"format": (patterns.spelling_of(options.format),)} if options.format else _FAMILIES
    found: dict[str, list[tuple[bytes, re.Match[str]]]] = {family: [] for family in families}
    for head in map(head_of, lines):
        matches = _matches(tuple(families.items()), head.translate(TO_SHAPE).decode())
        if matches:
            family = min(matches, key=lambda name: (name == "date", matches[name].start()))
            found[family].append((head, matches[family]))
            if len(found[family]) == _SURVEYED:
                break
    family = max(found, key=lambda name: len(found[name]))
    if sum(is_bare(lead_of(match)) for _, match in found.get("timestamp", [])) > 1:
        family = "timestamp"  # whatever the lines between them hold
    if not found[family]:
        return None
    heads = [head for head, _ in found[family]]
    spellings = searchable(families[family], *_optional_parts(found[family]))
    matches_now = (earliest(spellings, head.translate(TO_SHAPE).decode()) for head in heads)
    pairs = [(head, match) for head, match in zip(heads, matches_now, strict=True) if match]
    return _with_leads(family, spellings, pairs, options) if pairs else None


@lru_cache(maxsize=1024)
def _matches(
    families: tuple[tuple[str, tuple[str, ...]], ...], shape: str
) -> dict[str, re.Match[str]]:
    if "0" not in shape:
        return {}
    matches = {name: earliest(searchable(spellings), shape) for name, spellings in families}
    return {name: match for name, match in matches.items() if match}


def _optional_parts(found: list[tuple[bytes, re.Match[str]]]) -> tuple[bool, bool]:
    """Return whether the ",250" and the " +03" after a clock belong to it."""
    fractions = [m["fraction"] for _, m in found if m.groupdict().get("point") == ","]
    lengths = Counter(map(len, fractions))
    comma = not fractions or max(lengths[3], lengths[6], lengths[9]) > 0.7 * len(found)
    offsets = {head[match.end() : match.end() + 5] for head, match in found}
    return comma, len(offsets) <= 2 and all(re.match(rb" [+-][01]\d\s", text) for text in offsets)


def _with_leads(
    family: str, spellings: Patterns, found: list[tuple[bytes, re.Match[str]]], options: ReadOptions
) -> LogLineFormat | None:
    leads = [lead_of(match) for _, match in found]
    bare = [lead for lead in leads if is_bare(lead) and not lead[:2].isspace()]
    labels = Counter(filter(None, map(label_in, leads)))
    words = Counter(len(lead.split()) for lead in leads if not is_bare(lead))
    label = ""
    if isinstance(options.time, str) and not options.time.isdecimal():
        label = next((name for name in labels if name.lower() == options.time.lower()), "")
    if not label and 2 * len(bare) < len(leads) and 2 * labels.total() >= words.total() > 0:
        label, *rivals = (name for name, n in labels.most_common() if 2 * n >= max(labels.values()))
        if rivals:
            names = listing(list(map(quoted, [label, *rivals])))
            raise ValueError(f"the lines {names} could each hold the events; choose with time=")
    if label:
        leads = [lead for lead in leads if label_in(lead) == label]
    elif 3 * len(bare) >= len(leads):
        leads = bare
    usual = [count for count, n in words.items() if n >= max(2, len(found) / 5)]
    most_words = REACH if options.format else max(usual or words or [0])
    stamps = LogLineFormat(
        family, spellings, found, Counter(leads).most_common(1)[0][0], label, most_words
    )
    own = [(head, match) for head, match in found if stamps.accepts(lead_of(match))]
    return replace(stamps, found=own) if own else None


def have_rivals(stamps: LogLineFormat) -> bool:
    """Whether most lines hold another date, or what may be the date of their time of day."""
    count = 0
    for _, match in stamps.found:
        lead = lead_of(match)
        rest = match.string[match.end() :]
        date = earliest(searchable(patterns.DAYS), f"{lead}|{rest}")
        if stamps.family == "clock":
            has_day = date or _DAY_NEXT.search(rest) or lead[:3].lower() in patterns.WEEKDAYS
            count += bool(has_day or "0" in lead)
        elif date and date.start() > len(lead):
            # A date that words lead up to is a part of the message.
            count += not re.search("[A-Za-z]", date.string[len(lead) : date.start()])
    return 2 * count > len(stamps.found)


def may_go_on(stamps: LogLineFormat) -> bool:
    """Whether what stands beside the timestamp on every line is spelled like its next part."""
    first = stamps.found[0][1]
    has = {part for part, text in first.groupdict().items() if text}
    if stamps.family in ("format", "number") or has & {"zone", "sign", "region"}:
        return False
    leads = [head[: match.start()].decode() for head, match in stamps.found]
    rests = [head[match.end() :].decode() for head, match in stamps.found]
    if all(re.match(_ZONE_NEXT, rest) for rest in rests):
        return True
    if "hour" not in has:
        is_before = all(re.search(patterns.CLOCK_BEFORE, lead) for lead in leads)
        return is_before or all(re.match(_CLOCK_NEXT, rest) for rest in rests)
    if has & {"fraction", "half"} or first.re.pattern.endswith(patterns.SIX_AND_SIX):
        return False
    if "second" not in has:
        return all(re.match(_SECOND_NEXT, rest) for rest in rests)
    numbers = [match[1] for rest in rests if (match := re.match(_FRACTION_NEXT, rest))]
    return len(numbers) == len(rests) and could_be_fractions(numbers)


def fill_cells(stamps: LogLineFormat, separator: str) -> bool:
    """Whether a separator leaves nothing else in the cells that the timestamps lie in."""
    edge = r"\s" if separator == WHITESPACE else re.escape(separator)
    count = sum(
        bool(re.search(rf"(?:^|{edge}) *[\"'\[]?$", lead_of(match)))
        and bool(re.match(rf"[\"\]]? *(?:$|{edge})", match.string[match.end() :]))
        for _, match in stamps.found
    )
    return 2 * count > len(stamps.found)
