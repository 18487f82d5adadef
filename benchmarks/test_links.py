"""Models whose links act together, on messages, where nearly every event needs a choice."""

import numpy as np
import pandas as pd
import pytest

import fgm

NODES = 300
PARTNERS = 20
SECONDS_BETWEEN_MESSAGES = 100


def messages(rng, count):
    """Each node writes to its neighbours on a ring, which makes many triangles."""
    senders = (NODES * rng.random(count) ** 2).astype(int)
    columns = {
        "time": np.cumsum(rng.geometric(1 / SECONDS_BETWEEN_MESSAGES, count)),
        "i": senders,
        "j": (senders + rng.integers(1, PARTNERS, count)) % NODES,
    }
    return fgm.read_events(pd.DataFrame(columns), time="time", by=["i", "j"])


@pytest.mark.parametrize(("suffix", "count"), [("", 100_000), (" 1e6", 1_000_000)])
def test_sample(timed, rng, sized, suffix, count):
    log = messages(rng, sized(count))
    model = fit(log)
    run = timed(f"links sample{suffix}", lambda: model.sample(rng=1), len(log), rounds=3)
    assert len(run) == pytest.approx(len(log), rel=0.1)


def test_fit(timed, rng, sized):
    log = messages(rng, sized(100_000))
    timed("links fit", lambda: fit(log), len(log), rounds=1)


def fit(log):
    return fgm.fit_log(log, links="directed", rate=None)
