from fgm._kernels.maps import Map

class ExponentialMap(Map):
    def __init__(self, mu: float, vectorised: bool) -> None: ...

class PowerLawMap(Map):
    def __init__(self, alpha: float, tau_min: float, vectorised: bool) -> None: ...
