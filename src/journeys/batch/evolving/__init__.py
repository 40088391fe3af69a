"""Many sources of an evolving graph."""
