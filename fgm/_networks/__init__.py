"""Temporal networks: an independent event sequence on every edge."""
