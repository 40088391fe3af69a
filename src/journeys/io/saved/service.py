"""Least waits, trips and walks in a saved graph."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from journeys.base.columns import Array
from journeys.io.saved.clock import require_delays
from journeys.io.saved.container import Arrays, Container, require, within
from journeys.io.saved.labels import read_table, table_bytes
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.service import FLAGS, SERVICE_ROLES, Service
from journeys.times.ticks import ENDLESS, Ticks

SERVICE_ARRAYS = ("min_wait", *SERVICE_ROLES)
"""A release that does not know these would give wrong answers without them."""


def service_arrays(contacts: Contacts) -> Arrays:
    """Those that the rows have."""
    arrays: dict[str, Array] = {} if contacts.waits is None else {"min_wait": contacts.waits}
    if (service := contacts.service) is not None:
        arrays |= {role: flag.view(np.uint8) for role, flag in service.flags.items()}
        if service.trip is not None:
            arrays["trip"] = service.trip
            arrays["trips.arrow"] = table_bytes(pa.table({"trip": service.names}))
    return arrays


def with_service(container: Container, contacts: Contacts) -> Contacts:
    """The rows with what `service_arrays` stored."""
    return replace(
        contacts, waits=_read_waits(container, contacts), service=_read_service(container, contacts)
    )


def _read_waits(container: Container, contacts: Contacts) -> Ticks | None:
    if "min_wait" not in container:
        return None
    waits = container.array("min_wait", np.int64, len(contacts.labels))
    require(waits.any(), "min_wait")
    require_delays(waits[waits != ENDLESS], contacts.clock, "min_wait")
    return waits


def _read_service(container: Container, contacts: Contacts) -> Service | None:
    rows, trip, names, flags = len(contacts.start), None, None, {}
    for role in filter(container.__contains__, FLAGS):
        flag = container.array(role, np.uint8, rows)
        require(within(flag, 0, 1), role)
        flags[role] = flag.view(np.bool_)
    if "trip" in container:
        table = read_table(container, "trips.arrow")
        require(table.num_columns == 1 and not pa.types.is_nested(table[0].type), "trips.arrow")
        trip, names = container.array("trip", np.int32, rows), table[0].combine_chunks()
        require(within(trip, -1, len(names) - 1) and not names.null_count, "trip")
    return None if trip is None and not flags else Service.of(trip, names, flags, contacts.start)
