"""Ever longer parts of the fast path, on an array that stays in the cache."""

import numpy as np
import pytest
from paper import CASES

import fgm
from fgm._kernels import vector
from fgm._process.process import model_of

pytestmark = pytest.mark.laps

SMALL, REPEATS, LARGE = 1 << 15, 8, 10**6


@pytest.mark.parametrize("stage", ["words", "xoshiro", "signs", *CASES])
def test_up_to(timed, simd, stage):
    out = np.empty(SMALL)
    if stage == "words":
        step, arguments = vector.fill_words, (1, 0, 0, out.view(np.uint64))
    elif stage == "xoshiro":
        step, arguments = vector.fill_xoshiro_words, (1, 0, 0, out.view(np.uint64))
    elif stage == "signs":
        step, arguments = vector.fill_ranks, (1, 0.4, out)
    else:
        step, arguments = model_of(fgm.Process(*CASES[stage])).samplers["fast"].fill, (1, 0, out)
    timed(
        f"stage {stage} {simd}", lambda: [step(*arguments) for _ in range(REPEATS)], SMALL * REPEATS
    )


def test_just_filling_an_array(timed):
    timed("stage fill", lambda: np.full(LARGE, 1.0), LARGE)
