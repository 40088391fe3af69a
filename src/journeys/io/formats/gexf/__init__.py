"""GEXF 1.2 and 1.3: edges and nodes with a start and an end, with spells, or with timestamps."""

from journeys.io.formats.gexf.reading import read, recognise

__all__ = ["read", "recognise"]
