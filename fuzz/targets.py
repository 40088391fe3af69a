"""What is done with an input: one byte picks the target, one the options, and the rest is a file.

Nothing but a `JourneysError` or a `DataWarning` may come out.
"""

import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Collection
from contextlib import redirect_stderr, redirect_stdout, suppress
from datetime import timedelta
from functools import partial
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

import journeys as jn
from journeys.cli import main
from journeys.io import READERS, WRITERS
from journeys.io.export import Export
from journeys.io.saved import SIGNATURE, from_bytes
from journeys.io.saved.container import VERSION

# After the signature, the version and the checksum come the sizes of the header and of the file.
_PREAMBLE = struct.Struct("<8sIIQQ")
ELEMENTS = """RELAY 1
1     1U 25001A   25060.00000000  .00000000  00000+0  10000-4 0  9996
2     1  98.0000  70.0000 0005000   0.0000   0.0000 14.50000000    13
"""
_HOURS = "2025-03-01 03:00", "2025-03-01 06:00"
_OPTIONS: list[dict[str, Any]] = [
    {},
    {"delay": 1},
    {"unit": "s"},
    {"unit": "ms", "delay": timedelta(seconds=1.5)},
    {"duration": 0.5, "directed": False},
    {"columns": {"source": 0, "target": 1, "start": 2}},
    {"columns": {"duration": 3}},
    {"decimal": ",", "date_order": "dmy", "comments": "skip"},
    {"period": 100, "encoding": "latin-1"},
    {"times": "hhmm", "blank_end": "open", "case": "ignore", "period": "1d"},
    {"columns": {"day": 2}, "delay": "5min"},
    {"columns": {"start": "time"}, "resolution": "1/7"},
    {"loaded_at": "2024-05-01 08:00"},
    {"columns": {"trip": 3, "walk": 4}, "min_wait": 1},
]
_FEED_OPTIONS: list[dict[str, Any]] = [
    {},
    {"stops": "stop", "days": 2},
    {"stops": "name", "min_wait": 0, "walk_radius": 1e5},
    {"date": None},
]


def _read(format: str | None, content: bytes, options: dict[str, Any]) -> Any:
    return jn.read(BytesIO(content), format=format, max_size=2**22, **options)


def _load(content: bytes, options: dict[str, Any]) -> Any:
    """A line of header and then arrays, under sizes and a checksum that let them through."""
    header, _, arrays = content.partition(b"\n")
    body = header + arrays
    sizes = len(header), _PREAMBLE.size + len(body)
    return from_bytes(_PREAMBLE.pack(SIGNATURE, VERSION, zlib.crc32(body), *sizes) + body)


def unsealed(saved: bytes) -> bytes:
    """A saved graph as the target "load" takes it."""
    end = _PREAMBLE.size + _PREAMBLE.unpack_from(saved)[3]
    return saved[_PREAMBLE.size : end].rstrip() + b"\n" + saved[end:]


def _parquet(description: bytes, options: dict[str, Any]) -> Any:
    """Parquet's parser is Arrow's. The description of the graph in its metadata is ours."""
    columns = {"source": ["a"], "target": ["b"], "start": [1], "end": [9], "delay": [2]}
    file = BytesIO()
    pq.write_table(pa.table(columns, metadata={"journeys": description}), file)
    return _read("parquet", file.getvalue(), options)


def workbook_of(rows: bytes) -> bytes:
    """An OpenDocument workbook around some XML, since a changed zip fails its checksum."""
    sheet = b'<table:table table:name="links">%b</table:table>' % rows
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as parts:
        parts.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        parts.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        parts.writestr("content.xml", b"<office:spreadsheet>%b</office:spreadsheet>" % sheet)
    return file.getvalue()


def _feed(content: bytes, options: dict[str, Any]) -> Any:
    """A zip of files, each of which follows a line `== name`. The length picks the options."""
    file, parts = BytesIO(), re.split(rb"(?m)^== (\w{1,20})\n", content)
    with zipfile.ZipFile(file, "w") as feed:
        for name, text in dict(zip(parts[1::2], parts[2::2], strict=True)).items():
            feed.writestr(f"{name.decode()}.txt", text)
    own = _FEED_OPTIONS[len(content) % len(_FEED_OPTIONS)]
    return _read("gtfs", file.getvalue(), {"date": "2024-03-31"} | own | options)


def _folder(content: bytes, options: dict[str, Any]) -> Any:
    """Two parts, under folders whose names are the input."""
    with TemporaryDirectory() as folder, suppress(OSError, UnicodeError):
        for number, name in enumerate(content.decode().replace("\0", "").split("\n")[:2]):
            path = Path(folder, "k=" + name.replace("/", "%2F"))
            path.mkdir(exist_ok=True)
            pq.write_table(
                pa.table({"u": [1], "v": [2], "t": [number]}), path / f"{number}.parquet"
            )
        return jn.read(folder, **options)
    raise jn.InputError("no folder can have that name")


def _orbits(satellites: bytes, stations: Any) -> Any:
    limits = {"step": None, "workers": 1}
    return jn.orbits.contact_plan(BytesIO(satellites), stations, *_HOURS, **limits)


def _messages(content: bytes, options: dict[str, Any]) -> Any:
    """The lists of messages and of pairs that the command reads."""
    graph = jn.EvolvingGraph(["a", "b"], ["b", "c"], [0, 5], [9, 20], attributes={"rate": [9, 9]})
    with TemporaryDirectory() as folder, redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        plan, rows = Path(folder, "plan"), Path(folder, "rows")
        jn.save(graph, plan)
        rows.write_bytes(content)
        main(["book", str(plan), str(rows)])
        main(["matrix", str(plan), "--pairs", str(rows)])
    return graph


TARGETS: dict[str, Callable[[bytes, dict[str, Any]], Any]] = {
    "load": _load,
    "any": partial(_read, None),
    **{format: partial(_read, format) for format in READERS},
    "parquet": _parquet,
    "sheet": lambda rows, options: _read("excel", workbook_of(rows), options),
    "folder": _folder,
    "satellites": lambda content, _: _orbits(content, {"Kiruna": (67.9, 21.1)}),
    "stations": lambda content, _: _orbits(ELEMENTS.encode(), BytesIO(content)),
    "messages": _messages,
    "gtfs": _feed,
}


def input_for(target: str, content: bytes) -> bytes:
    """The input that gives a file to a target, with no options."""
    return bytes([list(TARGETS).index(target), 0]) + content


def run(data: bytes, only: Collection[str] = ()) -> None:
    """Read an input, then search the graph and write it, since both trust what was read."""
    if len(data) < 2:
        return
    target = list(TARGETS)[data[0] % len(TARGETS)]
    if only and target not in only:
        return
    with warnings.catch_warnings(), suppress(jn.JourneysError):
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", jn.DataWarning)
        graph = TARGETS[target](data[2:], _OPTIONS[data[1] % len(_OPTIONS)])
        for search in (jn.foremost, jn.shortest, jn.fastest, jn.latest, jn.cheapest):
            for node in graph.nodes[:1]:
                with suppress(jn.JourneysError):
                    list(map(str, search(graph, node).values()))
        formats = list(WRITERS)
        writer = WRITERS[formats[sum(data) % len(formats)]]
        writer.write(Export(graph), BytesIO())
