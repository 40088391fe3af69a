"""Many sources at once, in order of time."""
