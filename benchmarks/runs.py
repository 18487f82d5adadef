"""A run of the benchmarks, saved with --benchmark-json, and tables of its numbers."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median


class Run:
    """A benchmark that was skipped gives NaN, shown as a dash."""

    def __init__(self, path: Path) -> None:
        saved = json.loads(path.read_text("utf-8"))
        self.machine = saved["machine_info"]
        self._laps: dict[str, list[float]] = defaultdict(list)
        self._bytes: dict[str, float] = {}
        for benchmark in saved["benchmarks"]:
            info = benchmark["extra_info"]
            self._laps[info["name"]].append(1e9 * benchmark["stats"]["median"] / info["count"])
            if "peak_bytes" in info:
                self._bytes[info["name"]] = info["peak_bytes"] / info["count"]

    def _each_lap(self, name: str) -> list[float]:
        """A name that ends in "best" means the widest instruction set."""
        return self._laps.get(name.replace(" best", f" {self.machine['simd']}"), [math.nan])

    def ns(self, name: str) -> float:
        """For each item."""
        return median(self._each_lap(name))

    def bytes_each(self, name: str) -> float:
        return self._bytes.get(name, math.nan)

    def over(self, name: str, other: str) -> float:
        """Lap against lap where both have them, so that a slow spell falls on both."""
        above, below = self._each_lap(name), self._each_lap(other)
        if len(above) != len(below):
            return self.ns(name) / self.ns(other)
        return median(a / b for a, b in zip(above, below, strict=True))


def number(value: float) -> str:
    if math.isnan(value):
        return "-"
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = [[cell if isinstance(cell, str) else number(cell) for cell in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
