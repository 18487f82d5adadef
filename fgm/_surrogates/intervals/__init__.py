"""The ways to draw the intervals of a log's groups. `base` has the contract."""
