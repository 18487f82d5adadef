from fgm._kernels.burst_tree import TreeNodes
from fgm._kernels.maps import Map
from fgm._kernels.sampler import Chain, Sampler

class BurstChain(Chain):
    def __init__(self, tree: TreeNodes) -> None: ...

class BurstSampler(Sampler):
    def __init__(self, chain: Chain, quantile: Map) -> None: ...
