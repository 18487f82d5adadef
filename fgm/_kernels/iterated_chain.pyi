from fgm._kernels.sampler import Chain

class IteratedChain(Chain):
    def __init__(self, gamma: float, omega: float) -> None: ...
