"""How full each contact is."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from journeys.base.columns import Array, Indexes
from journeys.base.ordering import Order, ranks
from journeys.model.evolving.joining import joined_contacts
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import ends_at
from journeys.times.keys import Floats
from journeys.times.ticks import Ticks
from journeys.traffic.channels import channels_of

if TYPE_CHECKING:
    import pyarrow as pa


class Usage(NamedTuple):
    """Columns with a row for each contact and direction, in the order of the graph's rows."""

    schedule: EvolvingSchedule
    tail: Indexes
    head: Indexes
    contact: Order
    start: Ticks
    end: Ticks
    volume: Floats
    booked: Floats

    @classmethod
    def of(cls, schedule: EvolvingSchedule, legs: Array) -> "Usage":
        """Under some bookings."""
        found, (windows, contact, *_) = joined_contacts(schedule), channels_of(schedule)
        place = ranks(contact, windows.tail != schedule.contacts.source[contact])
        example = np.empty(place.max(initial=-1) + 1, np.int64)
        example[place] = np.arange(len(place))
        endless = windows.endless()
        halves = np.where(endless, 0, ends_at(windows.last) - windows.first)
        length = np.bincount(place, np.where(endless, np.inf, halves), len(example))
        row = contact[example]
        rate, volume = found.rate[row], np.zeros(len(example))
        np.multiply(length, rate, out=volume, where=(rate > 0) & (length > 0))
        return cls(
            schedule,
            windows.tail[example],
            windows.head[example],
            row,
            found.first[row],
            ends_at(found.last[row]),
            np.where(rate == np.inf, np.inf, volume / (2 * schedule.clock.scale)),
            np.bincount(place[legs["window"]], legs["size"], len(example)).astype(np.float64),
        )

    @property
    def share(self) -> Floats:
        """How much of each volume is booked, from 0 to 1."""
        shares = np.zeros(len(self.volume))
        return np.divide(self.booked, self.volume, out=shares, where=self.volume > 0)

    def to_table(self) -> "pa.Table":
        """What `Ledger.usage` gives."""
        import pyarrow as pa

        labels, clock = self.schedule.labels, self.schedule.clock
        return pa.table(
            {
                "source": labels.to_arrow(self.tail),
                "target": labels.to_arrow(self.head),
                "start": clock.to_arrow(self.start),
                "end": clock.to_arrow(self.end),
                "contact": self.contact,
                "volume": self.volume,
                "booked": self.booked,
            }
        )
