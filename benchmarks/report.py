"""Turns a run of the benchmarks, saved with --benchmark-json, into tables of ratios."""

import argparse
import json
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from paper import CASES, GRID, SIZES, TITLES, TOLERANCES

PATHS = {"avx512": "AVX-512", "avx2": "AVX2", "portable": "portable"}
SET_UPS = {
    "cutoff": "cutoff law",
    "gamma": "gamma, shape 0.3",
    "weibull": "Weibull, shape 0.3",
    "lognormal": "lognormal",
    "lomax": "Lomax",
    "poisson": "Poisson",
    "empirical": "`Empirical` of 10⁵ values",
}
NUMPY = "numpy exponential"


class Run:
    """The best time of each benchmark. One that was skipped gives NaN, shown as a dash."""

    def __init__(self, path: Path) -> None:
        saved = json.loads(path.read_text())
        self.machine = saved["machine_info"]
        self._seconds: dict[str, float] = {}
        self._bytes: dict[str, float] = {}
        self.counts: dict[str, int] = {}
        for benchmark in saved["benchmarks"]:
            info = benchmark["extra_info"]
            name, self.counts[info["name"]] = info["name"], info["count"]
            self._seconds[name] = min(self._seconds.get(name, math.inf), benchmark["stats"]["min"])
            self._bytes[name] = info.get("peak_bytes", math.nan)

    def ns(self, name: str) -> float:
        """For each item."""
        return 1e9 * self._seconds.get(name, math.nan) / self.counts.get(name, 1)

    def bytes_each(self, name: str) -> float:
        return self._bytes.get(name, math.nan) / self.counts.get(name, 1)

    def over(self, name: str, other: str) -> float:
        return self.ns(name) / self.ns(other)

    def fast(self, law: str) -> str:
        return f"fast {law} {self.machine['simd']}"


def number(value: float) -> str:
    if math.isnan(value):
        return "-"
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = [[cell if isinstance(cell, str) else number(cell) for cell in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


class Goal(NamedTuple):
    """`name`'s time over `other`'s, with what it must reach and what it aims for."""

    label: str
    name: str
    other: str
    must: float
    aim: float | None = None


def goal_table(run: Run, goals: list[Goal], faster: bool) -> str:
    def verdict(ratio: float, limit: float | None) -> str:
        if limit is None:
            return ""
        missed = ratio < limit if faster else ratio > limit
        return f"{limit:g}{' (missed)' if missed else ''}"

    rows = []
    for label, name, other, must, aim in goals:
        ratio = run.over(other, name) if faster else run.over(name, other)
        rows.append([label, f"**{number(ratio)}**", verdict(ratio, must), verdict(ratio, aim)])
    kind = ["Times faster", "At least"] if faster else ["Share of the time", "At most"]
    return table(["", *kind, "Aim"], rows)


def shares(run: Run) -> str:
    numpy, gsl = "over `Generator.exponential`", "over C and GSL"
    goals = [
        Goal(f"exponential, {numpy}", run.fast("exponential"), NUMPY, 0.65, 0.4),
        Goal(f"power law, {numpy}", run.fast("powerlaw"), NUMPY, 0.85, 0.5),
        Goal(f"cutoff, {numpy}", run.fast("cutoff"), NUMPY, 0.85, 0.5),
        Goal(f"`scipy.stats.gamma(0.3)`, {numpy}", "other gamma", NUMPY, 1.2),
        Goal(f"inverse exponential, {gsl}", "inverse exponential", "gsl exponential", 0.7, 0.4),
        Goal(f"inverse power law, {gsl}", "inverse powerlaw", "gsl powerlaw", 0.7, 0.4),
        Goal(f"inverse cutoff, {gsl}", "inverse cutoff", "gsl cutoff", 1.5, 0.5),
        Goal(
            f"portable exponential, {gsl}",
            "fast exponential portable",
            "gsl exponential",
            0.35,
            0.2,
        ),
        Goal(f"`sample(100)`, {numpy} of 100", "calls sample-100", "calls numpy-100", 5, 2),
        Goal("`sample((10000, 100))`, over one row", "rows 10000", "rows 1", 1.5, 1.1),
        Goal(
            "`shuffle` of 10⁵ to M = 0.1, over `Generator.permutation`",
            "reorder shuffle",
            "reorder permutation",
            2,
        ),
        Goal(
            "`fgm describe` of 10⁶ rows, over `read_csv` and `to_datetime`",
            "describe 1x",
            "describe pandas",
            3,
        ),
    ]
    return goal_table(run, goals, faster=False)


def speed_ups(run: Run) -> str:
    goals = [
        Goal("exponential, than C and GSL", run.fast("exponential"), "gsl exponential", 11, 20),
        Goal("power law, than C and GSL", run.fast("powerlaw"), "gsl powerlaw", 13, 25),
        Goal("cutoff, than C and GSL", run.fast("cutoff"), "gsl cutoff", 400, 800),
        Goal("two threads, than one, n = 10⁷", "threads 2", "threads 1", 1.6, 1.9),
        Goal(
            "Gaussian copula, than `standard_normal`, `lfilter` and `log_ndtr`",
            "other gaussian",
            "other gaussian-in-scipy",
            3,
        ),
        Goal(
            "`next(stream)`, than a scalar `exponential()`", "calls next", "calls numpy-scalar", 3
        ),
        Goal("10⁴ edges of 100 events, than reticula", "network 1x1", "network reticula", 8),
        Goal("`memory_coefficient`, than `corrcoef`", "memory fgm", "memory corrcoef", 3),
    ]
    return goal_table(run, goals, faster=True)


def generators(run: Run) -> str:
    names = {
        **{f"fgm, {title}": run.fast(law) for law, title in TITLES.items()},
        "fgm, `Empirical` of 10⁵ values": "other empirical",
        "fgm, Gaussian copula": "other gaussian",
        "fgm, iterated FGM": "other iterated",
        **{f"C and GSL, {title}": f"gsl {law}" for law, title in TITLES.items()},
        "pyvinecopulib, one Gaussian chain": "peer vine-1",
        "pyvinecopulib, 1,000 chains side by side": "peer vine-1000",
        "NumPy `exponential`, no memory": NUMPY,
        "NumPy `pareto`, no memory": "peer pareto",
        "SciPy `NumericalInversePolynomial`, cutoff, no memory": "peer pinv",
        "powerlaw, cutoff, no memory": "peer powerlaw",
    }
    rows = ([label, run.ns(name), run.over(name, NUMPY)] for label, name in names.items())
    return table(["", "ns a value", "Over NumPy `exponential`"], rows)


def by_path(run: Run) -> str:
    rows = (
        [title, *(run.over(f"fast {law} {path}", NUMPY) for path in PATHS)]
        for law, title in TITLES.items()
    )
    return table(["Time over NumPy `exponential`", *PATHS.values()], rows)


def stages(run: Run) -> str:
    def row(label: str, name: str, before: str | None = None) -> list[str | float]:
        costs = (
            run.ns(f"{name} {path}") - (run.ns(f"{before} {path}") if before else 0)
            for path in PATHS
        )
        return [label, *costs]

    rows = [
        row("random words", "stage words"),
        row("signs", "stage signs", "stage words"),
        *(row(f"quantile, {TITLES[law]}", f"stage {law}", "stage signs") for law in CASES),
        row("store beyond the cache, exponential", "fast exponential", "stage exponential"),
        ["floor: `numpy.full`", *[run.ns("stage fill")] * len(PATHS)],
    ]
    return table(["ns a value", *PATHS.values()], rows)


def set_up(run: Run) -> str:
    rows = (
        [label, *(run.ns(f"set-up {name} {copula}") / 1e6 for copula in ("fgm", "gaussian"))]
        for name, label in SET_UPS.items()
    )
    return table(["ms", "FGM", "Gaussian"], rows)


def growth(run: Run) -> str:
    names = {
        "`sample`, 10⁷ values": "threads 1",
        "network, 10⁴ edges of 100 events": "network 1x1",
        "network, ten times the edges": "network 10x1",
        "network, ten times the duration": "network 1x10",
        "`fgm describe`, 10⁶ rows": "describe 1x",
        "`fgm describe`, 10⁷ rows": "describe 10x",
    }
    rows = ([label, run.ns(name), run.bytes_each(name)] for label, name in names.items())
    return table(["", "ns an item", "Peak bytes an item"], rows)


def grid(run: Run) -> str:
    def spread(law: str, method: str | float) -> str:
        points = (f"grid-{law} {index}" for index in range(len(GRID[law])))
        ratios = (run.over(f"{point} {method}", f"{point} fast") for point in points)
        known = sorted(ratio for ratio in ratios if not math.isnan(ratio))
        return f"{number(known[0])} to {number(known[-1])}" if known else "-"

    methods = {'`method="inverse"`': "inverse", "C and GSL": "gsl"}
    labelled = [*methods.items(), *((f"shuffling, ε = {tol}", tol) for tol in TOLERANCES)]
    rows = ([label, *(spread(law, method) for law in GRID)] for label, method in labelled)
    return table(['Time over `method="fast"`', *TITLES.values()], rows)


def sizes(run: Run) -> str:
    methods = {"fast": "fast", "inverse": "inverse", "C and GSL": "gsl", "shuffling": TOLERANCES[0]}
    rows = (
        [f"{title}, {label}", *(run.ns(f"size-{law} {n} {method}") for n in SIZES)]
        for law, title in TITLES.items()
        for label, method in methods.items()
    )
    return table(["ns a value, at n =", *(f"{n:,}" for n in SIZES)], rows)


def machine(run: Run) -> str:
    info, packages = run.machine, run.machine["packages"]
    return (
        f"{info['cpu'].get('brand_raw', info['machine'])}, {info['cpu']['count']} cores, "
        f"{PATHS[info['simd']]} path; Python {info['python_version']}, NumPy {packages['numpy']}, "
        f"SciPy {packages['scipy']}."
    )


SECTIONS = [machine, shares, speed_ups, generators, by_path, stages, set_up, growth, grid, sizes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="the JSON file")
    parser.add_argument("--page", type=Path, help="rewrite the marked tables of this page")
    args = parser.parse_args()
    run = Run(args.run)
    texts = {section.__name__: section(run) for section in SECTIONS}
    if args.page is None:
        print(*texts.values(), sep="\n\n")
        return
    marked = re.compile(r"(?s)<!-- (\w+) -->\n.*?<!-- /\1 -->")
    page = args.page.read_text("utf-8")
    page = marked.sub(lambda m: f"<!-- {m[1]} -->\n{texts[m[1]]}\n<!-- /{m[1]} -->", page)
    args.page.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
