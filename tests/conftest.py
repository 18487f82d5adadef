import os
from pathlib import Path

import pytest
from hypothesis import settings
from instruction_sets import simd  # noqa: F401

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    folder = Path(os.environ.get("FGM_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real event logs are absent; set FGM_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def real_intervals(real_data):
    import numpy as np
    import pandas as pd

    quakes = pd.read_csv(real_data / "earthquakes_ridgecrest_2019.csv")["time_string"]
    times = pd.to_datetime(quakes, format="ISO8601").sort_values()
    return {
        "ridgecrest": times.diff().dt.total_seconds().to_numpy()[1:],
        "heartbeat": np.loadtxt(real_data / "heartbeat_rr_intervals_ms.txt", comments="@"),
    }
