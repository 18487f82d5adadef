from collections.abc import Callable

from fgm._kernels.sampler import Sampler
from fgm._support.types import Floats, Integers

class IntervalSource:
    def __init__(
        self,
        sampler: Sampler,
        cumulative: Floats,
        inner: Floats,
        outer: Floats,
        ceilings: Floats,
        tail_power: float,
    ) -> None: ...

class SequencePlan:
    def __init__(
        self,
        sources: list[IntervalSource],
        which: Integers,
        scales: Floats,
        rates: Floats,
        key: int,
        first: int,
        start: float,
    ) -> None: ...

class Clocks:
    def __init__(self, plan: SequencePlan, low: int, high: int) -> None: ...
    def begin(self, low: int, high: int, stationary: bool) -> None: ...
    def advance(
        self, low: int, high: int, end: float, room: Floats, allocate: Callable[[int], Floats]
    ) -> tuple[Floats, Integers]: ...
