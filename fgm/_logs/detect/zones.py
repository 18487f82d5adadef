"""Whether a column gives the zone of a timestamp. The order of the rows decides here too."""

import numpy as np

from fgm._logs.detect.rule import Verdict
from fgm._logs.detect.sample import Sample
from fgm._logs.names import any_part_named, part_named, stem_of
from fgm._logs.parse import patterns
from fgm._logs.parse.roles import OFFSETS
from fgm._logs.spec import TimePart


def zone_role(
    sample: Sample, position: int, is_beside: bool, is_listed: bool = False
) -> str | None:
    """Return the role in which a column could give the zone, if there is one."""
    name = sample.name(position)
    is_named = is_listed or part_named(name) == "zone"
    if sample.kind(position) == "text" and sample.matches(position, patterns.ZONES):
        return "zone"
    if (is_named or is_beside) and sample.is_offset(position):
        return "zone"
    may_be_hours = is_beside and (not name or any_part_named(name) == "zone")
    if is_named or (may_be_hours and sample.matches(position, r"[+-][01]?\d(\.5|\.75)?")):
        unknown = "zone" if is_beside and len(set(sample.cells(position))) > 1 else None
        return next((role for role in OFFSETS if sample.fits(position, role, 0.9)), unknown)
    return None


def judge_zone(sample: Sample, parts: list[TimePart], zone: TimePart) -> Verdict | None:
    """A zone belongs if it mends the order of the rows, and not if it breaks it."""
    before = sample.order(parts)
    after = sample.order([*parts, zone])
    if before.is_sorted and after.disorder > before.disorder + before.changes / 100:
        return None
    if 2 * np.isnan(after.steps).sum() > len(after.steps):
        return Verdict.LEAVE_AND_WARN  # It names zones in a way that is not known.
    if after.is_sorted and after.disorder < before.disorder:
        return Verdict.JOIN
    name = sample.name(zone.position)
    is_beside = zone.position == parts[-1].position + 1
    if part_named(name) == "zone":
        # Not "user time zone". And browsers count minutes the other way round.
        is_own = stem_of(name) in ("", stem_of(sample.name(parts[0].position)))
        is_claimed = is_own and zone.role != "offset in minutes"
    else:
        is_claimed = is_beside and zone.role == "zone"
    cells = sample.cells(zone.position)
    switches = sum(map(str.__ne__, cells, cells[1:]))
    is_one_clock = len(set(cells)) <= 2 and switches <= max(len(cells) / 10, 1)
    are_regions = switches and "/" in cells[0]
    if is_claimed and is_one_clock and ((is_beside and name) or not are_regions):
        return Verdict.JOIN
    if not switches or not (is_one_clock or zone.role == "zone" or part_named(name)):
        return None
    return Verdict.LEAVE_AND_WARN
