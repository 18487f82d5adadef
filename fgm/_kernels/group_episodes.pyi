import numpy as np
from numpy.typing import NDArray

from fgm._support.types import Floats, Integers

def string_together(
    order: Integers,
    lengths: Floats,
    begins: NDArray[np.uint8],
    bounds: Integers,
    drawn_to: Floats,
    until: float,
    key: int,
) -> tuple[Floats, Integers]: ...
