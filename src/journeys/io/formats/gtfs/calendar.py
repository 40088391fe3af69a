"""Which trips run on which days."""

import numpy as np
import pyarrow.compute as pc

from journeys.base.columns import Array, Mask
from journeys.base.errors import InputError
from journeys.io.files.members import Members
from journeys.io.formats.gtfs.tables import Table, optional_table

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ADDED, _REMOVED = 1, 2
_DAYS_COMPARED = 400
_DAYS_AT_ONCE = 128


class Calendar:
    """The weekly services of a feed, and the exceptions to them."""

    def __init__(self, members: Members, trips: Table, date_order: str | None) -> None:
        weeks = optional_table(
            members, "calendar.txt", "service_id", *_WEEKDAYS, "start_date", "end_date"
        )
        changes = optional_table(
            members, "calendar_dates.txt", "service_id", "date", "exception_type"
        )
        if not len(weeks) + len(changes):
            raise InputError(
                f"{members.name} has no rows in calendar.txt or calendar_dates.txt, one of which "
                "a GTFS feed needs"
            )
        trips.require("service_id")
        weeks.require("service_id", *_WEEKDAYS)
        changes.require("service_id", "exception_type")
        ids = trips["service_id"].unique()
        # Services without trips share one last place.
        self._of_trip, self._of_week, self._of_change = (
            pc.index_in(table["service_id"], ids).fill_null(len(ids)).to_numpy()
            for table in (trips, weeks, changes)
        )
        self._name, self._count = members.name, len(ids) + 1
        self._weekdays = np.array([weeks.whole(weekday, 0, 1) == 1 for weekday in _WEEKDAYS])
        self._first = weeks.days("start_date", date_order)
        self._last = weeks.days("end_date", date_order)
        self._changed = changes.days("date", date_order)
        self._adds = changes.whole("exception_type", _ADDED, _REMOVED) == _ADDED

    def running(self, days: Array) -> Mask:
        """Which trips run on any of some service days, which are in order."""
        runs = np.zeros(self._count, np.bool_)
        for first in range(0, len(days), _DAYS_AT_ONCE):
            runs |= self._services(days[first : first + _DAYS_AT_ONCE]).any(axis=0)
        return np.asarray(runs[self._of_trip])

    def unlisted(self) -> int:
        """How many trips have a service that neither file knows."""
        return int((~np.isin(self._of_trip, np.append(self._of_week, self._of_change))).sum())

    def no_service(self, day: np.datetime64 | None, usable: Mask) -> InputError:
        """The error for a day without `usable` trips, or for no day, with a better one."""
        fault = "is a GTFS feed, and needs a day" if day is None else f"has no service on {day}"
        added = self._changed[self._adds]
        openings = np.append(self._first, added)
        days = np.unique(np.unique(openings)[:, None] + np.arange(len(_WEEKDAYS)).astype("m8[D]"))
        days = days[:: len(days) // _DAYS_COMPARED + 1]
        trips = np.bincount(self._of_trip[usable], minlength=self._count)
        counts = self._services(days) @ trips
        if not counts.any():
            return InputError(f"{self._name} {fault}; no day was found on which a trip runs")
        return InputError(
            f"{self._name} {fault}; it runs from {openings.min()} to "
            f'{np.append(self._last, added).max()}, and date="{days[np.argmax(counts)]}" is a '
            "busy day"
        )

    def _services(self, days: Array) -> Array:
        """A row for each day, and a column for each service."""
        weekday = (days.astype(np.int64) + _WEEKDAYS.index("thursday")) % len(_WEEKDAYS)
        runs, each = np.zeros((len(days), self._count), np.bool_), days[:, None]
        day, week = np.nonzero(
            self._weekdays[weekday] & (self._first <= each) & (each <= self._last)
        )
        runs[day, self._of_week[week]] = True
        change = np.flatnonzero(np.isin(self._changed, days))
        runs[days.searchsorted(self._changed[change]), self._of_change[change]] = self._adds[change]
        return runs
