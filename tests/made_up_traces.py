"""A made-up trace of conversations with a language model, and measures of a trace's load."""

import itertools
from collections import OrderedDict

import numpy as np

BLOCK = 512


def conversations(sessions, *, seconds, seed, typical_prompt=4000, typical_pause=60):
    """Rows in the Mooncake layout, with a session and a turn, in order of time.

    A turn's prompt is the conversation so far and some more, so it shares that one's full blocks.
    All prompts begin with the same block. Sessions start in bursts, and grow larger over time.
    """
    rng = np.random.default_rng(seed)
    starts = np.cumsum(rng.lognormal(0, 1.2, sessions))
    starts *= seconds / starts[-1]
    new_ids = itertools.count(1)
    rows = []
    for session, time in enumerate(starts):
        length = BLOCK + int(typical_prompt * (0.5 + time / seconds) * rng.lognormal(0, 0.9))
        full_blocks = [0]
        for turn in range(1, rng.geometric(0.4) + 1):
            if time > seconds:
                break
            blocks = -(-length // BLOCK)
            ids = full_blocks + list(itertools.islice(new_ids, blocks - len(full_blocks)))
            answer = int(rng.integers(1, typical_prompt // 10))
            rows.append(
                {
                    "timestamp": round(1000 * time),
                    "input_length": length,
                    "output_length": answer,
                    "hash_ids": ids,
                    "session": session,
                    "turn": turn,
                }
            )
            full_blocks = ids[: length // BLOCK]
            length += answer + int(rng.integers(1, typical_prompt // 5))
            time += typical_pause * rng.lognormal(0, 0.8)
    return sorted(rows, key=lambda row: row["timestamp"])


def hit_rate(id_lists, capacity=np.inf):
    """The share of blocks found in a cache that drops the least recently used."""
    cache = OrderedDict()
    hits = 0
    blocks = 0
    for block in itertools.chain.from_iterable(id_lists):
        blocks += 1
        hits += block in cache
        cache[block] = None
        cache.move_to_end(block)
        if len(cache) > capacity:
            cache.popitem(last=False)
    return hits / blocks


def token_queue(seconds, tokens, tokens_a_second=None):
    """The 99th percentile of the wait at one server, which by default is busy 80% of the time."""
    seconds = np.asarray(seconds, float)
    tokens = np.asarray(tokens, float)
    if tokens_a_second is None:
        tokens_a_second = tokens.sum() / (seconds[-1] - seconds[0]) / 0.8
    surplus = np.append(0, np.cumsum(tokens[:-1] / tokens_a_second - np.diff(seconds)))
    return float(np.quantile(surplus - np.minimum.accumulate(surplus), 0.99))
