"""Prints how like a real temporal network its synthetic ones are: fgm's, and reticula's shuffles.

With --cycle it judges each stretch of a run that is ten times as long as the log instead.
"""

import argparse
import importlib.util
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import fgm

Maker = Callable[[int], pd.DataFrame]

DISTANCES = ("link_gaps", "handovers", "link_memory", "weights", "si")
RATIOS = ("wedges", "triangles", "sir")
SHARES = ("answered", "to_several")
STRETCHES = 10


def as_frame(network: fgm.TemporalNetwork) -> pd.DataFrame:
    return pd.DataFrame({"time": network.time, "i": network.source, "j": network.target})


def as_log(contacts: pd.DataFrame) -> fgm.EventLog:
    return fgm.read_events(contacts, time="time", by=["i", "j"])


def runs_of(model: fgm.LogModel) -> Maker:
    return lambda seed: as_frame(model.sample(rng=seed).to_network())


def uncoupled(contacts: pd.DataFrame, links: str) -> Maker:
    """Each pair alone. Without direction, the smaller end goes first."""
    if links == "undirected":
        ends = np.sort(contacts[["i", "j"]], axis=1)
        contacts = contacts.assign(i=ends[:, 0], j=ends[:, 1])
    log = as_log(contacts)
    return lambda seed: as_frame(fgm.surrogate(log, rate="log", rng=seed).to_network())


def shuffles(contacts: pd.DataFrame, links: str) -> dict[str, Maker]:
    if not importlib.util.find_spec("reticula"):
        print("reticula is absent (it needs Python 3.12), so its shuffles are skipped.\n")
        return {}
    import reticula

    # With integer times, the timeline shuffle of reticula 0.13 crashes or hangs. It shuffles only
    # undirected networks, so here each direction of a link has a second node of its own.
    kind = reticula.undirected_temporal_network[reticula.int64, reticula.double]
    ends, ids = pd.factorize(contacts[["i", "j"]].to_numpy().ravel())
    receivers = ends[1::2] + (len(ids) if links == "directed" else 0)
    rows = zip(ends[::2].tolist(), receivers.tolist(), contacts["time"].tolist(), strict=True)
    network = kind([row for row in rows if row[0] != row[1]])

    def maker(shuffling: Callable[..., object]) -> Maker:
        def make(seed: int) -> pd.DataFrame:
            events = shuffling(network, reticula.mersenne_twister(seed)).edges()
            pairs = np.sort([event.incident_verts() for event in events]) % len(ids)
            times = np.round([event.cause_time() for event in events])
            return pd.DataFrame({"time": times, "i": ids[pairs[:, 0]], "j": ids[pairs[:, 1]]})

        return make

    models = reticula.microcanonical_reference_models
    return {
        "reticula, timeline": maker(models.timeline_shuffling),
        "reticula, inter-event": maker(models.inter_event_shuffling),
    }


def share_copied(real: pd.DataFrame, made: pd.DataFrame) -> float:
    """That of the events whose pair, in either order, has a real event at the same time."""

    def events(contacts: pd.DataFrame) -> pd.MultiIndex:
        return pd.MultiIndex.from_arrays([contacts["time"], *np.sort(contacts[["i", "j"]]).T])

    return float(events(made).isin(events(real)).mean())


def figures(real: pd.DataFrame, made: pd.DataFrame, links: str) -> dict[str, float]:
    found = fgm.compare(as_log(real), as_log(made), links=links, rng=0)
    row = {name: abs(found[name]["difference"]) for name in DISTANCES}
    row |= {name: found[name]["ratio"] for name in RATIOS}
    if links == "directed":
        row |= {name: found[name]["other"] - found[name]["data"] for name in SHARES}
    return row | {"copied": share_copied(real, made)}


def side_by_side(real: pd.DataFrame, links: str, runs: int) -> pd.DataFrame:
    model = fgm.fit_log(as_log(real), links=links, rate="log", vary=False)
    makers = {"fgm, links": runs_of(model), "fgm, uncoupled": uncoupled(real, links)}
    medians = {}
    for name, make in (makers | shuffles(real, links)).items():
        medians[name] = pd.DataFrame(figures(real, make(seed), links) for seed in range(runs))
        medians[name] = medians[name].median()
    return pd.DataFrame(medians).T


def stretches(real: pd.DataFrame, links: str, cycle: str) -> pd.DataFrame:
    """A row for each. Here `copied` is the share of events that the stretch before it has too."""
    model = fgm.fit_log(as_log(real), links=links, rate=cycle, fold=True)
    times = np.unique(real["time"])
    span = np.ptp(times) + np.diff(times).min()
    began = time.process_time()
    run = model.sample(duration=STRETCHES * span, rng=0)
    print(f"{len(run):,} events, {(time.process_time() - began) / len(run) * 1e6:.1f} µs each.\n")
    made = as_frame(run.to_network())
    rows = []
    previous = real
    for number, stretch in made.groupby((made["time"] - times[0]) // span):
        moved = stretch.assign(time=stretch["time"] - number * span)
        rows.append(figures(real, moved, links) | {"copied": share_copied(previous, moved)})
        previous = moved
    return pd.DataFrame(rows, index=range(1, len(rows) + 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="a log of pairs, with times in seconds")
    parser.add_argument(
        "--columns",
        type=int,
        nargs=3,
        default=[1, 2, 3],
        metavar=("TIME", "I", "J"),
        help="where those stand, counted from 1 (default: 1 2 3)",
    )
    parser.add_argument("--links", choices=["undirected", "directed"], default="undirected")
    parser.add_argument("--runs", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--cycle", choices=["day", "week"], help="judge a long run under this")
    args = parser.parse_args()
    log = fgm.read_events(args.file, time=args.columns[0], by=args.columns[1:])
    real = as_frame(log.to_network())
    if args.cycle:
        table = stretches(real, args.links, args.cycle)
    else:
        table = side_by_side(real, args.links, args.runs)
    print(table.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
