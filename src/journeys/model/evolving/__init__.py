"""Graphs whose links come and go: from rows of contacts to windows."""
