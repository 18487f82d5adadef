"""A fixture that the tests and the benchmarks share."""

import pytest

from fgm._kernels import vector


@pytest.fixture(params=vector.available())
def simd(request):
    """Runs a test on each instruction set that this processor has."""
    before = vector.current()
    vector.select(request.param)
    yield request.param
    vector.select(before)
