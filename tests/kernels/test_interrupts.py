"""Each of these calls would run for minutes, or for ever, if it did not answer Ctrl-C."""

import threading
import time

import pytest
from support import run_python

from fgm._support.threads import run_tasks

SCRIPT = """
import signal, threading
import numpy as np, fgm
signal.signal(signal.SIGINT, signal.default_int_handler)
slow = fgm.Process(fgm.PowerLawCutoff(0.8, 1e9), 0.01)
values = np.random.default_rng(1).random(1000)
out = np.zeros(200_000_000)
threading.Timer(0.3, signal.raise_signal, (signal.SIGINT,)).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", out[-1])
"""


@pytest.mark.parametrize(
    "call",
    [
        "slow.sample(out.size, method='inverse', out=out)",
        "slow.sample(out.size, method='inverse', out=out, workers=2)",
        "slow.sample((out.size // 10, 10), method='inverse', out=out.reshape(-1, 10))",
        "fgm.shuffle(values, -1, tol=1e-9, max_trials=10**15)",
        "sum(map(len, fgm.temporal_network_windows([(0, 1)], slow, 1e21, 1e14)))",
    ],
)
def test_ctrl_c(call):
    outcome = run_python("-c", SCRIPT.format(call=call), timeout=60)
    assert outcome.stdout == "interrupted 0.0\n", outcome.stderr


DEALING = """
import signal, threading
import numpy as np
from fgm._kernels.link_tally import STATISTIC_COUNT
from fgm._surrogates.coupling.deck import cut_into_deck
from fgm._surrogates.coupling.steering import Steering
signal.signal(signal.SIGINT, signal.default_int_handler)
rng = np.random.default_rng(1)
ends = rng.integers(300, size=(2, 100_000))
deck = cut_into_deck(100.0 * np.arange(100_000), *ends, directed=True)
dealer = Steering(deck).dealer(np.zeros(STATISTIC_COUNT), rng)
dealer.new_round(np.full(deck.bundle_count, 2, np.uint8))
starts = deck.starts
threading.Timer(0.05, signal.raise_signal, (signal.SIGINT,)).start()
try:
    dealer.deal(starts)
except KeyboardInterrupt:
    print(0 < dealer.starts_left < starts.size)
"""


def test_ctrl_c_stops_the_dealing_of_a_networks_events_midway():
    outcome = run_python("-c", DEALING, timeout=60)
    assert outcome.stdout == "True\n", outcome.stderr


def test_a_failing_task_stops_the_other_threads():
    done = []

    def task(number):
        if threading.current_thread() is not threading.main_thread():
            raise ValueError("from a thread")
        time.sleep(0.001)
        done.append(number)

    with pytest.raises(ValueError, match="from a thread"):
        run_tasks(task, range(10_000), workers=2)
    assert len(done) < 5000
