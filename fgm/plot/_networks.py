"""A temporal network beside synthetic ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fgm._compare.network_measures import INFECTION_CHANCE, ContactList, Outbreaks, beat_of
from fgm._support.types import Floats
from fgm.plot._axes import draw_by_scale, draw_tails

_WINDOW_BEATS = np.geomspace(0.02, 20, 13)
_SECONDS_TO_ANSWER = np.geomspace(1, 86400, 21)
_MOMENTS = 25


def draw_network(
    data: ContactList, runs: Sequence[ContactList], label: str, panels: Any, *, directed: bool
) -> None:
    gaps, handovers, third, wedges, triangles, epidemic = panels
    draw_tails(gaps, ContactList.gaps, data, runs, label).set_xlabel("gap on a link")
    draw_tails(handovers, ContactList.handovers, data, runs, label)
    handovers.set_xlabel("a node's gap between two partners")

    if directed:
        waits = _SECONDS_TO_ANSWER
        draw_by_scale(third, waits, lambda net: net.share_answered(waits), data, runs, label)
        third.set(xlabel="seconds", ylabel="share answered within that time")
    else:
        draw_tails(third, ContactList.counts, data, runs, label).set_xlabel("events on a link")

    widths = beat_of([data]) * _WINDOW_BEATS
    counts = [network.motifs(widths.tolist()) for network in (data, *runs)]
    for row, (ax, name) in enumerate([(wedges, "wedges"), (triangles, "triangles")]):
        of_data, *of_runs = (each[row] for each in counts)
        draw_by_scale(ax, widths, np.asarray, of_data, of_runs, label)
        ax.set(xlabel="window", ylabel=f"{name}, summed over the windows")
        has_zeros = any(not each[row].all() for each in counts)
        ax.set_yscale("symlog" if has_zeros else "log")
        ax.set_ylim(bottom=0 if has_zeros else None)

    outbreaks = Outbreaks()
    moments = np.linspace(0, data.times[-1], _MOMENTS)

    def infected(network: ContactList) -> Floats:
        return outbreaks.share_infected(network, moments)

    draw_by_scale(epidemic, moments, infected, data, runs, label)
    epidemic.set(xscale="linear", xlabel="time")
    epidemic.set_ylabel(f"share infected (SI, chance {INFECTION_CHANCE})")
