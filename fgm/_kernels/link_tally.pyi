import numpy as np
from numpy.typing import NDArray

GAP_BIN_COUNT: int
HANDOVER_BIN_COUNT: int
STATISTIC_COUNT: int
COUNTS: slice
TRIANGLE_SUMS: slice
MEMORY_SUM: int

class Tally:
    def __init__(
        self,
        ends: NDArray[np.int32],
        node_count: int,
        gap_edges: NDArray[np.float64],
        gap_ranks: NDArray[np.float64],
        handover_edges: NDArray[np.float64],
        windows: NDArray[np.float64],
    ) -> None: ...
