"""One-source queries on an evolving graph."""
