import numpy as np
import pandas as pd
import pytest

import fgm

DAY, EVENTS, EVENTS_IN_GROUP = 86400, 1_000_000, 18
HOURLY = fgm.Rate(np.linspace(0, DAY, 25), 1 + np.sin(np.arange(24) * np.pi / 12), periodic=True)


@pytest.mark.laps
@pytest.mark.parametrize("rate", [None, HOURLY], ids=["steady", "hourly"])
def test_events(timed, sized, rng, rate):
    count = sized(EVENTS)
    process = fgm.Process(fgm.Exponential(30 * DAY / count), 0.1)
    name = "rate none" if rate is None else "rate hourly"
    timed(name, lambda: process.events(30 * DAY, rate=rate, rng=rng), count)


@pytest.mark.parametrize("groups", [1000, 100_000])
@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
def test_groups(timed, sized, rng, tmp_path, groups):
    count = sized(groups * EVENTS_IN_GROUP) // EVENTS_IN_GROUP
    process = fgm.Process(fgm.PowerLawCutoff(1.3, 1000), rank_memory=0.3, copula="gaussian")
    scale = 10 * DAY / EVENTS_IN_GROUP / process.distribution.mean()
    edges = np.arange(count)[:, None] + [0, 1]
    network = fgm.temporal_network(edges, process, 10 * DAY, time_scale=scale, rate=HOURLY, rng=rng)
    table = pd.DataFrame({"time": network.time.astype(np.int64), "id": network.source})
    table.to_parquet(tmp_path / "log.parquet")
    log = fgm.read_events(tmp_path / "log.parquet", time="time", by="id")

    def make():
        return fgm.surrogate(log, rate="log", rng=rng)

    timed(f"groups {groups}", make, table["id"].nunique(), rounds=2)
