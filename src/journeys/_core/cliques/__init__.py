"""Cliques on packed bits, for components."""
