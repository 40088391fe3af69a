"""The contact plans of A-SABR."""

from journeys.io.formats.asabr.reading import read, recognise

__all__ = ["read", "recognise"]
