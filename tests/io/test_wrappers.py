"""Spreadsheets, JSON, folders of Parquet and tar archives read as the table inside them does."""

import io
import json
import sys
import tarfile
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from journeys.io.files import json_text
from journeys.io.files.text import Text
from journeys.io.formats import records
from journeys.io.options import Options

FRAME = pd.DataFrame(
    {
        "From": [1, 2, 3],
        "To": [2, 3, 1],
        "Time": [5, 6.5, 9],
        "Delay": [1, 1, 2],
        "Note": ["'=1+1", 'a "b"\tc\nd', None],
    }
)
ROWS = [(1, 2, 5, 1, "'=1+1"), (2, 3, 6.5, 1, 'a "b"\tc\nd'), (3, 1, 9, 2, None)]
HEADER = ["from", "to", "departure", "arrival"]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for line in lines:
            sheet.append(line)
    book.save(file)
    return file.getvalue()


def archive(mode, **files):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=mode) as packed:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            packed.addfile(member, io.BytesIO(content))
    return file.getvalue()


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_a_spreadsheet(read, rows, engine):
    file, frame = io.BytesIO(), FRAME.replace({'a "b"\tc\nd': "x"}) if engine == "odf" else FRAME
    frame.to_excel(file, engine=engine, startrow=2, startcol=1)
    assert rows(read(file.getvalue()))[::2] == ROWS[::2]
    assert engine == "odf" or rows(read(file.getvalue())) == ROWS


@pytest.mark.parametrize(
    ("departure", "arrival", "shown"),
    [
        (time(23, 40), time(0, 25), "00:25+1d"),
        (time(23, 40), timedelta(hours=24, minutes=25), "00:25+1d"),
        (datetime(2024, 5, 1), datetime(2024, 5, 1, 0, 45), "2024-05-01T00:45:00"),
        ("23:40", time(0, 25), "00:25+1d"),
        (time(23, 15), datetime(1900, 1, 1), "00:00+1d"),
    ],
)
def test_the_times_of_a_spreadsheet(read, departure, arrival, shown):
    graph = read(
        workbook(trains=[["Night trains"], [], HEADER, ["007", " b ", departure, arrival]])
    )
    journey = jn.route(graph, "007", "b")
    assert (journey.duration, f"arrives {shown}" in str(journey)) == (timedelta(minutes=45), True)


def test_sheets(read):
    one, two = ([HEADER, ["a", node, 1, 2]] for node in "bc")
    assert read(workbook(empty=[], links=one, hidden=two)).nodes == ("a", "b")
    both = workbook(May=one, June=two)
    with pytest.raises(jn.InputError, match="'May', 'June'; choose one with sheet="):
        read(both)
    assert [read(both, sheet=sheet).nodes[1] for sheet in ("June", "may", 1, "0")] == [*"cbcb"]
    with pytest.raises(jn.InputError, match="no sheet 'July' among 'May', 'June'"):
        read(both, sheet="July")
    with pytest.raises(jn.InputError, match="sheet= applies only to a spreadsheet"):
        read("u,v,t\na,b,1\n", sheet="May")


def test_no_formula_is_run(read):
    with pytest.raises(jn.InputError, match=r"sheet 'links', row 3, column 3.*start is missing"):
        read(workbook(links=[HEADER, ["a\nb", "c", 1, 2], ["a", "b", "=1+1", 5]]))


def test_a_spreadsheet_keeps_to_the_limits(read):
    small = workbook(links=[HEADER, *[["a", "b", 1, 2]] * 3000])
    with pytest.raises(jn.LimitError, match="max_size="):
        read(small, max_size=2 * len(small))
    padded = io.BytesIO(small)
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED) as parts:
        parts.writestr("xl/padding.xml", bytes(2**27))
    with pytest.raises(jn.LimitError, match="max_size="):
        read(padded.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_cells_in_far_corners_are_refused(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file)
    with pytest.raises(jn.LimitError, match="stray cell"):
        read(file.getvalue())


def test_the_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(jn.InputError, match=r"journeys\[excel\]"):
        read(workbook(links=[HEADER]))


JSON = {
    "list": FRAME.to_json(orient="records"),
    "indented": FRAME.to_json(orient="records", indent=2),
    "lines": FRAME.to_json(orient="records", lines=True),
    "windows": "\ufeff" + FRAME.to_json(orient="records", lines=True).replace("\n", "\r\n\r\n"),
    "columns": FRAME.to_json(),
    "contacts": f'{{"contacts": {FRAME.to_json(orient="records")}}}',
    "wrapped": f'{{"nodes": [{{"x": 1}}], "links": {FRAME.to_json(orient="records")}}}',
}


@pytest.mark.parametrize("text", JSON.values(), ids=JSON)
def test_json_by_either_parser(read, rows, monkeypatch, text):
    assert rows(read(text)) == ROWS
    monkeypatch.setattr(records, "_flat_table", lambda *_: None)
    assert rows(read(text)) == ROWS


@pytest.mark.parametrize("form", ["list", "indented", "lines", "windows"])
def test_plain_json_needs_no_python_parser(read, rows, monkeypatch, form):
    monkeypatch.setattr(records, "_CELLS_AT_ONCE", 10)
    monkeypatch.delattr(records, "_any_table")
    assert rows(read(JSON[form])) == ROWS


VALUES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3)
RECORDS = st.lists(st.dictionaries(st.text('ab":', max_size=2), VALUES, min_size=1), min_size=1)


@settings(max_examples=500)
@given(
    RECORDS,
    st.booleans(),
    st.integers(0, 200),
    st.text('{}[]",:\\01.e-n \n', max_size=2),
    st.integers(0, 2),
)
def test_the_scanner_takes_only_what_pythons_parser_takes_alike(given, is_list, at, added, cut):
    document = json.dumps(given) if is_list else "\n".join(map(json.dumps, given))
    text = Text("input", f"{document[:at]}{added}{document[at + cut :]}\n".encode())
    options = Options.check(None, None, {})
    flat = records._flat_table(text, text.data.lstrip().startswith(b"["), options)
    if flat is not None:
        parsed, _ = records._any_table(text, options)
        assert flat.to_pylist() == [
            {key: value or None for key, value in row.items()} for row in parsed.to_pylist()
        ]


def test_the_json_of_networkx_keeps_its_direction_and_nodes(read):
    links = [{"source": "a", "target": "b", "time": 1}]
    nodes = [{"id": node} for node in "abz"]
    graph = read(json.dumps({"directed": False, "nodes": nodes, "links": links}))
    assert (graph.nodes, jn.route(graph, "b", "a").arrival) == (("a", "b", "z"), 1)


def test_json_with_mixed_types_and_missing_keys(read, rows):
    lines = [
        {"u": 1, "v": "2024-05-01", "t": "1,5", "tags": ["x"]},
        {"v": 2**63, "u": " b", "t": "2,5", "seen": True},
    ]
    graph = read("\n".join(map(json.dumps, lines)))
    assert rows(graph) == [
        ("1", "2024-05-01", 1.5, 0, '["x"]', None),
        ("b", str(2**63), 2.5, 0, None, True),
    ]
    assert read('{"u": 1, "v": 2, "t": 3}\n{"u": 9007199254740993, "v": 2, "t": 3}').nodes[-1] % 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"u": 1, "v": 2, "t": 3}\n\n{"u": 1, "v": 2}\n', "line 3, column 't'.*missing"),
        ('[{"u": 1, "v": 2, "t": 3}, {"u": 1, "v": 2, "t": "x"}]', "record 2, column 't'"),
        ('{"u": 1, "v": 2, "t": 3}\n{"u": 1, "v": 2, "t": \n', "line 3.*not valid JSON"),
        ('{"u": 1, "v": 2, "t": 3}\nnull\n', "item 2 is not a record"),
        ('[{"u": 1, "v": 2, "t": 3, "t": 4}]', "'t' more than once"),
        ("[]", "no records"),
        ('{"u": 1, "v": 2, "t": 3}\n{"u": 1, "v": [2, 3], "t": 3}', "line 2.*is not one label"),
    ],
)
def test_bad_json(read, text, cause):
    with pytest.raises(jn.InputError, match=cause):
        read(text)


def test_json_keeps_to_the_limits(read):
    with pytest.raises(jn.LimitError, match="max_depth="):
        read('{"u": 1, "v": 2, "t": 3}\n' * 9000 + '{"u": ' + "[" * 200 + "]" * 200 + "}")
    with pytest.raises(jn.LimitError, match="max_size="):
        read("".join(f'{{"key {k}": 1}}\n' for k in range(9000)))


def test_a_long_plan_is_read_in_pieces(read, rows, monkeypatch):
    contacts = [{"source": 1, "dest": 2, "startTime": t, "endTime": t + 1} for t in range(9)]
    text = json.dumps({"contacts": contacts, "spare": contacts})
    whole = rows(read(text))
    monkeypatch.setattr(json_text, "PIECE", 70)
    monkeypatch.delattr("journeys.io.formats.hdtn._any_plan")
    assert (rows(read(text)), len(whole)) == (whole, 9)


def test_a_folder_of_parquet(rows, tmp_path):
    for number, row in zip((2, 10, 11), range(3), strict=True):
        FRAME[row : row + 1].to_parquet(tmp_path / f"part-{number}.parquet", index=False)
    (tmp_path / "_SUCCESS").touch()
    assert rows(jn.read(tmp_path)) == ROWS
    with pytest.raises(jn.LimitError):
        jn.read(tmp_path, max_size=100)
    FRAME.assign(Delay=[1, -1, 1]).to_parquet(tmp_path / "part-12.parquet", index=False)
    with pytest.raises(jn.InputError, match=r"part-12.parquet, row 1.*negative"):
        jn.read(tmp_path)
    (tmp_path / "part-12.parquet").write_text("u,v,t\n")
    with pytest.raises(jn.InputError, match=r"part-12.parquet is not Parquet"):
        jn.read(tmp_path)


def test_the_folders_of_partitions_give_columns(rows, tmp_path):
    table = pa.table({"u": ["a/b", "c"], "v": ["c", "d"], "t": [1, 2]})
    pq.write_to_dataset(table, tmp_path, partition_cols=["u", "t"])
    assert rows(jn.read(tmp_path)) == [("a/b", "c", 1, 0), ("c", "d", 2, 0)]


def test_parts_that_we_wrote_keep_their_options(tmp_path):
    for name, row in (("one", (1, 2, 5)), ("two", (3, 2, 6))):
        graph = jn.EvolvingGraph.from_contacts([row], directed=False)
        jn.write(graph, tmp_path / f"{name}.parquet")
    assert jn.route(jn.read(tmp_path), 1, 3).arrival == 6
    jn.write(jn.EvolvingGraph([1], [2], [3]), tmp_path / "three.parquet")
    with pytest.raises(jn.InputError, match="different options"):
        jn.read(tmp_path)


@pytest.mark.parametrize("mode", ["w:bz2", "w:gz", "w"])
def test_the_archive_of_konect(read, rows, mode):
    files = {"x/README.x": b"About", "x/out.x": b"% asym positive\n1 2 1 5\n", "x/meta.x": b"a: b"}
    assert rows(read(archive(mode, **files))) == [(1, 2, 5, 0, 1)]
    with pytest.raises(jn.InputError, match="holds 2 files"):
        read(archive(mode, a=b"1", b=b"2"))
    with pytest.raises(jn.LimitError):
        read(archive(mode, **files, padding=bytes(10**6)), max_size=10**5)
