"""Indexes of windows: by arc, and in order of time."""
