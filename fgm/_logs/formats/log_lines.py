"""Where a line of a log has its timestamp, given how the first lines have theirs."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from fgm._logs.formats.records import WHITESPACE, split_record
from fgm._logs.names import names_events
from fgm._logs.parse import patterns
from fgm._logs.parse.shapes import Patterns, as_ascii

REACH = 240  # the bytes of a line in which its timestamp must lie

_COLOUR = re.compile(rb"\x1b\[[\d;]*[A-Za-z]")
# More of a timestamp, which the match has left over.
_LEFT_OVER = re.compile(r"\d|[.:+-]\d|[ T]\d\d?:\d\d(?::\d\d)?(?![-:/.\d])| ?[AP]M\b| [+-]\d{4}\b")
_LABEL = re.compile(r"([A-Za-z@_][\w.-]*)\"?(?:=|: *)[\"'\[]?$")


def head_of(line: bytes) -> bytes:
    """Return the start of a line as ASCII, without colours."""
    head = _COLOUR.sub(b"", line[:REACH]) if b"\x1b" in line else line[:REACH]
    return head if head.isascii() else as_ascii(head.decode(errors="ignore"))


@lru_cache(maxsize=32)
def searchable(spellings: tuple[str, ...], comma: bool = True, offset: bool = False) -> Patterns:
    """Return patterns to search lines for. A ",250" or a " +03" counts only if asked for."""
    compiled = []
    for spelling in spellings:
        spelling = spelling if comma else spelling.replace(patterns.COMMA_FRACTION + "[", "[")
        spelling = spelling if offset else spelling.replace(patterns.SHORT_OFFSET, "")
        # Not within a word, nor within a longer name such as a file's.
        edge = r"(?:(?<![a-z0])(?<![a-z0][./_-])|(?![a-z0]))"
        compiled.append(patterns.pattern_of(edge + spelling))
    return tuple(compiled)


def earliest(spellings: Patterns, shape: str) -> re.Match[str] | None:
    matches = filter(None, (pattern.search(shape) for pattern in spellings))
    return min(matches, key=lambda match: (match.start(), -match.end()), default=None)


def lead_of(match: re.Match[str]) -> str:
    """Return what stands before a timestamp."""
    return match.string[: match.start()]


def is_bare(lead: str) -> bool:
    return not re.search(r"\w", lead)


def label_in(lead: str) -> str:
    """Return the "Date" of "Date: ", or the "ts" of "level=info ts="."""
    match = _LABEL.search(lead)
    return match[1] if match and names_events(match[1]) else ""


def _outline(shape: str) -> str:
    return re.sub("[A-Za-z]+", "a", re.sub("0+", "0", re.sub(" +", " ", shape)))


@dataclass(frozen=True)
class LogLineFormat:
    """How a log spells its timestamps, and what stands before them."""

    family: str
    spellings: Patterns
    found: list[tuple[bytes, re.Match[str]]]  # some of the first lines, with their timestamps
    lead: str  # the commonest
    label: str = ""
    most_words: int = 0

    @property
    def start_lines(self) -> bool:
        """Whether no word stands before them."""
        return is_bare(self.lead)

    @cached_property
    def words(self) -> range:
        """Which words of a line, from 0, they are in."""
        head, match = self.found[0]
        ends = match.end() - len(match[0].lstrip()) + 1, match.end()
        first, past = (len(split_record(head[:end].decode(), WHITESPACE)) for end in ends)
        return range(first - 1, past)

    def locate(self, shape: str) -> tuple[int, int] | str:
        """Return where the timestamp of a line is, or else one of these words.

        "none": the line has none. "inner": it only quotes one. "damaged": it is not whole.
        "misplaced": it may be the line's own or not.
        """
        match = self._search(shape)
        if match is None:
            return "damaged" if self._starts_like_one(shape) else "none"
        if not self.accepts(lead_of(match)):
            is_clear = self.start_lines or self.label or shape[0].isspace()
            return "inner" if is_clear else "misplaced"
        is_cut = match.end() == len(shape) and any(
            other[0].startswith(match[0])
            and other[0] != match[0]
            and other.end() < len(other.string)
            for _, other in self.found[:10]
        )
        has_more = self.family != "number" and _LEFT_OVER.match(shape, match.end())
        return "damaged" if is_cut or has_more else match.span()

    def accepts(self, lead: str) -> bool:
        """Whether a timestamp after this text starts an event."""
        if self.label:
            return label_in(lead) == self.label and lead[0].isspace() <= self.lead[0].isspace()
        if self.start_lines:
            is_padded = lead.strip() == self.lead.strip() and len(lead) <= len(self.lead) + 1
            return is_bare(lead) and (is_padded or not re.search(r"[\s>]", lead))
        if lead[:1].isspace() and not any(lead_of(m)[:1].isspace() for _, m in self.found[:10]):
            return len(lead.split()) == len(self.lead.split()) and not lead[:3].isspace()
        return lead[-1:] == self.lead[-1] == "[" or len(lead.split()) <= self.most_words

    def _search(self, shape: str) -> re.Match[str] | None:
        if "0" not in shape:
            return None
        usual = self.found[0][1].re
        match = usual.match(shape, len(self.lead)) if self.start_lines else usual.search(shape)
        if self.label and (labelled := re.search(rf"\b{re.escape(self.label)}\"?[=:]", shape)):
            return usual.search(shape, labelled.end()) or earliest(self.spellings, shape)
        if match and not _LEFT_OVER.match(shape, match.end()) and self.accepts(lead_of(match)):
            return match
        has_clock = self.family != "timestamp" or re.search(
            "0[.-]00[:. -]|0[:h]0|[T_]0{4}|0{6}|0 ?[AP]M", shape
        )
        return earliest(self.spellings, shape) if has_clock else None

    def _starts_like_one(self, shape: str) -> bool:
        """Whether a line breaks off within a timestamp, or has its date and then something else."""
        match = self.found[0][1]
        whole, opener = _outline(match[0]), _outline(self.lead[-1:])
        if not self.start_lines:
            shape = shape.partition("[")[2] if opener == "[" else ""
        elif shape.startswith(self.lead):
            shape = shape[len(self.lead) :]
        line = _outline(shape)
        to_hour = match.start("hour") if match.groupdict().get("hour") else 0
        date = _outline(match.string[match.start() : to_hour])
        breaks_off = whole.startswith(line) and line.count("0") > (not opener)
        return breaks_off or (len(date) > 3 and line.startswith(date + "0"))
