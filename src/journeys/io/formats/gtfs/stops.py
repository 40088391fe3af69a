"""The stops of a feed, and the nodes that they make."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array, Indexes
from journeys.io.formats.gtfs.tables import BLANK, Table

_PLATFORM, _STATION, _LAST_TYPE = 0, 1, 4


class Stops:
    """Arrays with one element for each row of stops.txt.

    Attributes:
        labels: Those of the nodes, in order.
        is_platform: Whether vehicles may call there, unlike at a station or an entrance.
        station: The row of the parent, or else the stop's own.
        node: The position among `labels`, or BLANK.
    """

    def __init__(self, table: Table, called_at: Indexes, grouping: str) -> None:
        self._table, self._grouping = table, grouping
        kind = table.whole("location_type", 0, _LAST_TYPE)
        self.is_platform = kind <= _PLATFORM
        self.is_platform[called_at] = True
        parent = self.rows_of(table, "parent_station")
        self.station = np.where(parent == BLANK, np.arange(len(table)), parent)
        label, has_node = table["stop_id"], self.is_platform
        if grouping == "station":
            label, has_node = label.take(self.station), has_node | (kind == _STATION)
        elif grouping == "name":
            label = pc.coalesce(table["stop_name"], table["stop_name"].take(self.station), label)
        self.labels: pa.Array = label.filter(has_node).unique().sort()
        self.node = np.where(
            has_node, pc.index_in(label, self.labels).fill_null(BLANK).to_numpy(), BLANK
        )

    def rows_of(self, table: Table, column: str) -> Indexes:
        """The stops that a column of another file names."""
        return table.positions(column, self._table["stop_id"], "stops.txt")

    def places(self) -> tuple[Array, Array, Array]:
        """Nodes, latitudes and longitudes. A name is wherever one of its stops is."""
        latitude = self._table.degrees("stop_lat", 90)
        longitude = self._table.degrees("stop_lon", 180)
        # Feeds put a stop at 0, 0 when they do not know where it is.
        is_known = ~np.isnan(latitude + longitude) & ((latitude != 0) | (longitude != 0))
        stands = is_known & (self.node != BLANK)
        if self._grouping == "station":
            stands &= (self.station == np.arange(len(stands))) | ~stands[self.station]
        return self.node[stands], latitude[stands], longitude[stands]
