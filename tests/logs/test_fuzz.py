"""Damaged files give a log or a one-line ValueError, and never another exception."""

import os
import random
import re

import numpy as np
import pytest
from test_formats import FILES
from test_round_trip import compose
from test_whole_timestamps import WHOLE

from fgm._logs.edge_list import read_edge_list

ROUNDS = int(os.environ.get("FGM_ROUNDS", "100"))

SNIPPETS = [
    *(bytes([byte]) for byte in b'",;\t\n\r :.-[]{}#%\0\xff09eZ'),
    *(b"9" * 25, b"1e999", b"\\ud800", b" PM", b"+99:99", "年😀".encode(), b"[" * 3000, b"null"),
]
OPTIONS = [
    *({}, {}, {"skip_bad_rows": True}, {"time": 1}, {"time": [1, 2]}, {"time": [2, 1, 3]}),
    *({"by": 1}, {"by": 2, "skip_bad_rows": True}, {"carry": "all"}, {"tz": "Europe/Berlin"}),
    *({"unit": "h"}, {"intervals": True}, {"format": "%Y-%m-%d %H"}, {"dayfirst": False}),
]


def damaged(seed):
    rng = random.Random(seed)
    text, options, _ = rng.choice(list(WHOLE.values()))
    data = rng.choice(
        [
            text.encode(),
            text.encode(),
            compose(seed)[0][:300].encode(),
            rng.choice(list(FILES.values())),
        ]
    )
    for _ in range(rng.choice([0, 1, 1, 2, 6])):
        start = rng.randrange(len(data) + 1)
        new = rng.choice([b"", data[rng.randrange(len(data) + 1) :][:20], *rng.sample(SNIPPETS, 3)])
        data = data[:start] + new + data[start + rng.choice([0, 1, 1, 5, len(new), 10**6]) :]
    return data, rng.choice([options, {}]) | rng.choice(OPTIONS)


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
def test_damage_is_read_or_refused(read_file, tmp_path):
    for seed in range(ROUNDS):
        data, options = damaged(seed)
        try:
            log = read_file(data, **options)
            assert np.isfinite(log.intervals()).all() and (log.intervals() >= 0).all(), seed
            messages = log.notes
        except ValueError as error:
            messages = [str(error)]
        try:
            messages = [*messages, *read_edge_list(str(tmp_path / "log"), None, None, None)[1]]
        except ValueError as error:
            messages = [*messages, str(error)]
        assert not re.search("[\0-\x1f\x7f]", "".join(messages)), seed
