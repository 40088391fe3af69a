"""Many sources of a time-dependent graph."""
