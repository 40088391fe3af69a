"""The CSV contact plans of the CCSDS DTN reference scenarios, in which an end of -1 is none."""

import math
import re
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError
from journeys.io.files.file import File
from journeys.io.formats import csv, plans
from journeys.io.options import Options
from journeys.io.table import roles as table_roles
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text.parsing import parse_times

_HEADERS = [re.compile(rf"(?i)\bcontact_{edge} ?\(s\)") for edge in ("start", "end")]


def recognise(file: File) -> bool:
    """Whether the file has the scenarios' own headers for the start and the end."""
    return all(header.search(file.opening) for header in _HEADERS)


def read(file: File, options: Options) -> EvolvingGraph:
    """Read a table as a contact plan, with `data_rate(bps)` as its rate."""
    rows = csv.read_rows(file, options)
    table = rows.table
    with rows.locating_errors():
        roles = table_roles.recognise(table.column_names, options.columns)
        table_roles.require_roles(roles, table.column_names)
        if "end" not in roles:
            raise InputError('a plan needs a column for the end; choose with columns={"end": NAME}')
    with rows.locating_errors(roles):
        given = {role: table[k] for role, k in roles.items() if role in ("start", "end", "delay")}
        times = parse_times(given, options.spelling, rows.delimiter).columns
        endless = pc.equal(times["end"], -1)
        times["end"] = pc.if_else(endless, math.inf, times["end"].cast(pa.float64()))
    for role, column in times.items():
        table = table.set_column(roles[role], table.column_names[roles[role]], column)
    names = [name.lower().replace(" ", "") for name in table.column_names]
    if (
        "data_rate(bps)" in names
        and (position := names.index("data_rate(bps)")) not in roles.values()
    ):
        table = table.set_column(position, "rate", table[position])
        is_zero = pc.match_substring_regex(table[position], r"^0+(\.0*)?$").fill_null(False)
        table = table.append_column("rate_unit", plans.units_of_bit_rates(is_zero))
    return plans.build_plan(replace(rows, table=table), roles, options)
