"""Draws the README's picture: one IET distribution, with ever more memory."""

import argparse

import numpy as np
from matplotlib.figure import Figure

import fgm

LAW = fgm.Exponential(1)
COPULAS = {-0.5: "gaussian", 0.0: "fgm", 0.25: "fgm", 0.8: "gaussian"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="memory_raster.png")
    picture, rng = parser.parse_args().picture, np.random.default_rng(3)
    processes = [fgm.Process(LAW, memory, copula=copula) for memory, copula in COPULAS.items()]
    times = [process.events(150, rng=rng) for process in processes]
    figure = Figure(figsize=(9, 2.3), layout="constrained")
    ax = fgm.plot.raster(
        times, labels=[f"M = {memory}" for memory in COPULAS], ax=figure.subplots()
    )
    ax.set(xlim=(0, 150), title="Exponential interevent times, with ever more memory")
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main()
