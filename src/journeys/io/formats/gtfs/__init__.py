"""GTFS feeds: the timetables of public transport."""

from journeys.io.formats.gtfs.reading import read, read_folder, recognise, recognise_folder

__all__ = ["read", "read_folder", "recognise", "recognise_folder"]
