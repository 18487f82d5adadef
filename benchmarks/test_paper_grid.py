"""Every point of the paper's timing section, by every method."""

import pytest
from paper import CASES, GRID, GRID_SIZE, SIZES, TOLERANCES, by_shuffling, within_fgm

import fgm

COPULA_METHODS = ["fast", "inverse", "gsl"]
# The paper's algorithm costs the same for each value from here on, so longer runs are cut short.
MOST_STEP_BY_STEP = 10**6
MOST_BY_ROOT_FINDING = 20_000
POINTS = [
    pytest.param(law, index, method, id=f"{case.law}-M={case.memory}-{method}")
    for law, cases in GRID.items()
    for index, case in enumerate(cases)
    for method in [*(COPULA_METHODS if within_fgm(case) else []), *TOLERANCES]
]


@pytest.fixture
def race(timed, sized, rng, request):
    """A method is a name, or the tolerance of the shuffling method."""

    def run(name, law, case, method, n):
        if method in ("inverse", "gsl"):
            n = min(n, MOST_BY_ROOT_FINDING if law == "cutoff" else MOST_STEP_BY_STEP)
        n = sized(n)
        if law == "cutoff" and method in ("inverse", "gsl"):
            rounds = 1
        else:
            rounds = max(2, min(30, (10**7 if method == "fast" else 10**6) // n))
        if method in TOLERANCES:
            iets = timed(name, lambda: by_shuffling(case, n, rng, method), n, rounds=rounds)
            assert abs(fgm.memory_coefficient(iets) - case.memory) < method
        elif method == "gsl":
            gsl, process = request.getfixturevalue("gsl"), fgm.Process(*case)
            timed(name, lambda: gsl.sample(law, process, n), n, rounds=rounds)
        else:
            process = fgm.Process(*case)
            process.sample(1, method=method)
            timed(name, lambda: process.sample(n, method=method, rng=rng), n, rounds=rounds)

    return run


@pytest.mark.parametrize(("law", "index", "method"), POINTS)
def test_parameters(race, law, index, method):
    race(f"grid-{law} {index} {method}", law, GRID[law][index], method, GRID_SIZE)


@pytest.mark.parametrize("method", [*COPULA_METHODS, TOLERANCES[0]])
@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("law", CASES)
def test_sizes(race, law, n, method):
    race(f"size-{law} {n} {method}", law, CASES[law], method, n)
