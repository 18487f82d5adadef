"""Turns a run of the benchmarks, saved with --benchmark-json, into tables of ratios."""

import argparse
import math
import re
from pathlib import Path

from paper import CASES, GRID, SIZES, TITLES, TOLERANCES
from runs import Run, number, table

PATHS = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON", "portable": "portable"}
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


def generators(run: Run) -> str:
    names = {
        **{f"fgm, {title}": f"fast {law} best" for law, title in TITLES.items()},
        **{
            f'fgm, {title}, `method="xoshiro"`': f"xoshiro {law} best"
            for law, title in TITLES.items()
        },
        "fgm, `scipy.stats.gamma(0.3)`": "other gamma",
        "fgm, `Empirical` of 10⁵ values": "other empirical",
        "fgm, iterated FGM": "other iterated",
        "fgm, Gaussian copula": "other gaussian",
        "fgm, Gaussian copula with 100 lags": "other gaussian-100",
        "fgm, Gaussian copula with `hurst`": "scales hurst",
        "fgm, burst tree of 10⁵ intervals": "scales bursts",
        "fgm, the same with `vary=True`": "scales varying",
        **{f'fgm, {title}, `method="inverse"`': f"inverse {law}" for law, title in TITLES.items()},
        **{f"C and GSL, {title}": f"gsl {law}" for law, title in TITLES.items()},
        "SciPy's `lfilter` and `log_ndtr`, Gaussian copula": "other gaussian-in-scipy",
        "pyvinecopulib, one Gaussian chain": "peer vine-1",
        "pyvinecopulib, 1,000 chains side by side": "peer vine-1000",
        "Intel MKL `standard_exponential` (SFMT19937), no memory": "peer mkl",
        "NumPy `exponential`, no memory": NUMPY,
        "NumPy `pareto`, no memory": "peer pareto",
        "SciPy `NumericalInversePolynomial`, cutoff, no memory": "peer pinv",
        "powerlaw, cutoff, no memory": "peer powerlaw",
    }
    rows = ([label, run.ns(name), run.over(name, NUMPY)] for label, name in names.items())
    return table(["", "ns a value", "Over NumPy `exponential`"], rows)


def beside_mkl(run: Run) -> str:
    rows = (
        [f'`method="{method}"`', *(run.over(f"{method} {law} best", "peer mkl") for law in TITLES)]
        for method in ("fast", "xoshiro")
    )
    return table(["Time over MKL's exponential", *TITLES.values()], rows)


def ratios(run: Run) -> str:
    numpy = "NumPy `exponential`, for each event"
    pairs = [
        ("`sample(100)`", "NumPy `exponential` of 100", "calls sample-100", "calls numpy-100"),
        ("`sample((10000, 100))`", "one row of 10⁶", "rows 10000", "rows 1"),
        ("`sample` of 10⁷ on two threads", "one thread", "threads 2", "threads 1"),
        ("`next(stream)`", "a scalar NumPy `exponential`", "calls next", "calls numpy-scalar"),
        ("`events`", numpy, "network events", NUMPY),
        ("`events` with an hourly rate", "`events` without", "rate hourly", "rate none"),
        ("A network, 100 events an edge", numpy, "network 1x1", NUMPY),
        ("The same", "reticula's link activation", "network 1x1", "network reticula"),
        ("A network, 2 events an edge", numpy, "network sparse", NUMPY),
        ("A network of 10⁵ burst trees, 10 events each", numpy, "scales network", NUMPY),
        ('`fit(match="bursts")`', "`numpy.argsort`", "tree 1x", "tree argsort"),
        ("The same with `vary=True`", "`numpy.argsort`", "tree varying", "tree argsort"),
        ("`fit_log`, 10⁶ events of 11,000 users", "`numpy.argsort`", "log fit 1x", "log argsort"),
        ("One `sample` of that model", "`numpy.argsort`", "log sample 1x", "log argsort"),
        (
            '`surrogate(rate="day")` of that log',
            "`numpy.argsort`",
            "log surrogate 1x",
            "log argsort",
        ),
        ("`shuffle` of 10⁵ to M = 0.1", "`permutation`", "reorder shuffle", "reorder permutation"),
        ("`memory_coefficient`", "`numpy.corrcoef`", "memory fgm", "memory corrcoef"),
    ]
    rows = ([label, beside, run.over(name, other)] for label, beside, name, other in pairs)
    return table(["The time of", "over that of", "Ratio"], rows)


def commands(run: Run) -> str:
    pairs = [
        ("`fgm generate -n 1e7 -o x.txt`", "NumPy's draws, written by polars", "write", "polars"),
        ("`fgm describe` of that file", "`pandas.read_csv` alone", "read", "pandas"),
        ("`fgm generate -n 3`", '`python -c "import numpy"`', "start", "numpy"),
    ]
    rows: list[list[str | float]] = [
        [label, beside, run.over(f"command {job} fgm", f"command {job} {tool}")]
        for label, beside, job, tool in pairs
    ]
    dated = run.over("describe 1x", "describe pandas")
    rows.append(
        ["`fgm describe` of 10⁶ dated rows, once started", "`read_csv` and `to_datetime`", dated]
    )
    return table(["The time of", "over that of", "Ratio"], rows)


def paths_in(run: Run) -> dict[str, str]:
    """Those that the run's processor has."""
    return {
        path: title
        for path, title in PATHS.items()
        if not math.isnan(run.ns(f"fast exponential {path}"))
    }


def by_path(run: Run) -> str:
    paths = {path: title for path, title in paths_in(run).items() if path != run.machine["simd"]}
    rows = (
        [
            f'{title}, `method="{method}"`',
            *(run.over(f"{method} {law} {path}", f"{method} {law} best") for path in paths),
        ]
        for method in ("fast", "xoshiro")
        for law, title in TITLES.items()
    )
    return table([f"Time over the {PATHS[run.machine['simd']]} path", *paths.values()], rows)


def stages(run: Run) -> str:
    paths = paths_in(run)

    def row(label: str, name: str, before: str | None = None) -> list[str | float]:
        costs = (
            run.ns(f"{name} {path}") - (run.ns(f"{before} {path}") if before else 0)
            for path in paths
        )
        return [label, *("within noise" if cost < 0.05 else cost for cost in costs)]

    rows = [
        row("random bits, Philox", "stage words"),
        row("random bits, xoshiro", "stage xoshiro"),
        row("signs", "stage signs", "stage words"),
        *(row(f"quantile, {TITLES[law]}", f"stage {law}", "stage signs") for law in CASES),
        ["for scale: `numpy.full`", *[run.ns("stage fill")] * len(paths)],
    ]
    return table(["ns a value", *paths.values()], rows)


def set_up(run: Run) -> str:
    rows = (
        [label, *(run.ns(f"set-up {name} {copula}") / 1e6 for copula in ("fgm", "gaussian"))]
        for name, label in SET_UPS.items()
    )
    return table(["ms", "FGM", "Gaussian"], rows)


def growth(run: Run) -> str:
    """Each call at two sizes, with what is counted, and the benchmarks of both."""
    calls = [
        ("`sample`", "value", "fast exponential best", "threads 1"),
        ("A network, with more edges", "event", "network 1x1", "network 10x1"),
        ("A network, with a longer duration", "event", "network 1x1", "network 1x10"),
        ('`fit(match="bursts")`', "interval", "tree 1x", "tree 10x"),
        ("`fit_log` with ids", "event", "log fit 1x", "log fit 10x"),
        ("`sample` of that model", "event", "log sample 1x", "log sample 10x"),
        ("`fgm describe`", "row", "describe 1x", "describe 10x"),
    ]

    def peak(small: str, large: str) -> float:
        return run.bytes_each(small if math.isnan(run.bytes_each(large)) else large)

    rows = (
        [label, item, run.ns(small), run.ns(large), peak(small, large)]
        for label, item, small, large in calls
    )
    return table(["", "For each", "ns, at 10⁶", "ns, at 10⁷", "Peak bytes"], rows)


def slow_calls(run: Run) -> str:
    calls = [
        ('`surrogate(rate="log")`, 10³ groups of 18 events', "group", "groups 1000"),
        ("The same with 10⁵ groups", "group", "groups 100000"),
        ("`fit_log` with `links=`", "event", "links fit"),
        ("`sample` of that model", "event", "links sample"),
        ("`read_events` of a syslog file", "line", "read text log"),
    ]
    rows = ([label, item, run.ns(name) / 1000] for label, item, name in calls)
    return table(["", "For each", "µs"], rows)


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
    methods = {'`method="inverse"`': "inverse", "C and GSL": "gsl", "shuffling": TOLERANCES[0]}
    rows = (
        [
            f"{title}, {label}",
            *(run.over(f"size-{law} {n} {method}", f"size-{law} {n} fast") for n in SIZES),
        ]
        for law, title in TITLES.items()
        for label, method in methods.items()
    )
    return table(['Time over `method="fast"`, at n =', *(f"{n:,}" for n in SIZES)], rows)


def machine(run: Run) -> str:
    info, packages = run.machine, run.machine["packages"]
    return (
        f"{info['cpu'].get('brand_raw', info['machine'])}, {info['cpu']['count']} cores, "
        f"{PATHS[info['simd']]} path; Python {info['python_version']}, NumPy {packages['numpy']}, "
        f"SciPy {packages['scipy']}."
    )


SECTIONS = [
    machine,
    generators,
    beside_mkl,
    ratios,
    commands,
    by_path,
    stages,
    set_up,
    growth,
    slow_calls,
    grid,
    sizes,
]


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
