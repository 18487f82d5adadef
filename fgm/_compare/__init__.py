"""Measures a log, and holds one log against another."""
