"""Models of logs with many ids, against one argsort of as many values."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fgm

EVENTS = 1_000_000
EVENTS_FOR_USER = 91  # 11,000 users in all
MILLISECONDS = 30 * 86_400_000


def users_log(events):
    """A month with a daily cycle. The busiest users have a hundred times the events of others."""
    rng = np.random.default_rng(1)
    times = rng.integers(0, MILLISECONDS, 2 * events + 10_000)
    by_day = 0.55 + 0.45 * np.sin(2 * np.pi * times / 86_400_000)
    times = np.sort(times[rng.random(times.size) < by_day][:events])
    activity = rng.lognormal(0, 1, events // EVENTS_FOR_USER)
    users = rng.choice(activity.size, events, p=activity / activity.sum())
    frame = pd.DataFrame({"time": np.datetime64("2024-03-04", "ms") + times, "user": users})
    return fgm.read_events(frame, by="user")


def test_argsort(timed, sized, rng):
    values = rng.random(sized(EVENTS))
    timed("log argsort", lambda: np.argsort(values), values.size)


@pytest.mark.parametrize("scale", [1, 10])
@pytest.mark.parametrize("step", ["fit", "sample"])
def test_model(timed, sized, step, scale):
    log = users_log(sized(scale * EVENTS))
    options = {"rounds": 5 if scale == 1 else 1, "trace_memory": scale == 1}
    if step == "fit":
        timed(f"log fit {scale}x", lambda: fgm.fit_log(log), len(log), **options)
    else:
        model = fgm.fit_log(log)
        run = timed(f"log sample {scale}x", lambda: model.sample(rng=1), len(log), **options)
        assert len(run) == pytest.approx(len(log), rel=0.05)


def test_surrogate(timed, sized):
    log = users_log(sized(EVENTS))
    with warnings.catch_warnings(action="ignore", category=fgm.FgmWarning):
        timed(
            "log surrogate 1x",
            lambda: fgm.surrogate(log, rate="day", rng=1),
            len(log),
            rounds=1,
            trace_memory=True,
        )
