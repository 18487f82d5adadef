import numpy as np
from numpy.typing import NDArray

from fgm._kernels.link_player import Player

class Dealer:
    def __init__(
        self,
        deck: object,
        player: Player,
        steering: object,
        weights: NDArray[np.float64],
        seed: int,
    ) -> None: ...
    @property
    def starts_left(self) -> int: ...
    def new_round(self, copies: NDArray[np.uint8], origin: float = ...) -> None: ...
    def deal(
        self, starts: NDArray[np.float64], until: float = ...
    ) -> tuple[NDArray[np.float64], NDArray[np.int32]]: ...
