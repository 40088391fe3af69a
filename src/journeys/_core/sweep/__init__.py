"""One source, in order of time."""
