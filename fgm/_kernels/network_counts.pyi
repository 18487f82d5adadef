import numpy as np
from numpy.typing import NDArray

from fgm._support.types import Floats, Integers

def wedges_and_triangles(
    times: Floats, links: Integers, ends: Integers, nodes: int, width: float
) -> tuple[float, float]: ...
def infections(
    times: Floats,
    pairs: Integers,
    nodes: int,
    first_events: Integers,
    first_cases: Integers,
    period: float,
    chances: NDArray[np.uint64],
) -> Integers: ...
