"""From the clock that a file shows to UTC, by its offsets, zone names and the order of its rows."""

from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import NDArray

from fgm._logs.parse.patterns import SHARED_ZONES, ZONE_HOURS
from fgm._logs.parse.rollover import JITTER, Ints, runs_backward
from fgm._logs.parse.shapes import ShapeGroup
from fgm._support import zones

Mask = NDArray[np.bool_]
Zone = zones.Zone | None

_REACH = np.array(["1800", "9999-12-29"], "M8[s]").astype(np.int64)  # of the changes of clocks
_MOST_CHANGES = 1000  # more are those of many places, not of one clock


def zone_named(name: str) -> str | None:
    """Return the IANA zone of that name in any letter case, if there is one."""
    try:
        return ZoneInfo(name).key
    except (LookupError, ValueError, OSError):
        return next((key for key in available_timezones() if key.lower() == name.lower()), None)


def written_offset(block: ShapeGroup) -> Any:
    """Return the seconds ahead of UTC that cells give in digits, or 0."""
    if not (sign := block.text("sign")):
        return 0
    return int(sign + "1") * (block["zone_hour"] * 3600 + block["zone_minute"] * 60)


def to_utc(
    seconds: Ints,
    valid: Mask,
    blocks: list[ShapeGroup],
    tz: str | None,
    faults: dict[str, Mask],
    notes: list[str],
) -> tuple[bool, Zone]:
    """Shift `seconds` in place. Return whether they are now in UTC, and the local zone.

    Rows that cannot be placed are added to `faults` and struck from `valid`.
    """
    hours = _hours_by_name({block.text("zone") for block in blocks if not block.text("sign")}, tz)
    offsets, is_known = np.zeros(len(seconds), np.int32), np.zeros(len(seconds), bool)
    regions: dict[str, list[ShapeGroup]] = {}
    for block in blocks:
        name = block.text("zone")
        if block.text("sign") or block.text("epoch") or name in hours:
            ahead = written_offset(block) if block.text("sign") else hours.get(name, 0) * 3600
            offsets[block.rows], is_known[block.rows] = ahead, True
        elif block.text("region"):
            regions.setdefault(block.match["region"], []).append(block)
    zone: Zone = None
    for region, members in regions.items():
        rows = np.zeros(len(seconds), bool)
        for block in members:
            rows[block.rows] = True
        if key := zone_named(region):
            _localize(seconds, rows & valid, key, offsets, faults)
            is_known |= rows
            zone = key if len(regions) == 1 else None
        else:
            _add(faults, "names an unknown time zone", rows)
    zoned = bool(tz or 2 * (is_known & valid).sum() > valid.sum())
    if tz:
        _localize(seconds, valid & ~is_known, tz, offsets, faults)
    elif zoned:
        faults["has no time zone, unlike other rows (tz= gives it one)"] = ~is_known
    else:
        faults["has a time zone, unlike other rows (tz= gives them one)"] = is_known
        if shared := {block.text("zone") for block in blocks} & set(SHARED_ZONES):
            notes.append(f"Left the times in {shared.pop().upper()}, which names several zones.")
    for bad in faults.values():
        valid &= ~bad
    if not zoned or not valid.any():
        return zoned, None
    seconds -= offsets
    return True, tz or zone or _as_changes(seconds, offsets, valid)


def _hours_by_name(names: set[str], tz: str | None) -> dict[str, float]:
    """A name of several zones is left out where the rows can do without it."""
    hours = {name: ZONE_HOURS[name] for name in names & set(ZONE_HOURS)}
    for name in sorted(names & set(SHARED_ZONES)):
        if partners := sorted(names & set(SHARED_ZONES[name])):
            hours[name] = SHARED_ZONES[name][partners[0]]
        elif tz is not None:
            # The zone knows the name from one of its seasons.
            for season in (datetime(2024, month, 1, tzinfo=ZoneInfo(tz)) for month in (1, 7)):
                if str(season.tzname()).lower() == name and names - {"", name}:
                    hours[name] = (season.utcoffset() or timedelta()) / timedelta(hours=1)
        elif len(names - {""}) > 1:
            raise ValueError(f"{name.upper()} names several time zones; say which with tz=")
    return hours


def _add(faults: dict[str, Mask], why: str, rows: Mask) -> None:
    faults[why] = faults.get(why, False) | rows


def _localize(
    seconds: Ints, rows: Mask, name: str, offsets: NDArray[np.int32], faults: dict[str, Mask]
) -> None:
    """Fill in the offsets of some rows, which show the clock of a zone."""
    wall = seconds if rows.all() else seconds[rows]
    if not wall.size:
        return
    low, high = np.clip([wall.min() - zones.DAY, wall.max() + zones.DAY], *_REACH)
    starts, ahead = np.array(zones.offsets(name, low, high), np.int64)
    # Between these, the clock skips or repeats.
    lows = starts[1:] + np.minimum(ahead[:-1], ahead[1:])
    highs = starts[1:] + np.maximum(ahead[:-1], ahead[1:])
    places = np.searchsorted(np.column_stack([lows, highs]).ravel(), wall, "right").astype(np.int32)
    found, within = ahead.astype(np.int32)[places // 2], np.flatnonzero(places % 2)
    skipped, unsure = np.zeros((2, len(wall)), bool)
    breaks = np.flatnonzero((np.diff(within) > 1) | (np.diff(places[within]) != 0)) + 1
    direction = -1 if within.size and runs_backward(wall) else 1
    falls = int((wall[::direction][1:] < wall[::direction][:-1]).sum())
    runs = np.split(within, breaks) if within.size else []
    for run in runs:
        change, run = places[run[0]] // 2, run[::direction]
        turn = _turn(wall[run], tolerance=JITTER * (falls > len(runs)))
        if ahead[change + 1] > ahead[change]:
            skipped[run] = True
        elif turn is None or falls > len(runs) + len(wall) / 4:
            unsure[run] = True
        else:
            found[run[turn:]] = ahead[change + 1]
    offsets[rows] = found
    for why, bad in {
        f"is a time that the clocks of {name} skipped": skipped,
        f"came twice in {name}, and the order of the rows does not tell which is meant": unsure,
    }.items():
        marked = np.zeros(len(rows), bool)
        marked[rows] = bad
        _add(faults, why, marked)


def _turn(wall: Ints, tolerance: int) -> int | None:
    """Return the row at which the repeated hour starts again, if there is just one."""
    steps = np.diff(wall)
    turns = np.flatnonzero(steps < -tolerance)
    if len(turns) == 1:
        return int(turns[0]) + 1
    return 1 if steps.tolist() == [0] else None  # as in hourly readings


def _as_changes(seconds: Ints, offsets: NDArray[np.int32], valid: Mask) -> Zone:
    if not valid.all():
        seconds, offsets = seconds[valid], offsets[valid]
    if np.count_nonzero(changed := offsets[1:] != offsets[:-1]) > _MOST_CHANGES:
        values, counts = np.unique(offsets[:: len(offsets) // 10**5 + 1], return_counts=True)
        return ((int(seconds[0]), int(values[counts.argmax()])),)
    rows = np.concatenate([[0, -1], np.flatnonzero(changed), np.flatnonzero(changed) + 1])
    rows = rows[np.argsort(seconds[rows], kind="stable")]
    rows = rows[np.insert(np.diff(offsets[rows]) != 0, 0, True)]
    return tuple(zip(seconds[rows].tolist(), offsets[rows].tolist(), strict=True))
