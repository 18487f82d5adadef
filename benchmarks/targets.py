"""Holds a run of the benchmarks against the speed that fgm must have, and aims for."""

import argparse
import math
from pathlib import Path

from runs import Run, table

NUMPY = "numpy exponential"
MKL = "peer mkl"
# Growth counts as linear if an item costs at most this much more at ten times the size, where
# arrays no longer fit into the cache.
LINEAR = 1.5
# The first benchmark's time for an item over the second's: its limit, and the aim.
TARGETS = [
    ("fast exponential best", MKL, 1.5, 1.0),
    ("fast powerlaw best", MKL, 1.9, 1.4),
    ("fast cutoff best", MKL, 2.1, 1.4),
    ("xoshiro exponential best", MKL, 0.9, None),
    ("xoshiro powerlaw best", MKL, 1.0, None),
    ("xoshiro cutoff best", MKL, 1.3, None),
    ("xoshiro exponential best", "fast exponential best", 0.8, None),
    ("xoshiro powerlaw best", "fast powerlaw best", 0.8, None),
    ("xoshiro cutoff best", "fast cutoff best", 0.8, None),
    ("fast exponential best", NUMPY, 0.65, 0.4),
    ("fast powerlaw best", NUMPY, 0.85, 0.5),
    ("fast cutoff best", NUMPY, 0.85, 0.5),
    ("fast exponential avx2", NUMPY, 0.5, 0.4),
    ("fast powerlaw avx2", NUMPY, 0.65, 0.5),
    ("fast cutoff avx2", NUMPY, 0.75, 0.5),
    ("fast exponential portable", "gsl exponential", 0.35, 0.2),
    ("fast exponential best", "gsl exponential", 1 / 11, 1 / 20),
    ("fast powerlaw best", "gsl powerlaw", 1 / 13, 1 / 25),
    ("fast cutoff best", "gsl cutoff", 1 / 400, 1 / 800),
    ("inverse exponential", "gsl exponential", 0.7, 0.4),
    ("inverse powerlaw", "gsl powerlaw", 0.7, 0.4),
    ("inverse cutoff", "gsl cutoff", 1.5, 0.5),
    ("other gamma", NUMPY, 1.2, None),
    ("other gaussian", NUMPY, 0.9, 0.6),
    ("other gaussian", "other gaussian-in-scipy", 1 / 3, None),
    ("other gaussian-100", NUMPY, 4, 2),
    ("other iterated", NUMPY, 2, 1),
    ("scales hurst", NUMPY, 2.5, 1.5),
    ("scales bursts", NUMPY, 2.5, None),
    ("scales varying", NUMPY, 2.5, None),
    ("scales varying-short", NUMPY, 2.5, None),
    ("tree 1x", "tree argsort", 3, None),
    ("tree varying", "tree argsort", 4, None),
    ("log fit 1x", "log argsort", 8, None),
    ("log sample 1x", "log argsort", 3, None),
    ("log fit 10x", "log fit 1x", LINEAR, None),
    ("log sample 10x", "log sample 1x", LINEAR, None),
    ("network events", NUMPY, 0.7, 0.5),
    ("rate hourly", "rate none", 1.5, None),
    ("network 1x1", NUMPY, 2.5, None),
    ("network sparse", NUMPY, 7, None),
    ("network 1x1", "network reticula", 1 / 8, None),
    ("threads 2", "threads 1", 1 / 1.6, 1 / 1.9),
    ("calls sample-100", "calls numpy-100", 5, 2),
    ("calls next", "calls numpy-scalar", 1 / 3, None),
    ("rows 10000", "rows 1", 1.5, 1.1),
    ("reorder shuffle", "reorder permutation", 2, None),
    ("memory fgm", "memory corrcoef", 1 / 3, None),
    ("describe 1x", "describe pandas", 3, None),
    ("command write fgm", "command write polars", 1.2, 0.7),
    ("command read fgm", "command read pandas", 5, 3),
    ("command start fgm", "command start numpy", 3, 1.7),
]
# The most microseconds for an item: a group in the first, and an event in the others.
MOST_MICROSECONDS = {
    "groups 100000": 200,
    "links sample": 10,
    "links sample 1e6": 10,
}
# The most bytes for a row, at the peak.
MOST_BYTES = {"log fit 1x": 150, "log sample 1x": 150, "log surrogate 1x": 150}


def verdict(value: float, limit: float | None) -> str:
    if limit is None:
        return ""
    return f"{limit:.3g}" + (" (not run)" if math.isnan(value) else " (missed)" * (value > limit))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="the JSON file")
    run = Run(parser.parse_args().run)
    found = [(f"{a} / {b}", run.over(a, b), *limits) for a, b, *limits in TARGETS]
    for name, limit in MOST_MICROSECONDS.items():
        found.append((f"{name}, microseconds each", run.ns(name) / 1000, limit, None))
    for name, limit in MOST_BYTES.items():
        found.append((f"{name}, bytes each", run.bytes_each(name), limit, None))
    rows = ([name, x, verdict(x, limit), verdict(x, aim)] for name, x, limit, aim in found)
    print(table(["", "Measured", "At most", "Aim"], rows))


if __name__ == "__main__":
    main()
