from fgm._kernels.sampler import Chain

class SignChain(Chain):
    def __init__(self, r: float) -> None: ...

class InverseChain(Chain):
    def __init__(self, r: float) -> None: ...
