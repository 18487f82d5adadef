"""Distributions of interevent times. They know nothing of copulas."""
