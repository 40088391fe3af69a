"""Clocks, and the reading of times."""
