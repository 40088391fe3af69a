"""Tables with a header: roles, labels, times and the places of faults."""

from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import journeys as jn


@pytest.mark.parametrize(
    "header",
    [
        "source,target,start,end,delay",
        "From,TO,Start Time,End Time,Latency",
        "src,dst,t,stop,owlt",
        "u,v,time,end,travel time",
        "i,j,timestamp,end,delay (s)",
        "source,destination,contact_start(s),contact_end(s),delay(s)",
    ],
)
def test_usual_headers(read, rows, header):
    assert rows(read(f"{header}\na,b,1,9,2\n")) == [("a", "b", 1, 9, 2)]


def test_columns_by_name_position_or_none(read, rows):
    graph = read(
        "x,y,when,end\na,b,1,soon\n", columns={"source": "X", "target": 1, "start": 2, "end": None}
    )
    assert rows(graph) == [("a", "b", 1, 0, "soon")]


def test_positions_read_a_table_without_a_header(read, rows):
    graph = read("5,1,2\n6,2,3\n", columns={"start": 0, "source": 1, "target": 2})
    assert rows(graph) == [(1, 2, 5, 0), (2, 3, 6, 0)]


def test_a_file_without_a_header_is_not_guessed_at(read):
    with pytest.raises(jn.InputError, match=r'(?s)1 2 30.*format="snap".*columns='):
        read("1 2 30\n2 3 40\n")


@pytest.mark.parametrize(
    ("labels", "nodes"),
    [
        ("10,-2", (-2, 10)),
        ("007,7", ("007", "7")),
        ("NA,null", ("NA", "null")),
        ("2,1.0", ("1.0", "2")),
        ("0x10,16", ("0x10", "16")),
        ("1,a", ("1", "a")),
    ],
)
def test_labels_are_integers_only_if_all_are_plain(read, labels, nodes):
    assert read(f"u,v,t\n{labels},1\n").nodes == nodes


def test_a_decimal_far_down_a_column_is_kept(read, rows):
    graph = read("u,v,t\n" + "1,2,3\n" * 300_000 + "1,2,0.25\n")
    assert graph.to_table()["start"][-1].as_py() == 0.25


def test_an_arrival_gives_the_exact_delay(read, rows):
    assert rows(read("u,v,departure,arrival\na,b,0.1,0.3\n")) == [("a", "b", 0.1, 0.2)]


@pytest.mark.parametrize(
    ("text", "options"),
    [("u,v,t\na,b,0\n", {"duration": 5}), ("tail,head,onset,terminus\na,b,0,5\n", {})],
)
def test_intervals_that_are_open_at_their_end(read, text, options):
    assert read(text, **options).next_departure("a", "b", 5) == float("inf")
    assert read(text, closed="both", **options).next_departure("a", "b", 5) == 5


def test_delay_fills_only_the_gaps(read, rows):
    assert rows(read("u,v,t,delay\na,b,1,\nb,c,2,3\n", delay=7), "delay") == [(7,), (3,)]


def test_the_units_of_headers_are_reconciled(read, rows):
    assert rows(read("u,v,t (s),delay (ms)\na,b,1,250\n"), "delay") == [(0.25,)]
    dated = read("u,v,t,travel time (min)\na,b,2024-05-01T08:00+02:00,90\n")
    assert rows(dated, "start", "delay") == [
        (datetime(2024, 5, 1, 6, tzinfo=UTC), timedelta(minutes=90))
    ]


@pytest.mark.parametrize(("unit", "number"), [("s", 1700000000), ("ms", 1700000000000)])
def test_unix_times_are_read_in_the_unit_given(read, rows, unit, number):
    graph = read(f"u,v,t\na,b,{number}\n", unit=unit)
    assert rows(graph, "start") == [(datetime(2023, 11, 14, 22, 13, 20),)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,b,x,9,1", "'x' is not a number"),
        ("a,b,nan,9,1", "NaN"),
        ("a,b,5,4,1", "end is before start"),
        ("a,b,1,9,-1", "negative"),
        (",b,1,9,1", "source is missing"),
        ("a,b,1,9,", "delay is missing"),
        ("a,b,2024-01-01,9,1", "not a number"),
        ("a,b,1e999,9,1", "too large"),
        ("a,b,1,9,1,0", "6 fields"),
        ('"a,b,1,9,1', "quote is not closed"),
    ],
)
def test_a_bad_row_is_named_by_file_and_line(read, row, cause):
    with pytest.raises(jn.InputError, match=f"input, line 5.*{cause}"):
        read(f'u,v,start,end,delay\n\n"a\nz",b,1,9,1\n{row}\nb,c,1,9,1\n')


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "xls"}, "format must be one of"),
        ({"direted": False}, "did you mean directed"),
        ({"delay": -1}, "delay must be"),
        ({"crossing": "half"}, "crossing must be one of"),
        ({"columns": {"sorce": 0}}, "must be one of"),
        ({"columns": {"source": "x"}}, "no column 'x'"),
        ({"columns": {"source": 9}}, "no column 9"),
        ({"delay": 1}, "every row has its own delay"),
    ],
)
def test_bad_options(read, options, cause):
    with pytest.raises(jn.InputError, match=cause):
        read("u,v,t,delay\na,b,1,2\n", **options)


def test_a_header_alone_is_an_empty_graph(read):
    assert read("u,v,t\n").nodes == ()


def test_parquet_keeps_its_types(tmp_path, rows):
    moment = datetime(2024, 5, 1, tzinfo=UTC)
    table = pa.table({"from": pa.array(["1"]).dictionary_encode(), "to": ["2"], "time": [moment]})
    pq.write_table(table, tmp_path / "any")
    assert rows(jn.read(tmp_path / "any"), "start") == [(moment,)]
