"""SI spreading on a temporal network: the same IET distribution at several memories."""

import argparse

import networkx
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import fgm

NODES, DEGREE = 500, 4
LAW = fgm.PowerLawCutoff(1.5, 100)
MEMORIES = [-0.1, 0.0, 0.3, 0.6]
# A contact that always infects would make only each link's first event matter, and the wait for
# that depends on the distribution alone.
INFECTION_CHANCE = 0.1
DURATION = 100 * LAW.mean()


def infection_times(network: fgm.TemporalNetwork, rng: np.random.Generator) -> NDArray[np.float64]:
    """Node 0 starts infected; a node that is never reached gets infinity."""
    infected = {0: 0.0}
    infectious = rng.random(len(network)) < INFECTION_CHANCE
    columns = (network.time, network.source, network.target)
    for time, i, j in zip(*(column[infectious].tolist() for column in columns), strict=True):
        if (i in infected) != (j in infected):
            infected[j if i in infected else i] = time
    return np.array([infected.get(node, np.inf) for node in range(NODES)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="si_spreading.png")
    parser.add_argument("--runs", type=int, default=200, help="outbreaks for each M")
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    edges = np.array(networkx.random_regular_graph(DEGREE, NODES, seed=1).edges)
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    ax, moments = figure.subplots(), np.linspace(0, DURATION, 200)
    for memory in MEMORIES:
        process = fgm.Process(LAW, memory, copula="gaussian")
        networks = (
            fgm.temporal_network(edges, process, DURATION, rng=rng) for _ in range(args.runs)
        )
        times = np.sort([infection_times(network, rng) for network in networks], axis=None)
        share = np.searchsorted(times, moments, "right") / times.size
        ax.plot(moments / LAW.mean(), share, label=f"M = {memory}")
        print(
            f"M = {memory:4}: half are infected after {np.median(times) / LAW.mean():.1f} mean IETs"
        )
    ax.set(xlabel="time, in mean IETs", ylabel="share infected", title=str(LAW))
    ax.legend()
    figure.savefig(args.picture, dpi=100)


if __name__ == "__main__":
    main()
