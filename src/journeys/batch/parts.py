"""A matrix as a folder of Parquet parts, which a later run can finish."""

import hashlib
import json
import os
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from journeys.base.atomic import DRAFT_SUFFIX, replacing
from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError, optional_count, require_count, require_flag
from journeys.batch.interface import Plan, Solver, Workspace
from journeys.batch.options import Keywords, portable, positions, restored
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.search.kinds import KindName
from journeys.times.ticks import UNREACHED, Time

if TYPE_CHECKING:
    import pyarrow as pa

# Readers of Parquet folders pass over names that begin with "_" or ".".
MANIFEST = "_matrix.json"
_DRAFTS = f".*.{'[0-9a-f]' * 32}{DRAFT_SUFFIX}"
_FORMAT = 1

_PART_VALUES = 1 << 22
_PART_SECONDS = 2
_GROUP_ROWS = 1 << 20


def write_matrix(
    graph: Graph,
    folder: str | os.PathLike[str],
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    reached_only: bool = False,
    block_size: int | None = None,
    **options: Unpack[Keywords],
) -> Path:
    """Write `matrix` to a folder of Parquet parts without holding it, and return the folder.

    There is a row for each pair, in no set order: source, target, and arrival, hops, duration or
    departure, which is null without a journey. A part appears whole or not at all, and the same
    call again writes only the parts that are missing.

    Args:
        reached_only: Leave out the pairs without a journey.
        block_size: The sources of one part, or its targets if searches begin there.
        options: Those of `matrix`. With `client`, every worker must see the folder.

    Raises:
        InputError: The folder cannot be written, or holds anything but this very matrix.
    """
    require_flag("reached_only", reached_only)
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"folder must be a path, not {folder!r}")
    folder = Path(folder).absolute()
    solver = solver_for(graph, kind, start, end, options)
    rows = positions(solver.labels, sources, "sources")
    columns = positions(solver.labels, targets, "targets")
    plan = solver.plan(len(rows), len(columns))
    roots, others = (columns, rows) if plan.roots_are_targets else (rows, columns)
    wanted = optional_count("block_size", block_size, 1)
    engine = Engine(solver, options)
    manifest = {
        "format": _FORMAT,
        "kind": kind,
        "sources": len(rows),
        "targets": len(columns),
        "split_by": "target" if plan.roots_are_targets else "source",
        "reached_only": bool(reached_only),
        "fingerprint": _fingerprint(solver, rows, columns),
        "block_size": wanted or _part_size(plan, len(others)),
    }
    with writing(folder):
        size = _claim(folder, manifest, keep_size=wanted is None)
    # An empty matrix has one part, so that the folder still has its columns.
    begins = range(0, max(len(roots), 1), size)
    parts = {folder / f"part-{begin // size:06}.parquet": begin for begin in begins}
    missing = {path: roots[at : at + size] for path, at in parts.items() if not path.is_file()}
    write = partial(_write_part, plan, portable(others, solver.labels), bool(reached_only))
    with engine:
        engine.progress.total = sum(map(len, missing.values())) * len(others)
        engine.run(
            Job(len(block) * len(others), partial(write, block, path))
            for path, block in missing.items()
        )
    with writing(folder):
        _remove_drafts(folder)
        if not set(os.listdir(folder)) >= {path.name for path in parts}:
            raise InputError(f"parts are missing from {folder}; do all workers share that folder?")
    return folder


def _part_size(plan: Plan, others: int) -> int:
    lanes = plan.lanes or 1
    size = min(_PART_VALUES // max(others, 1), int(_PART_SECONDS / plan.seconds))
    return max(size // lanes, 1) * lanes


def _fingerprint(solver: Solver, rows: Indexes, columns: Indexes) -> str:
    return hashlib.sha256(
        solver.fingerprint().encode() + rows.tobytes() + columns.tobytes()
    ).hexdigest()


def _claim(folder: Path, manifest: dict[str, Any], keep_size: bool) -> int:
    """Make the folder this matrix's, or check that it is, and return its block size."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / MANIFEST
    if not path.exists():
        if not all(entry.match(_DRAFTS) for entry in folder.iterdir()):
            raise InputError(f"{folder} is not empty and holds no matrix; choose another folder")
        with replacing(path) as file:
            file.write(json.dumps(manifest, indent=2).encode() + b"\n")
    try:
        found = json.loads(path.read_bytes())
        size = require_count("block_size", found["block_size"], 1)
    except (ValueError, TypeError, KeyError):
        raise InputError(f"{path} is damaged; choose another folder, or empty this one") from None
    if keep_size:
        manifest = manifest | {"block_size": size}
    for key in (key for key in manifest if found.get(key) != manifest[key]):
        detail = f"{key} is {found.get(key)!r} there, and {manifest[key]!r} here"
        raise InputError(
            f"{folder} holds a matrix of another graph or query"
            f"{'' if key == 'fingerprint' else f' ({detail})'}; choose another folder"
        )
    _remove_drafts(folder)
    return int(found["block_size"])


def _remove_drafts(folder: Path) -> None:
    for draft in folder.glob(_DRAFTS):
        draft.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a failure to write there as an InputError."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror or error}") from None


def _write_part(
    plan: Plan,
    others: Indexes | None,
    reached_only: bool,
    roots: Indexes,
    path: Path,
    workspace: Workspace,
) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    solver = workspace.solver
    others = restored(others, solver.labels)
    table = partial(_table, solver, plan, reached_only)
    schema = table(roots[:0], others[:0], np.empty((0, 0), np.int64)).schema
    style = {"compression": "zstd", "use_dictionary": ["source", "target"]}
    with (
        writing(path.parent),
        replacing(path) as file,
        pq.ParquetWriter(file, schema, **style) as out,
    ):
        group, count = [], 0
        for tile in workspace.tiles(plan, roots, others) if len(others) else ():
            group.append(table(roots[tile.roots], others[tile.others], tile.values))
            count += len(group[-1])
            if count >= _GROUP_ROWS:
                out.write_table(pa.concat_tables(group), count)
                group, count = [], 0
        if count:
            out.write_table(pa.concat_tables(group))


def _table(
    solver: Solver, plan: Plan, reached_only: bool, roots: Indexes, others: Indexes, values: Array
) -> "pa.Table":
    import pyarrow as pa

    sources, targets = (others, roots) if plan.roots_are_targets else (roots, others)
    values = (values.T if plan.roots_are_targets else values).flatten()
    sources, targets = np.repeat(sources, len(targets)), np.tile(targets, len(sources))
    if reached_only:
        kept = np.flatnonzero(values != UNREACHED)
        sources, targets, values = sources[kept], targets[kept], values[kept]
    return pa.table(
        {
            "source": solver.labels.to_arrow(sources),
            "target": solver.labels.to_arrow(targets),
            solver.kind.field: solver.arrow(values),
        }
    )
