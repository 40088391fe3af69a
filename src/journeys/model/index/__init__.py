"""Departure windows, and the indexes of them that kernels read."""
