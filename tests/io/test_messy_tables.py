"""Tables as people and spreadsheets save them give the graph of the clean file, or say why not."""

import json
from datetime import UTC, datetime, timedelta

import pytest

import journeys as jn
from journeys.io.table import split
from journeys.times.text import dates, numbers

CLEAN = "source,target,start,end,delay\nZürich,Bern,0.5,1200.25,2\nBern,Sion,10,2500,0.25\n"
ROWS = [("Zürich", "Bern", 0.5, 1200.25, 2), ("Bern", "Sion", 10, 2500, 0.25)]
HEADER, FIRST, SECOND = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def each_line(form, text=CLEAN):
    return "".join(form.format(line) + "\n" for line in text.splitlines())


MESSY = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": f"{HEADER}\r\n{FIRST}\r{SECOND}",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "thousands with points": GERMAN.replace("1200", "1.200").replace("2500", "2.500"),
    "thousands with spaces": GERMAN.replace("1200", "1\N{NO-BREAK SPACE}200"),
    "thousands with commas": CLEAN.replace("1200.25", '"1,200.25"'),
    "exponents and signs": CLEAN.replace("2500", "2.5E+03").replace(",10", ",+10"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": each_line("  {} ", CLEAN.replace(",", "    ")),
    "padded": CLEAN.replace(",", " , "),
    "quoted": each_line('"{}"', CLEAN.replace(",", '","')),
    "quoted and padded": each_line('"{}"', CLEAN.replace(",", '", "')),
    "quoted between spaces": each_line('"{}"', CLEAN.replace(",", '" "')),
    "title": f"Trains of 2024\n\n{CLEAN}",
    "title of a spreadsheet": f"Trains,,,,\n,,,,\n{CLEAN}",
    "title with the headers' words": f"Trains from source to target by start\n{CLEAN}",
    "delimiter line": f"sep=;\n{GERMAN}",
    "comments": f"# made, by, hand\n{HEADER}\n{FIRST}\n# a note\n{SECOND}\n",
    "header in a comment": f"# {CLEAN}",
    "empty rows": f"\n{HEADER}\n\n{FIRST}\n,,,,\n  \n{SECOND}\n\n",
    "trailing delimiters": each_line("{},"),
    "index of pandas": f",{HEADER}\n0,{FIRST}\n1,{SECOND}\n",
    "index saved twice": f"Unnamed: 0,{HEADER}\n0,{FIRST}\n1,{SECOND}\n",
    "index of R": f'{HEADER}\n"1",{FIRST}\n"2",{SECOND}\n',
    "headers in capitals": CLEAN.replace(HEADER, HEADER.upper()),
    "from Markdown": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("name", MESSY)
def test_the_same_graph_as_the_clean_file(read, rows, name):
    assert rows(read(MESSY[name])) == ROWS


def test_windows_1252_is_read_with_a_word(read, rows):
    with pytest.warns(jn.DataWarning, match="line 2.*Windows-1252"):
        assert rows(read(CLEAN.encode("cp1252"))) == ROWS
    assert rows(read(CLEAN.encode("cp1252"), encoding="cp1252")) == ROWS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "a range +0 +90 1 2 3\na contact +0 +9 1 2 8\n",
        json.dumps(
            {"contacts": [{"source": 1, "dest": "2", "startTime": 0.0, "endTime": "9", "owlt": 3}]},
            indent=1,
        ),
    ],
    ids=["ion", "hdtn"],
)
def test_plans_as_windows_saves_them(read, rows, text, encoding):
    content = ("\n" + text.replace(" ", " \t")).replace("\n", " \r\n").encode(encoding)
    assert rows(read(content))[0][:5] == (1, 2, 0, 9, 3)


def test_quoted_cells_keep_what_is_inside(read):
    graph = read('u,v,t\n"a,b", " c ",1\n"say ""hi""","two\nlines",2\n')
    assert graph.nodes == (" c ", "a,b", 'say "hi"', "two\nlines")


@pytest.mark.parametrize(
    "cell",
    [
        "2024-05-13T14:30",
        "2024-05-13 14:30:00.000",
        "2024/5/13 14:30",
        "20240513T143000",
        "13.05.2024 14:30",
        "13/05/2024 14:30:00",
        "5/13/24 2:30 PM",
        "13-May-2024 14:30",
        "May 13th, 2024 at 2:30 p.m.",
        "Monday, 13 May 2024 14:30",
        "Mon May 13 14:30:00 2024",
    ],
)
def test_spellings_of_a_date(read, rows, cell):
    assert rows(read(f'u,v,t\na,b,"{cell}"\n'), "start") == [(datetime(2024, 5, 13, 14, 30),)]


def test_spellings_of_a_zone(read, rows):
    clocks = ["12:00Z", "12:00 UTC", "14:00+02:00", "06:30 -0530", "13:00 GMT+1"]
    graph = read("u,v,t\n" + "".join(f"a,b,2024-05-13 {clock}\n" for clock in clocks))
    assert rows(graph, "start") == [(datetime(2024, 5, 13, 12, tzinfo=UTC),)] * 5


@pytest.mark.parametrize("cell", ["1:30:00", "0 days 01:30:00", "90min", "1h 30min", "5400 s"])
def test_spellings_of_a_span(read, rows, cell):
    assert rows(read(f"u,v,t,delay\na,b,2024-05-13,{cell}\n"), "delay") == [(timedelta(hours=1.5),)]


def test_a_date_and_a_time_in_two_columns(read, rows):
    text = "Date,Time,u,v\n13/05/2024,2:30 PM,a,b\n"
    assert rows(read(text)) == [("a", "b", datetime(2024, 5, 13, 14, 30), timedelta(0))]
    assert rows(read(text, columns={"start": "Date"}), "Time") == [("2:30 PM",)]
    with pytest.raises(jn.InputError, match=r"line 3.*start needs both a date and a time"):
        read(text + "14/05/2024,,a,b\n")


def test_a_unit_that_contradicts_the_header_is_pointed_out(read, rows):
    with pytest.warns(jn.DataWarning, match='said to count milliseconds, but unit="s"'):
        graph = read("u,v,t (ms)\na,b,60\n", unit="s")
    assert rows(graph, "start") == [(datetime(1970, 1, 1, 0, 1),)]


def test_columns_of_one_name_are_told_apart_by_position(read):
    assert read("u,v,t,x,x,x\na,b,1,2,3,4\n").to_table().column_names[4:] == ["x", "x_4", "x_5"]
    with pytest.raises(jn.InputError, match="more than 10,000 columns"):
        read("u,v,t" + ",x" * 10_000 + "\n")


def test_one_date_settles_the_order_of_all(read, rows):
    graph = read("u,v,start,end\na,b,01/02/2024,13/02/2024\n")
    assert rows(graph, "start") == [(datetime(2024, 2, 1),)]


@pytest.mark.parametrize(
    ("cell", "cause", "option", "readings"),
    [
        (
            "01/02/2024",
            "the day and which the month",
            "date_order",
            {"dmy": datetime(2024, 2, 1), "mdy": datetime(2024, 1, 2)},
        ),
        ("01/02/03", "the day and which the month", "date_order", {"ymd": datetime(2001, 2, 3)}),
        ('"1,500"', "decimals or thousands", "decimal", {".": 1500, ",": 1.5}),
    ],
)
def test_an_ambiguous_cell_names_the_option_that_settles_it(
    read, rows, cell, cause, option, readings
):
    text = f"u,v,t\na,b,{cell}\n"
    for choice, value in readings.items():
        with pytest.raises(jn.InputError, match=f'line 2, column 3.*{cause}.*{option}="{choice}"'):
            read(text)
        assert rows(read(text, **{option: choice}), "start") == [(value,)]


def test_another_code_page_must_be_named(read):
    content = "u,v,t\nМосква,b,1\n".encode("cp1251")  # noqa: RUF001
    with pytest.raises(jn.InputError, match=r"line 2.*encoding="):
        read(content)
    assert read(content, encoding="cp1251").nodes == ("b", "Москва")


def test_a_row_that_may_be_a_comment(read):
    text = "u,v,t\n#a,b,1\nb,c,2\n"
    with pytest.warns(jn.DataWarning, match='line 2.*comments="skip"'):
        assert read(text).nodes == ("#a", "b", "c")
    assert read(text, comments="keep").nodes == ("#a", "b", "c")
    assert read(text, comments="skip").nodes == ("b", "c")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,1\nu,v,t\nb,c,2\n", "line 1.*above the header"),
        ("u,v,t,duration\na,b,1,5\n", "'duration' was kept but not used"),
        ("u,v,t\n\u00e9,e\u0301,1\n", "joined and separate accents"),
        ("u,v,t\na\N{NO-BREAK SPACE},a,1\n", "'a' is spelled.*unseen spaces"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(read, text, cause):
    with pytest.warns(jn.DataWarning, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        ("1", "n/a", "not a number"),
        ("1", "#DIV/0!", "not a number"),
        ("1", "0x10", "not a number"),
        ("1", "1_000", "not a number"),
        ("1", "", "missing"),
        ("1", "9007199254740993", "unit"),
        ("1,5", "2.25", "lacks the decimal comma"),
        ("2024-05-13", "2024-02-30", "exists"),
        ("2024-05-13", "45413", "not a date"),
        ("2024-05-13", "2024-05-13 12:00Z", "has a zone"),
        ("2024-05-13 12:00Z", "2024-05-13 12:00 CET", "not a date"),
        ("13/05/2024", "05/13/2024", "in the order dmy"),
    ],
)
def test_a_bad_cell_is_named_by_file_line_and_column(read, good, bad, cause):
    text = f"Title\nu;v;When (UTC)\na;b;{good}\n\n# note\na;b;{good}\nb;c;{bad}\n"
    with pytest.raises(jn.InputError, match=f"input, line 7, column 3 .'When.*{cause}"):
        read(text, columns={"start": "when (utc)"})


def test_a_plain_delay_among_dates_needs_a_unit(read, rows):
    text = "u,v,t,delay\na,b,2024-05-13,90\n"
    with pytest.raises(jn.InputError, match="unit="):
        read(text)
    assert rows(read(text, unit="ms"), "delay") == [(timedelta(milliseconds=90),)]


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (CLEAN, None),
        (MESSY["tabs"], None),
        (MESSY["spaces"], None),
        (MESSY["crlf"], None),
        ("u,v,t\na,b,2024-05-13T14:30:00Z\n", None),
        ("# u v t\n1 2 3\n", "snap"),
    ],
)
def test_a_clean_file_is_parsed_once_and_by_arrow(read, monkeypatch, text, format):
    parses, parse = [], split._parse
    monkeypatch.setattr(split, "_parse", lambda *a, **k: parses.append(a) or parse(*a, **k))
    for module, names in {
        split: "_split_lines _unpadded _records",
        numbers: "respelled",
        dates: "_read",
    }.items():
        for name in names.split():
            monkeypatch.delattr(module, name)
    assert read(text, format=format).nodes
    assert len(parses) == 1
