"""From the commands of an ionrc file to a graph."""

import json
import re
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array, Mask
from journeys.base.errors import InputError, warn
from journeys.base.ordering import ranks
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.formats.ion.remarks import Remarks, lack_a_sign
from journeys.io.formats.ion.script import DIALECTS, Commands, Script, node_numbers
from journeys.io.formats.ion.spells import (
    Spells,
    are_taken,
    find_ranges,
    last_ranges,
    overlap_lent_ranges,
)
from journeys.io.options import Options
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import BYTES
from journeys.times.columns import Kind
from journeys.times.reading import read_value
from journeys.times.ticks import Time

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
    """Read a plan in which a pair's last range serves all its contacts, in that direction."""
    return _read(file, options, "dtnsim")


def read_pycgr(file: File, options: Options) -> EvolvingGraph:
    """Read a plan without ranges, whose contacts end in their delay."""
    return _read(file, options, "pycgr")


def _read(file: File, options: Options, dialect: str) -> EvolvingGraph:
    text = file.text()
    if not re.search(rb"(?m)^[ \t]*+[a1m]\w*+[ \t]", text.data):
        raise text.error("there is no `a contact` line, so this is not a contact plan")
    script, last = Script(text, dialect, _unix_time(options.loaded_at)), _LAST_FIELD[dialect]
    remarks = Remarks(text.name)
    listed = script.commands("a", "contact", f"{_SPELL} rate", last)
    ends = listed.nodes("source"), listed.nodes("target")
    is_link = ~(_both_are(listed, "-1") | _both_are(listed, "0"))
    source, target = (end[is_link] for end in ends)
    commands, contacts = _standing(
        script, listed.where(is_link), source, target, "contact", remarks
    )
    extras = _extras(script, commands, contacts, last, remarks)
    delay = extras.pop("delay", None)
    if dialect == "ion" and len(commands.order):
        remarks.note_contacts(commands, contacts, extras["rate"].to_numpy() == 0)
    if dialect != "pycgr":
        delay = _light_times(script, commands, contacts, dialect, remarks)
    elif ranges := len(script.commands("a", "range", f"{_SPELL} delay").order):
        unused = count_of(ranges, "range")
        warn(f"{text.name}: left out {unused}, since a contact of pyCGR ends in its own delay")
    for noun, count in script.skipped.items():
        if count:
            remarks.add("skipped", count_of(count, noun))
    remarks.warn()
    nodes = node_numbers(np.union1d(*ends))
    labels = [node_numbers(keys).astype(nodes.dtype) for keys in contacts[:2]]
    edges = [_as_dates(edge) if script.dated else edge for edge in (contacts.start, contacts.end)]
    delays = pa.nulls(len(commands.order), pa.float64()) if delay is None else delay
    columns = dict(zip(plans.HEADERS, (*labels, *edges, delays), strict=True))
    rows, options = plans.named(commands.rows.with_columns(columns | extras), options, _names(text))
    if options.delay is None and delay is None and len(rows.table):
        warn(rows.about("the plan has no light times, so every delay is 0; delay= gives another"))
    elif options.delay is None and delays.null_count and dialect != "dtnsim":
        rows = _with_ranges(rows, delays.is_valid().to_numpy())
    options = options.with_defaults(nodes=nodes)
    return plans.build_plan(rows, plans.ROLES, options, default_delay=0, has_contacts=is_link.any())


def _unix_time(moment: Time | None) -> Decimal | None:
    """A date in seconds, as UTC unless it has a zone."""
    if moment is None:
        return None
    times = read_value(moment, "loaded_at", None)
    if not times.pieces or times.pieces[0].kind in (Kind.CLOCK, Kind.TIMEDELTA):
        raise InputError(f"loaded_at must be a date and time, or a Unix time, not {moment!r}")
    return Decimal(str(float(max(times.bounds()))))


def _both_are(commands: Commands, word: str) -> Mask:
    """-1 -1 registers a node, and 0 0 is a contact that has yet to be discovered."""
    start, end = (pc.equal(commands.text(edge), word) for edge in ("start", "end"))
    both: Mask = pc.and_(start, end).to_numpy()
    return both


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


def _standing(
    script: Script, added: Commands, source: Array, target: Array, noun: str, remarks: Remarks
) -> tuple[Commands, Spells]:
    """The contacts or the ranges that no later command deletes."""
    spells = Spells(source, target, script.times(added, "start"), script.times(added, "end"))
    deletions = script.commands("d", noun, "start source target")
    # -1 takes back the registration of a node.
    deletions = deletions.where(pc.not_equal(deletions.text("start"), "-1").to_numpy())
    sweeping = pc.equal(deletions.text("start"), "*").to_numpy()
    kept, idle = np.ones(len(source), np.bool_), np.zeros(len(sweeping), np.bool_)
    for chosen, timed in ((sweeping, False), (~sweeping, True)):
        found, idle[chosen] = _last_about(
            script, deletions.where(chosen), added, spells, timed=timed
        )
        kept &= found < 0
    idle &= pc.not_equal(deletions.text("start"), "0").to_numpy()  # It may be one to be discovered.
    remarks.note("ignored", deletions, idle, f"`d {noun}` line", "matching nothing")
    return (added, spells) if kept.all() else (added.where(kept), spells.where(kept))


def _last_about(
    script: Script, later: Commands, added: Commands, spells: Spells, *, timed: bool = True
) -> tuple[Array, Mask]:
    """For each contact or range, the last of some commands that follows and names it, or -1.

    Also, which of those commands follow nothing that they name.
    """
    count = len(later.order)
    if not count:
        return np.full(len(added.order), -1), np.zeros(0, np.bool_)
    theirs = [later.nodes("source"), later.nodes("target")]
    theirs += [script.times(later, "start")] if timed else []
    key = ranks(*map(np.append, theirs, spells))
    last, first_added = np.full(len(key), -1), np.full(len(key), np.iinfo(np.int64).max)
    np.maximum.at(last, key[:count], np.arange(count))
    np.minimum.at(first_added, key[count:], added.order)
    found = last[key[count:]]
    follows = (found >= 0) & (later.order[found] > added.order)
    return np.where(follows, found, -1), first_added[key[:count]] > later.order


def _extras(
    script: Script, added: Commands, contacts: Spells, last: str, remarks: Remarks
) -> dict[str, pa.ChunkedArray]:
    """The rate, the last field and the region of each contact, after any changes."""
    changes = script.commands("c", "contact", "start source target rate", last)
    if last == "confidence":
        for commands in (added, changes):
            commands.refuse(pc.greater(commands.numbers(last), 1), last, f"is above 1; {DIALECTS}")

    _, idle = _last_about(script, changes, added, contacts)
    remarks.note("ignored", changes, idle, "`c contact` line", "matching nothing")

    def changed(field: str) -> pa.ChunkedArray:
        stating = changes.where(changes.text(field).is_valid().to_numpy())
        found, _ = _last_about(script, stating, added, contacts)
        with added.rows.locating_errors():
            return pc.coalesce(_at(stating.numbers(field), found), added.numbers(field))

    regions = script.commands("^", None, "region")
    region = _at(regions.numbers("region"), np.searchsorted(regions.order, added.order) - 1)
    extras = plans.rate_columns(changed("rate"), BYTES) | {
        last: changed(last),
        "region": region,
    }
    return {name: column for name, column in extras.items() if column.null_count < len(column)}


def _at(column: pa.ChunkedArray, positions: Array) -> pa.ChunkedArray:
    """The values at some positions, with null for -1."""
    return column.take(pa.array(positions, mask=positions < 0))


def _light_times(
    script: Script, links: Commands, contacts: Spells, dialect: str, remarks: Remarks
) -> pa.ChunkedArray | None:
    """The delay of each contact, null where it has no range; None if the plan has no range."""
    added = script.commands("a", "range", f"{_SPELL} delay")
    ends = added.nodes("source"), added.nodes("target")
    commands, ranges = _standing(script, added, *ends, "range", remarks)
    if not len(added.order):
        return None
    delays = commands.numbers("delay")
    if dialect == "dtnsim":
        return _at(delays, last_ranges(contacts, ranges))
    taken = ranges.start <= ranges.end
    plans.warn_of_backwards(commands.rows, ~taken, "range")
    lasting = ranges.start < ranges.end
    remarks.note("left out, as ION does", commands, taken & ~lasting, "range", "of no length")
    remarks.unused(commands, lasting & lack_a_sign(commands), "range", "with a time without +")
    taken = lasting.copy()
    taken[lasting] = are_taken(ranges.where(lasting), may_touch=True)
    cause = "overlapping an earlier one, which stands"
    remarks.note("left out, as ION does", commands, lasting & ~taken, "range", cause)
    commands, ranges = commands.where(taken), ranges.where(taken)
    cause = "from B to A, overlapping one from A to B with another start"
    remarks.unused(commands, overlap_lent_ranges(ranges), "range", cause)
    found = find_ranges(contacts, ranges)
    late = (found >= 0) & (np.append(ranges.start, 0)[found] > contacts.start)
    cause = "whose range starts after it, which only BPv7 from ION 4.1.3 on allows"
    remarks.unused(links, late, "contact", cause)
    return _at(delays.filter(taken), found)


def _names(text: Text) -> dict[str, Any]:
    try:
        return {number.decode(): json.loads(name) for number, name in _NAME.findall(text.data)}
    except ValueError:
        raise text.error("the name of a node in the comments is damaged") from None
