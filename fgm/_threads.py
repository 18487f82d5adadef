"""Shares sampling among threads without changing its result."""

import itertools
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from fgm._kernels.sampler import Sampler
from fgm._types import Floats

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def run_tasks(
    function: Callable[[_Task], _Result], tasks: Sequence[_Task], workers: int
) -> list[_Result]:
    """Tasks must be short: Ctrl-C drops the waiting ones, but lets the running ones end."""
    if workers == 1 or len(tasks) <= 1:
        return [function(task) for task in tasks]
    # No future for each task: Ctrl-C amid that much locking can leave the pool broken.
    waiting, results = iter(enumerate(tasks)), {}

    def work() -> None:
        try:
            for index, task in waiting:
                results[index] = function(task)
        finally:
            deque(waiting, maxlen=0)

    others = min(workers, len(tasks)) - 1
    with ThreadPoolExecutor(others) as pool:
        try:
            futures = [pool.submit(work) for _ in range(others)]
            work()
        finally:
            deque(waiting, maxlen=0)
    for future in futures:
        future.result()
    return [results[index] for index in range(len(tasks))]


def split(length: int, parts: int) -> list[tuple[int, int]]:
    """Non-empty ranges of nearly equal length."""
    parts = max(1, min(parts, length))
    return list(itertools.pairwise(length * k // parts for k in range(parts + 1)))


def fill(sampler: Sampler, key: int, first: int, out: Floats, workers: int) -> None:
    stride = sampler.quantile.stride
    workers = min(workers, out.size // (stride // 16))
    if workers <= 1:
        sampler.fill(key, first, out)
        return
    rows = np.asarray(out).reshape(-1, out.shape[-1])
    tasks = workers * -(-out.size // (stride * workers))
    warmup = sampler.chain.warmup
    cuts = min(-(-tasks // len(rows)), rows.shape[1] // (4 * warmup))
    if cuts > 1 and warmup <= stride:
        _fill_cut_rows(sampler, key, first, rows, cuts, workers)
    else:
        ranges = split(len(rows), tasks)
        run_tasks(lambda r: sampler.fill(key, first + r[0], rows[r[0] : r[1]]), ranges, workers)


def _fill_cut_rows(
    sampler: Sampler, key: int, first: int, rows: Floats, cuts: int, workers: int
) -> None:
    """Each part finds its opening state by a warm-up; one that guessed wrong is drawn again."""
    parts = list(itertools.product(range(len(rows)), split(rows.shape[1], cuts)))

    def draw(part: tuple[int, tuple[int, int]]) -> tuple[Floats, Floats]:
        row, (start, stop) = part
        state, out = np.zeros(sampler.chain.order), rows[row, start:stop]
        if start:
            warmup = sampler.chain.warmup
            sampler.resume(key, first + row, start - warmup, state, out[:warmup])
        guess = state.copy()
        sampler.resume(key, first + row, start, state, out)
        return guess, state

    true_state = np.zeros(sampler.chain.order)
    for (row, (start, stop)), (guess, closing) in zip(
        parts, run_tasks(draw, parts, workers), strict=True
    ):
        if start and guess.tobytes() != true_state.tobytes():
            sampler.resume(key, first + row, start, true_state, rows[row, start:stop])
        else:
            true_state = closing
