"""Timetables: trips by route and by departure, and the searches over them."""
