import numpy as np
from numpy.typing import NDArray

GAP_BIN_COUNT: int
HANDOVER_BIN_COUNT: int
STATISTIC_COUNT: int
COUNTS: slice
TRIANGLE_SUMS: slice
MEMORY_SUM: int
CASE_SUMS: slice
TOSSES_SHAPE: tuple[int, int]

class Tally:
    def __init__(
        self,
        ends: NDArray[np.int32],
        node_count: int,
        gap_edges: NDArray[np.float64],
        gap_ranks: NDArray[np.float64],
        handover_edges: NDArray[np.float64],
        windows: NDArray[np.float64],
        lifetimes: NDArray[np.intp],
        tosses: NDArray[np.uint64],
    ) -> None: ...
