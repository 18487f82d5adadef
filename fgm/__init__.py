"""Bursty event sequences with a given interevent-time distribution and memory."""
