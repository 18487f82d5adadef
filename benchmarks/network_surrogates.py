"""Prints how like a real contact list its surrogates are: fgm's, and reticula's shuffles."""

import argparse
import importlib.util
from collections.abc import Callable

import numpy as np
import pandas as pd

import fgm
from fgm._compare.network_figures import network_figures

Maker = Callable[[int], fgm.EventLog]


def as_log(contacts: pd.DataFrame) -> fgm.EventLog:
    """Links are undirected, so the smaller end goes first."""
    ends = np.sort(contacts[["i", "j"]], axis=1)
    frame = pd.DataFrame({"time": contacts["time"], "i": ends[:, 0], "j": ends[:, 1]})
    return fgm.read_events(frame, time="time", by=["i", "j"])


def shuffles(contacts: pd.DataFrame) -> dict[str, Maker]:
    if not importlib.util.find_spec("reticula"):
        print("reticula is absent (it needs Python 3.12), so its shuffles are skipped.\n")
        return {}
    import reticula

    # With integer times, the timeline shuffle of reticula 0.13 crashes or hangs.
    kind = reticula.undirected_temporal_network[reticula.int64, reticula.double]
    network = kind(list(contacts[["i", "j", "time"]].itertuples(index=False, name=None)))

    def maker(shuffling: Callable[..., object]) -> Maker:
        def make(seed: int) -> fgm.EventLog:
            events = shuffling(network, reticula.mersenne_twister(seed)).edges()
            rows = [(*event.incident_verts(), event.cause_time()) for event in events]
            return as_log(pd.DataFrame(rows, columns=["i", "j", "time"]))

        return make

    models = reticula.microcanonical_reference_models
    return {
        "reticula, timeline": maker(models.timeline_shuffling),
        "reticula, inter-event": maker(models.inter_event_shuffling),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help='rows of whole numbers "t i j", with t in seconds')
    parser.add_argument("--runs", type=int, default=3, help="surrogates to average over")
    args = parser.parse_args()
    contacts = pd.read_csv(args.file, sep=r"\s+", usecols=[0, 1, 2], names=["time", "i", "j"])
    real = as_log(contacts)
    makers: dict[str, Maker] = {
        "fgm --rate log": lambda seed: fgm.surrogate(real, rate="log", rng=seed),
        "fgm, no rate": lambda seed: fgm.surrogate(real, rng=seed),
        **shuffles(contacts),
    }
    table = {}
    for name, make in makers.items():
        runs = [network_figures(real, make(seed), rng=seed)[0] for seed in range(args.runs)]
        means = {key: np.mean([run[key] for run in runs], axis=0) for key in runs[0]}
        table[name] = {
            key: " ".join(f"{value:.3f}" for value in np.ravel(mean)) for key, mean in means.items()
        }
    print(pd.DataFrame(table).to_string())


if __name__ == "__main__":
    main()
