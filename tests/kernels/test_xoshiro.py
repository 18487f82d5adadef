"""method="xoshiro": its words, the joins of its blocks, and values that do not depend on cuts."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support import P_VALUE, PROCESSES, SIGMAS, cell_p_value, chain_cells

import fgm
from fgm._kernels import vector
from fgm._process.process import model_of

BLOCK = 2048
GENERATORS = 8
SEED_PURPOSE = 15
MASK = 2**64 - 1
KEY = 0xFEDCBA9876543210


def rotate_left(x, bits):
    return (x << bits | x >> (64 - bits)) & MASK


def xoshiro256_plus_plus(state, count):
    """As published by Blackman and Vigna."""
    s0, s1, s2, s3 = state
    outputs = []
    for _ in range(count):
        outputs.append((rotate_left((s0 + s3) & MASK, 23) + s0) & MASK)
        shifted = s1 << 17 & MASK
        s2 ^= s0
        s3 ^= s1
        s1 ^= s2
        s0 ^= s3
        s2 ^= shifted
        s3 = rotate_left(s3, 45)
    return outputs


def expected_block(sequence, block):
    first = 4 * GENERATORS * block
    seeds = [vector.scalar_word(KEY, sequence, SEED_PURPOSE, first + i) for i in range(32)]
    states = [seeds[generator::GENERATORS] for generator in range(GENERATORS)]
    outputs = [xoshiro256_plus_plus(state, BLOCK // GENERATORS) for state in states]
    return np.array(outputs, np.uint64).T.ravel()


def words(sequence, position, n):
    out = np.empty(n, np.uint64)
    vector.fill_xoshiro_words(KEY, sequence, position, out)
    return out


def test_the_reference_gives_the_known_outputs():
    """Those of the authors' C code, as the tests of the rand_xoshiro crate list them."""
    assert xoshiro256_plus_plus([1, 2, 3, 4], 10) == [
        41943041,
        58720359,
        3588806011781223,
        3591011842654386,
        9228616714210784205,
        9973669472204895162,
        14011001112246962877,
        12406186145184390807,
        15849039046786891736,
        10450023813501588000,
    ]


# The seeds of the last pair of blocks lie on both sides of a carry in Philox's counter.
@pytest.mark.parametrize(("sequence", "block"), [(0, 0), (2**63 + 5, 3), (1, 2**28 - 1)])
def test_words_are_those_of_the_published_generator(simd, sequence, block):
    expected = np.concatenate([expected_block(sequence, block + k) for k in range(2)])
    for start in (0, 1, 7, 8, 509, 512, BLOCK - 3):
        for n in (1, 2, 9, 515, BLOCK + 3):
            found = words(sequence, block * BLOCK + start, n)
            assert_array_equal(found, expected[start : start + n])


def test_ranks_come_from_those_words(simd):
    found = words(0, 0, 2 * BLOCK + 5)
    ranks = np.empty(found.size)
    vector.fill_ranks(KEY, 0.0, ranks, xoshiro=True)
    tails = 0.5 - (found >> np.uint64(12)) * 2.0**-53 - 2.0**-54
    assert_array_equal(ranks, np.where(found & np.uint64(1 << 11), -tails, tails))


def test_words_near_a_join_are_uncorrelated():
    """The last two turns and the first two, and the first turns of the next block and sequence."""
    joins = 1500
    blocks = words(0, 0, (joins + 1) * BLOCK).reshape(-1, BLOCK)
    next_sequence = words(1, 0, joins * BLOCK).reshape(-1, BLOCK)
    near = np.hstack([blocks[:-1, -16:], blocks[1:, :16], blocks[:-1, :8], next_sequence[:, :8]])
    # The top bits make a rank's size, and the low twelve its sign and its coin.
    fields = np.hstack([near >> np.uint64(52), near & np.uint64(4095)]).astype(float)
    scores = np.corrcoef(fields.T)[np.triu_indices(fields.shape[1], 1)] * np.sqrt(joins)
    assert np.abs(scores).max() < stats.norm.isf(P_VALUE / 2 / scores.size)
    assert abs(np.mean(scores**2) - 1) < SIGMAS * np.sqrt(2 / scores.size)


@pytest.mark.parametrize("r", [1.0, -1.0])
def test_the_copula_holds_across_a_join(r):
    law = fgm.Exponential(1)
    iets = fgm.generate(law, r / 4, 4000 * BLOCK, method="xoshiro", rng=1).reshape(-1, BLOCK)
    ranks = law.cdf(np.column_stack([iets[:-1, -1], iets[1:, 0], iets[1:, 1]]))
    cells = chain_cells(lambda u, v: 1 + r * (2 * u - 1) * (2 * v - 1), 3, cells=3)
    assert cell_p_value(ranks, cells) > P_VALUE
    assert cell_p_value(ranks[:, :2], np.full((3, 3), 1 / 9)) < P_VALUE


@pytest.mark.parametrize("name", PROCESSES)
def test_values_depend_on_neither_cuts_nor_the_processor(simd, name):
    sampler = model_of(PROCESSES[name]).samplers["xoshiro"]
    whole = np.empty(5 * BLOCK + 1)
    sampler.fill(KEY, 3, whole)
    pieces = np.empty_like(whole)
    state = np.zeros(sampler.chain.order)
    cuts = [0, 3, 4, 700, BLOCK - 1, BLOCK, 2 * BLOCK + 1, 2 * BLOCK + 13, whole.size]
    for start, stop in itertools.pairwise(cuts):
        sampler.resume(KEY, 3, start, state, pieces[start:stop])
    assert_array_equal(pieces, whole)
    vector.select("portable")
    sampler.fill(KEY, 3, pieces)
    assert_allclose(pieces, whole, rtol=1e-11)


@pytest.mark.parametrize("name", ["cutoff", "iterated", "gaussian", "hurst"])
def test_it_has_values_of_its_own_and_leaves_the_default_alone(name):
    process = PROCESSES[name]
    before = process.sample(100, rng=1)
    assert not np.isin(process.sample(100, method="xoshiro", rng=1), before).any()
    assert_array_equal(process.sample(100, rng=1), before)


def test_a_seed_keeps_its_values():
    found = fgm.generate(fgm.Exponential(100), 0.1, BLOCK + 1, method="xoshiro", rng=1)
    assert_allclose(
        found[[0, 1, BLOCK]], [33.30149355415749, 52.31378259459609, 82.95789281800063], rtol=1e-13
    )
