from fgm._kernels.maps import Map
from fgm._support.types import Floats

TERMS: int

class PatchedMap(Map):
    def __init__(self, fallback: Map, missed_share: float) -> None: ...

class TableMap(PatchedMap):
    def __init__(
        self,
        rows: Floats,
        bits: int,
        shift: float,
        span: tuple[float, float],
        limits: tuple[float, float],
        fallback: Map,
        missed_share: float,
    ) -> None: ...

class StepMap(PatchedMap):
    def __init__(
        self, values: Floats, below: Floats, above: Floats, fallback: Map, missed_share: float
    ) -> None: ...

class SortedMap(Map):
    def __init__(self, values: Floats) -> None: ...
    @property
    def size(self) -> int: ...
