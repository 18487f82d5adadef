"""Models whose links act together, on messages, where nearly every event needs a choice."""

import numpy as np
import pandas as pd
import pytest

import fgm

NODES = 300
PARTNERS = 20
SECONDS_BETWEEN_MESSAGES = 100


@pytest.fixture
def messages(rng, sized):
    """Each node writes to its neighbours on a ring, which makes many triangles."""
    count = sized(100_000)
    senders = (NODES * rng.random(count) ** 2).astype(int)
    columns = {
        "time": np.cumsum(rng.geometric(1 / SECONDS_BETWEEN_MESSAGES, count)),
        "i": senders,
        "j": (senders + rng.integers(1, PARTNERS, count)) % NODES,
    }
    return fgm.read_events(pd.DataFrame(columns), time="time", by=["i", "j"])


def fit(log):
    return fgm.fit_log(log, links="directed", rate=None)


def test_fit(timed, messages):
    timed("links fit", lambda: fit(messages), len(messages), rounds=1)


@pytest.mark.parametrize(("name", "count"), [("sample", 100_000), ("sample 1e6", 1_000_000)])
def test_sample(timed, messages, sized, name, count):
    model = fit(messages)
    count = sized(count)
    duration = count * SECONDS_BETWEEN_MESSAGES
    run = timed(f"links {name}", lambda: model.sample(duration=duration, rng=1), count, rounds=1)
    assert len(run) == pytest.approx(count, rel=0.1)
