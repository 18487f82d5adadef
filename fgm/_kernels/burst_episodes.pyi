from fgm._kernels.burst_chain import BurstChain
from fgm._kernels.burst_tree import TreeNodes
from fgm._support.types import Floats

MOST_TERMS: int

class EpisodeChain(BurstChain):
    def __init__(self, tree: TreeNodes, length: int) -> None: ...

class PersistentEpisodeChain(EpisodeChain):
    def __init__(self, tree: TreeNodes, length: int, gaps: Floats, variances: Floats) -> None: ...
