"""Labels and attributes in a saved graph, without pickle."""

import datetime
import json
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa

from journeys.base.columns import Array, Column, as_arrow
from journeys.base.errors import InputError
from journeys.base.labels import Labels
from journeys.io.saved.container import Arrays, Container, parse_json, require

# What JSON has no word for is an object with one of these names. Each is written, then read.
_TAGGED: dict[type, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    float: (str, float),
    bytes: (bytes.hex, bytes.fromhex),
    datetime.datetime: (datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    datetime.date: (datetime.date.isoformat, datetime.date.fromisoformat),
    Decimal: (str, Decimal),
    Fraction: (Fraction.as_integer_ratio, lambda ratio: Fraction(*map(int, ratio))),
    UUID: (str, UUID),
    frozenset: (
        lambda items: list(map(_encoded, items)),
        lambda items: frozenset(map(_decoded, items)),
    ),
}
_READERS = {kind.__name__: reader for kind, (_, reader) in _TAGGED.items()}


def label_arrays(labels: Labels) -> Arrays:
    """Whole numbers as an array, and any other labels as JSON."""
    nodes = labels.nodes
    kinds = set(map(type, nodes))
    if kinds == {int} and min(nodes) >= -(2**63) and max(nodes) < 2**63:
        return {"nodes": np.array(nodes, np.int64)}
    text = json.dumps(nodes if kinds <= {str, int} else list(map(_encoded, nodes)))
    return {"nodes.json": np.frombuffer(text.encode(), np.uint8)}


def read_labels(container: Container) -> Labels:
    """The labels that `label_arrays` stored."""
    if "nodes" in container:
        integers = container.array("nodes", np.int64, None)
        require(np.diff(np.sort(integers)).all(), "nodes")
        return Labels(integers)
    nodes = parse_json(container.array("nodes.json", np.uint8, None), list, "nodes.json")
    try:
        if not set(map(type, nodes)) <= {str, int}:
            nodes = list(map(_decoded, nodes))
        distinct = len(set(nodes) - {None}) == len(nodes)
    except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError, RecursionError):
        distinct = False
    require(distinct, "nodes.json")
    return Labels(nodes)


def attribute_arrays(attributes: Mapping[str, Column]) -> Arrays:
    """The extra columns as an Arrow stream."""
    if not attributes:
        return {}
    table = pa.table({name: as_arrow(column) for name, column in attributes.items()})
    return {"attributes.arrow": table_bytes(table)}


def read_attributes(container: Container, rows: int) -> dict[str, Column]:
    """The columns that `attribute_arrays` stored."""
    if "attributes.arrow" not in container:
        return {}
    table = read_table(container, "attributes.arrow")
    require(table.num_rows == rows, "attributes.arrow")
    return dict(zip(table.column_names, table.columns, strict=True))


def table_bytes(table: pa.Table) -> Array:
    """A table as an Arrow stream."""
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return np.frombuffer(sink.getvalue(), np.uint8)


def read_table(container: Container, name: str) -> pa.Table:
    """The table that `table_bytes` stored. It has at least one column."""
    data = container.array(name, np.uint8, None)
    try:
        table = pa.ipc.open_stream(pa.py_buffer(data)).read_all()
        table.validate(full=True)
        is_sound = bool(table.column_names)
    except (pa.ArrowException, OSError, ValueError):
        is_sound = False
    require(is_sound, name)
    return table


def _encoded(label: Any) -> Any:
    # NumPy gives a bare count for a time that Python's types cannot hold.
    counted = isinstance(label, np.datetime64 | np.timedelta64) and isinstance(label.item(), int)
    label = label.item() if isinstance(label, np.generic) and not counted else label
    kind = type(label)
    if label is None or kind in (str, int, bool) or (kind is float and math.isfinite(label)):
        return label
    if kind is tuple:
        return list(map(_encoded, label))
    if kind not in _TAGGED:
        raise InputError(
            f"the label {label!r} cannot be saved without pickle, since it is a {kind.__name__}; "
            "use numbers, text, Python's dates or tuples of them"
        )
    return {kind.__name__: _TAGGED[kind][0](label)}


def _decoded(value: Any) -> Any:
    if isinstance(value, dict):
        ((name, content),) = value.items()
        return _READERS[name](content)
    return tuple(map(_decoded, value)) if isinstance(value, list) else value
