"""Compression, streams, saved graphs and limits."""

import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import journeys as jn

TABLE = b"u,v,t\na,b,1\n"
MIB = 2**20


def zipped(content, *more):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        for name in ("table", *more):
            members.writestr(name, content)
    return archive.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.filterwarnings("ignore::journeys.DataWarning")
@pytest.mark.parametrize("pack", [bytes, *PACKERS])
@pytest.mark.parametrize("format", ["csv", "parquet", "ion", "hdtn", "journeys"])
def test_content_decides_and_not_the_name(read, rows, tmp_path, monkeypatch, pack, format):
    jn.write(jn.EvolvingGraph([1], [2], [3], [9], 4), tmp_path / "out", format=format)
    content = pack((tmp_path / "out").read_bytes())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    for graph in (read(content), jn.read("-"), jn.read(io.BytesIO(content))):
        assert rows(graph)[0][:5] == (1, 2, 3, 9, 4)


def test_a_stream_stays_open(rows):
    stream = io.StringIO("u,v,t\né,b,1\n")
    assert rows(jn.read(stream)) == [("é", "b", 1, 0)]
    assert not stream.closed


@pytest.mark.parametrize("pack", PACKERS)
def test_a_cut_archive_is_refused(read, pack):
    with pytest.raises(jn.InputError, match="cut short or damaged"):
        read(pack(TABLE * 100)[:-12])


def test_a_zip_that_points_before_its_start_is_refused():
    archive = bytearray(zipped(TABLE))
    archive[-4] = 1  # In the offset of its directory.
    with pytest.raises(jn.InputError, match="cut short or damaged"):
        jn.read(io.BytesIO(archive))


def test_a_zip_holds_one_file(read, rows):
    assert rows(read(zipped(TABLE, "__MACOSX/._table", "folder/"))) == [("a", "b", 1, 0)]
    with pytest.raises(jn.InputError, match="holds 2 files"):
        read(zipped(TABLE, "second"))
    with pytest.raises(jn.InputError, match="is no workbook"):
        read(zipped(TABLE, "xl/workbook.xml"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (b"PAR1..", "not Parquet"),
    ],
)
def test_what_is_no_graph(read, content, cause):
    with pytest.raises(jn.InputError, match=f"input.*{cause}"):
        read(content)


def test_what_is_no_file(tmp_path):
    for path, cause in [(tmp_path, "cannot read"), (tmp_path / "no", "cannot read"), (5, "a path")]:
        with pytest.raises(jn.InputError, match=cause):
            jn.read(path)


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux's list of mappings")
def test_a_plain_saved_graph_is_mapped(tmp_path):
    jn.save(jn.EvolvingGraph([1], [2], [3]), tmp_path / "saved")
    graph = jn.read(tmp_path / "saved")
    assert str(tmp_path / "saved") in Path("/proc/self/maps").read_text()
    assert jn.route(graph, 1, 2).arrival == 3


def test_a_saved_graph_is_checked_and_takes_no_options(read, tmp_path):
    jn.save(jn.EvolvingGraph([1], [2], [3]), tmp_path / "saved")
    content = (tmp_path / "saved").read_bytes()
    for pack in (bytes, gzip.compress):
        with pytest.raises(jn.InputError, match=r"input.*cut short"):
            read(pack(content[:-1]))
    with pytest.raises(jn.InputError, match="already built, so directed= cannot apply"):
        read(content, directed=False)


def peak_of_refusal(read, content, option, **options):
    tracemalloc.start()
    try:
        with pytest.raises(jn.LimitError, match=f"input.*{option}="):
            read(content, **options)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("opening", "filler", "option"),
    [
        (TABLE, b"a,b,1\n", "max_size"),
        (TABLE, b"a", "max_line"),
        (b'{"contacts": ', b"[", "max_depth"),
        (b"<gexf>", b"<a>", "max_depth"),
    ],
)
def test_a_gigabyte_of_gzip_is_refused_in_little_memory(read, opening, filler, option):
    bomb = gzip.compress(opening) + gzip.compress(filler * (MIB // len(filler))) * 1024
    assert peak_of_refusal(read, bomb, option) < 48 * MIB


def test_a_parquet_bomb_is_refused_before_it_is_read(read):
    block, file = pa.table({name: pa.nulls(2**20, pa.int64()) for name in "uvt"}), io.BytesIO()
    with pq.ParquetWriter(file, block.schema) as writer:
        for _ in range(8):
            writer.write_table(block)
    assert peak_of_refusal(read, file.getvalue(), "max_size") < 4 * MIB


@pytest.mark.parametrize(
    ("content", "option", "needed"),
    [
        (TABLE, "max_size", len(TABLE)),
        (gzip.compress(TABLE + b"\n" * 988), "max_size", 1000),
        (b"u,v,t\n" + b"a" * (3 * MIB) + b",b,1\n", "max_line", 3 * MIB + 4),
        (b'{"x": "[[[[", "y": ' + b"[" * 150 + b"]" * 150 + b', "contacts": []}', "max_depth", 151),
        (b"<gexf>" + b"<a>" * 150 + b"</a>" * 150 + b"</gexf>", "max_depth", 151),
    ],
    ids=["size", "unpacked", "line", "json", "xml"],
)
@pytest.mark.filterwarnings("ignore:.*the plan has no contacts")
def test_a_limit_is_exact_and_can_be_moved(read, content, option, needed):
    read(content, **{option: needed})
    with pytest.raises(jn.LimitError, match=f"{needed - 1:,}.*{option}="):
        read(content, **{option: needed - 1})


def test_an_endless_stream_is_refused():
    class Endless:
        def read(self, size):
            return b"a,b,1\n" * 1000

    with pytest.raises(jn.LimitError, match="max_size="):
        jn.read(Endless(), max_size=MIB)


@pytest.mark.parametrize("value", [0, -1, 1.5, "1G"])
def test_a_limit_is_a_positive_whole_number(read, value):
    with pytest.raises(jn.InputError, match="max_line must be"):
        read(TABLE, max_line=value)
