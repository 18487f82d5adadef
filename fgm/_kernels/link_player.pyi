import numpy as np
from numpy.typing import NDArray

from fgm._kernels.link_tally import Tally

class Player:
    def __init__(self, deck: object, tally: Tally) -> None: ...
    def replay(self, spans: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
