"""How the groups of a run act on each other. `base` has the contract."""
