"""Models of logs: fit once, then draw, place on the clock, merge, couple and attach rows."""
