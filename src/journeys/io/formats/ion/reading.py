"""From the commands of an ionrc file to a graph."""

import json
import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import warn
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.formats.ion.ranges import Spells, find_ranges, ranks
from journeys.io.formats.ion.script import DIALECTS, Commands, Script
from journeys.io.options import Options
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph

_COMMAND = re.compile(
    r"(?m)^[ \t]*(?:a(?:dd)?[ \t]+(?:contact|range)(?:[ \t]+[-+\d]\S*){4}|m horizon[ \t]+[+\d])"
)
# A pattern that opens with plain text is found much faster than one that opens with ^.
_NAME = re.compile(rb'(?m)# node (?<![^\n]# node )(\d+) is named (".*"|-?\d{1,20}) *$')
_SPELL = "start end source target"
_LAST_FIELD = {"ion": "confidence", "dtnsim": "failure", "pycgr": "delay"}


def recognise(file: File) -> bool:
    """Whether a contact, a range or the horizon is set early in the file."""
    return _COMMAND.search(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read a plan as ION does, but keeping fractions."""
    return _read(file, options, "ion")


def read_dtnsim(file: File, options: Options) -> EvolvingGraph:
    """Read a plan whose ranges are one-way, and whose contacts may end in a failure percentage."""
    return _read(file, options, "dtnsim")


def read_pycgr(file: File, options: Options) -> EvolvingGraph:
    """Read a plan without ranges, whose contacts end in their delay."""
    return _read(file, options, "pycgr")


def _read(file: File, options: Options, dialect: str) -> EvolvingGraph:
    text = file.text()
    if not re.search(rb"(?m)^[ \t]*+[a1m]\w*+[ \t]", text.data):
        raise text.error("there is no `a contact` line, so this is not a contact plan")
    script, last = Script(text, octal=dialect == "ion"), _LAST_FIELD[dialect]
    listed = script.commands("a", "contact", f"{_SPELL} rate", last)
    nodes = np.union1d(listed.nodes("source"), listed.nodes("target"))
    # -1 -1 registers a node, and 0 0 is a contact that has yet to be discovered.
    edges = pc.binary_join_element_wise(listed.text("start"), listed.text("end"), " ")
    links = listed.where(pc.invert(pc.is_in(edges, pa.array(["-1 -1", "0 0"]))).to_numpy())
    commands, contacts = _standing(script, links, "contact")
    extras = _extras(script, commands, contacts, last)
    delay = extras.pop("delay", None)
    if dialect != "pycgr":
        delay = _light_times(script, contacts, symmetric=dialect == "ion")
    elif ranges := len(script.commands("a", "range", f"{_SPELL} delay").order):
        unused = count_of(ranges, "range")
        warn(f"{text.name}: left out {unused}, since a contact of pyCGR ends in its own delay")
    edges = [_as_dates(edge) if script.dated else edge for edge in (contacts.start, contacts.end)]
    delays = pa.nulls(len(commands.order), pa.float64()) if delay is None else delay
    columns = dict(zip(plans.HEADERS, (*contacts[:2], *edges, delays), strict=True))
    rows, options = plans.named(commands.rows.with_columns(columns | extras), options, _names(text))
    if options.delay is None and delay is None and len(rows.table):
        warn(rows.about("the plan has no light times, so every delay is 0; delay= gives another"))
    elif options.delay is None and delays.null_count:
        rows = _with_ranges(rows, delays.is_valid().to_numpy())
    return plans.build_plan(rows, plans.ROLES, options.with_defaults(nodes=nodes), default_delay=0)


def _with_ranges(rows: Rows, ranged: Array) -> Rows:
    warn(
        rows.about(
            f"left out {count_of(int((~ranged).sum()), 'contact')} with no range in force, which "
            f"ION would not use either, the first at {rows.place(int(ranged.argmin()))}; delay= "
            "fills the gap"
        )
    )
    return rows.where(ranged)


def _as_dates(seconds: Array) -> pa.Array:
    whole = np.floor(seconds)
    counts = pc.multiply_checked(pa.array(whole).cast(pa.int64()), 10**6)
    counts = pc.add(counts, np.round((seconds - whole) * 1e6).astype(np.int64))
    return counts.cast(pa.timestamp("us", "UTC"))


def _standing(script: Script, added: Commands, noun: str) -> tuple[Commands, Spells]:
    """The contacts or the ranges that no later command deletes."""
    times = script.times(added, "start"), script.times(added, "end")
    spells = Spells(added.nodes("source"), added.nodes("target"), *times)
    deletions = script.commands("d", noun, "start source target")
    sweeping = pc.equal(deletions.text("start"), "*").to_numpy()
    kept = _last_about(script, deletions.where(sweeping), added, spells, timed=False) < 0
    kept &= _last_about(script, deletions.where(~sweeping), added, spells) < 0
    return added.where(kept), spells.where(kept)


def _last_about(
    script: Script, later: Commands, added: Commands, spells: Spells, *, timed: bool = True
) -> Array:
    """For each contact or range, the last of some commands that follows and names it, or -1."""
    count = len(later.order)
    if not count:
        return np.full(len(added.order), -1)
    theirs = [later.nodes("source"), later.nodes("target")]
    theirs += [script.times(later, "start")] if timed else []
    key = ranks(*map(np.append, theirs, spells))
    last = np.full(len(key), -1)
    np.maximum.at(last, key[:count], np.arange(count))
    found = last[key[count:]]
    return np.where((found >= 0) & (later.order[found] > added.order), found, -1)


def _extras(
    script: Script, added: Commands, contacts: Spells, last: str
) -> dict[str, pa.ChunkedArray]:
    """The rate, the last field and the region of each contact, after any changes."""
    changes = script.commands("c", "contact", "start source target rate", last)
    if last == "confidence":
        for commands in (added, changes):
            commands.refuse(pc.greater(commands.numbers(last), 1), last, f"is above 1; {DIALECTS}")

    def changed(field: str) -> pa.ChunkedArray:
        stating = changes.where(changes.text(field).is_valid().to_numpy())
        found = _last_about(script, stating, added, contacts)
        with added.rows.locating_errors():
            return pc.coalesce(_at(stating.numbers(field), found), added.numbers(field))

    regions = script.commands("^", None, "region")
    region = _at(regions.numbers("region"), np.searchsorted(regions.order, added.order) - 1)
    extras = plans.rate_columns(changed("rate"), plans.BYTES) | {
        last: changed(last),
        "region": region,
    }
    return {name: column for name, column in extras.items() if column.null_count < len(column)}


def _at(column: pa.ChunkedArray, positions: Array) -> pa.ChunkedArray:
    """The values at some positions, with null for -1."""
    return column.take(pa.array(positions, mask=positions < 0))


def _light_times(script: Script, contacts: Spells, *, symmetric: bool) -> pa.ChunkedArray | None:
    """The delay of each contact, null where it has no range; None if the plan has no range."""
    added = script.commands("a", "range", f"{_SPELL} delay")
    if not len(added.order):
        return None
    commands, ranges = _standing(script, added, "range")
    sound = ranges.start <= ranges.end
    plans.warn_of_backwards(commands.rows, ~sound, "range")
    found = find_ranges(contacts, ranges.where(sound), symmetric=symmetric)
    return _at(commands.numbers("delay").filter(sound), found)


def _names(text: Text) -> dict[str, Any]:
    try:
        return {number.decode(): json.loads(name) for number, name in _NAME.findall(text.data)}
    except ValueError:
        raise text.error("the name of a node in the comments is damaged") from None
