"""The rules of ION, of its dialects, of HDTN and of the CCSDS scenarios."""

import json
import math
from datetime import UTC, datetime, timedelta

import pytest

import journeys as jn

RANGE = "a range +0 +9000 1 2 3\n"
SPELL = ("source", "target", "start", "end", "delay")


def hdtn(*contacts):
    keys = ("source", "dest", "startTime", "endTime", "owlt", "rateBitsPerSec")
    return json.dumps({"contacts": [dict(zip(keys, row, strict=False)) for row in contacts]})


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (RANGE + "a contact +0 +2 1 2 8\n", None),
        (RANGE + "a contact +0 +2 1 2 8\n", "dtnsim"),
        ("a contact +00 +02 01 02 8 03\n", "pycgr"),
        (hdtn((1, 2, 0, 2, 3, 8)), None),
        (
            "source,destination,contact_start(s),contact_end(s),data_rate(bps),delay(s)\n1,2,0,2,8,3",
            None,
        ),
    ],
)
def test_a_contact_is_one_way_needs_only_the_departure_and_is_open_at_its_end(
    read, rows, text, format
):
    graph = read(text, format=format)
    assert rows(graph, *SPELL, "rate") == [(1, 2, 0, 2, 3, 8)]
    assert jn.route(graph, 1, 2, start=1.5).arrival == 4.5
    assert graph.next_departure(1, 2, 2) == graph.next_departure(2, 1, 0) == math.inf
    assert read(text, format=format, closed="both").next_departure(1, 2, 2) == 2


def test_rates_keep_their_unit(read, rows):
    assert rows(read(RANGE + "a contact +0 +2 1 2 8\n"), "rate_unit") == [("B/s",)]
    assert rows(read(hdtn((1, 2, 0, 2, 3, 8))), "rate_unit") == [("bit/s",)]
    older = hdtn((1, 2, 0, 2), (1, 2, 0, 2, 3, 8)).replace('"dest"', '"rate": 1.1, "dest"')
    assert rows(read(older), "rate") == [(1_100_000,), (8,)]


@pytest.mark.parametrize(
    ("ranges", "format", "delays"),
    [
        ("1 2 3", "ion", [3, 3]),
        ("2 1 3", "ion", [99, 3]),
        ("1 2 3, 2 1 4", "ion", [3, 4]),
        ("2 1 4, 1 2 3", "ion", [3, 4]),
        ("1 2 3", "dtnsim", [3, 99]),
    ],
)
def test_which_directions_a_range_serves(read, rows, ranges, format, delays):
    text = "".join(f"a range +0 +90 {one}\n" for one in ranges.split(", "))
    text += "a contact +0 +9 1 2 1\na contact +0 +9 2 1 1\na contact +0 +9 1 3 1\n"
    assert read(text, format=format, delay=99).to_table()["delay"].to_pylist() == [*delays, 99]


def test_a_backward_range_is_left_out(read, rows):
    text = "a range +8 +5 1 2 7\na range +10 +20 1 2 3\na contact +10 +19 1 2 1\n"
    with pytest.warns(jn.DataWarning, match="left out 1 range ending before.*line 1"):
        assert rows(read(text), "delay") == [(3,)]


@pytest.mark.filterwarnings("ignore:.*ION itself would not use")
def test_a_contact_takes_the_first_range_that_has_not_ended(read, rows):
    text = "a range +50 +60 1 2 7\na range +10 +20 1 2 5\n"
    text += "".join(f"a contact +{start} +{start + 1} 1 2 1\n" for start in (0, 19, 20, 59, 60))
    with pytest.warns(jn.DataWarning, match="left out 1 contact with no range.*line 7; delay="):
        assert rows(read(text), "start", "delay") == [(0, 5), (19, 5), (20, 7), (59, 7)]
    assert rows(read(text, delay=2), "start", "delay")[-2:] == [(59, 7), (60, 2)]


def test_a_plan_without_ranges_has_delay_zero(read, rows):
    with pytest.warns(jn.DataWarning, match="every delay is 0"):
        assert rows(read("a contact +0 +9 1 2 1\n"), "delay") == [(0,)]


def test_relative_references_add_up_exactly(read, rows):
    text = RANGE + "@ +0.1\na contact +0.2 +9 1 2 1\n@ +100\na contact +0 +9 1 2 1\n"
    assert rows(read(text), "start", "end") == [(0.3, 9.1), (100.1, 109.1)]


def test_dates_are_utc(read, rows):
    text = f"@ 2024/05/01-08:00:00\n{RANGE}@ +60\na contact +0 2024/05/01-09:00:00 1 2 1\n"
    times = datetime(2024, 5, 1, 8, 1, tzinfo=UTC), datetime(2024, 5, 1, 9, tzinfo=UTC)
    assert rows(read(text), *SPELL) == [(1, 2, *times, timedelta(seconds=3))]


@pytest.mark.parametrize(
    ("commands", "kept"),
    [
        ("d contact +0 1 2", [(1, 2, 20), (2, 1, 0)]),
        ("d contact * 1 2", [(2, 1, 0)]),
        ("d contact * 1 2\na contact +40 +50 1 2 1", [(2, 1, 0), (1, 2, 40)]),
        ("@ +20\nd contact +0 1 2", [(1, 2, 0), (2, 1, 0)]),
    ],
)
def test_contacts_are_deleted(read, rows, commands, kept):
    text = "a contact +0 +9 1 2 1\na contact +20 +29 1 2 1\na contact +0 +9 2 1 1\n"
    assert rows(read(RANGE + text + commands), "source", "target", "start") == kept


@pytest.mark.parametrize("start", ["+0", "*"])
def test_a_deleted_range_serves_neither_direction(read, rows, start):
    text = f"{RANGE}a contact +0 +9 1 2 1\na contact +0 +9 2 1 1\nd range {start} 1 2\n"
    assert rows(read(text, delay=99), "delay") == [(99,), (99,)]


def test_changes_regions_and_other_commands(read, rows):
    text = f"""1 1 ''
        s
        m production 1000  # a contact +0 +1 7 8 1
        {RANGE}
        a contact -1 -1 5 5 0
        a contact 0 0 1 6 0
        a contact +0 +9 1 2 100 0.5
        ^ 4
        a contact +0 +9 2 1 100
        c contact +0 1 2 250
        c contact +0 2 1 300 0.25
        e 1
    """
    graph = read(text)
    assert graph.nodes == (1, 2, 5, 6)
    assert rows(graph, "end", "rate", "confidence", "region") == [
        (9, 250, 0.5, None),
        (9, 300, 0.25, 4),
    ]


def test_the_last_field_of_dtnsim_is_a_percentage(read, rows):
    graph = read(RANGE + "a contact +0.5 +9 1 2 100 20\n", format="dtnsim")
    assert rows(graph, "start", "delay", "failure") == [(0.5, 3, 20)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a contact +010 +20 1 2 1", 'column 3.*octal.*format="pycgr"'),
        ("a contact +0 +20 1 2 1 20", 'column 8.*above 1.*format="dtnsim"'),
        ("a contact +0 +20 1 2", "expected `a contact START END"),
        ("a contact +0 +20 1 2 1 1 1", "expected `a contact START END"),
        ("a contact +0 soon 1 2 1", "column 4.*'soon' is not a number"),
        ("a contact +0 +20 earth 2 1", "column 5.*not the number of a node"),
        ("a contcat +0 +20 1 2 1", "expected `a contact` or `a range`"),
        ("a range +0 +20 1 2 -1", "column 7.*0 or more"),
        ("@ 2023/02/29-00:00:00", "not a date and time that exists"),
    ],
)
def test_a_bad_command_is_named_by_its_line(read, line, cause):
    with pytest.raises(jn.InputError, match=f"input, line 3.*{cause}"):
        read(f"# A plan\n{RANGE}{line}\n")


def test_an_offset_beyond_all_dates_is_refused(read):
    with pytest.raises(jn.InputError, match=r"line 2, column 4.*past the year 9999"):
        read("@ 2024/05/01-08:30:00\na contact +0 +1e99 1 2 10\n")


def test_offsets_among_dates_need_a_reference(read):
    with pytest.raises(jn.InputError, match=r"line 1.*`@ 2024"):
        read("a contact +0 2024/05/01-09:00:00 1 2 1\n")


@pytest.mark.parametrize(
    "text",
    [
        hdtn((1, 2, 0, 9), (2, 3, 9, 0), (2, 1, 5, 4)),
        RANGE
        + "a range +0 +90 2 3 1\n"
        + "a contact +0 +9 1 2 1\n"
        + "a contact +9 +0 2 3 1\n" * 2,
        "source,destination,contact_start(s),contact_end(s)\n1,2,0,9\n2,3,9,0\n2,1,5,4\n",
    ],
)
def test_backward_contacts_are_counted_in_one_warning(read, rows, text):
    with pytest.warns(jn.DataWarning, match="left out 2 contacts ending before") as caught:
        graph = read(text)
    assert (len(caught), graph.nodes, rows(graph, "start", "end")) == (1, (1, 2, 3), [(0, 9)])


def test_hdtn_contacts_may_overlap_and_lack_a_light_time(read, rows):
    text = hdtn((1, 2, 0, 9), (1, 2, 5, 20, 1.5)).replace('"dest"', '"note": [{}], "dest"')
    assert rows(read(text)) == [(1, 2, 0, 9, 0), (1, 2, 5, 20, 1.5)]
    assert rows(read(text, delay=4), "delay") == [(4,), (1.5,)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (hdtn((1, 2, 0, 9), (1, 2, "x", 9)), r"contacts\[1\], column 'startTime'.*not a number"),
        (hdtn((1, 2, 0, 9), (1, 2, 0)), r"contacts\[1\], column 'endTime'.*missing"),
        (hdtn((1, None, 0, 9)), r"contacts\[0\], column 'dest'.*missing"),
        (hdtn((1, 2, True, 9)), r"contacts\[0\].*not a number"),
        (hdtn((1, 2, 0, 9, -1)), r"contacts\[0\].*negative"),
        ('{"contacts": [\n{"source": 1},\n]}', "line 3, column 1: not valid JSON|line 2"),
        (hdtn((1, 2, 0, 9))[:-1] + ', "contacts": []}', "'contacts' more than once"),
        (hdtn((1, 2, 0, 9)).replace('"dest"', '"dest": 3, "dest"'), "'dest' more than once"),
        ('{"links": []}', "not an HDTN plan"),
    ],
)
def test_a_bad_hdtn_plan(read, text, cause):
    with pytest.raises(jn.InputError, match=cause):
        read(text)


def test_an_end_of_minus_one_is_none_only_in_a_ccsds_plan(read, rows):
    assert rows(read("source,destination,contact_start(s),contact_end(s)\na,b,0,-1"), "end") == [
        (math.inf,)
    ]
    assert rows(read("u,v,start,end\na,b,0,-1", format="ccsds"), "end") == [(math.inf,)]
    with pytest.raises(jn.InputError, match="end is before start"):
        read("u,v,start,end\na,b,0,-1")


@pytest.mark.parametrize(
    "text",
    [
        hdtn((1, 2, 0.1, 1e9, 0.3, 8), (2, 1.0, 5, 20)),
        hdtn((1, 2, 0, 9)).replace('"dest"', '"note": [[{"dest": "\\"]"}], null], "dest"'),
        '{"about": {"contacts": 1}, ' + hdtn((1, 2, 0, 9, None))[1:],
        '{"nodeNames": {"1": 7, "2": 8}, ' + hdtn((1, 2, 0, 9))[1:],
    ],
)
def test_both_json_parsers_read_alike(read, monkeypatch, text):
    with monkeypatch.context() as patch:
        patch.delattr("journeys.io.formats.hdtn._any_plan")
        fast = read(text)
    monkeypatch.setattr("journeys.io.formats.hdtn._plain_plan", lambda _: None)
    assert fast.to_table() == read(text).to_table()


def test_hdtn_keeps_every_digit_of_a_node(read):
    assert read(hdtn((2**53 + 1, 2, 0, 9))).nodes == (2, 2**53 + 1)


@pytest.mark.parametrize("ending", [hdtn((3, 4, 0, 9)), "}", "x", "[]", "null", ","])
def test_nothing_may_follow_an_hdtn_plan(read, ending):
    with pytest.raises(jn.InputError, match="not valid JSON"):
        read(hdtn((1, 2, 0, 9)) + "\n" + ending)


@pytest.mark.parametrize(
    "text", ["null", "null,", " null {}", "{} null", "{} null {}", '{} null "}', "{} null {{}"]
)
def test_a_null_outside_the_plan_never_reaches_arrow(read, monkeypatch, text):
    monkeypatch.delattr("pyarrow.json.read_json")
    with pytest.raises(jn.InputError, match=r"not valid JSON|not an HDTN plan"):
        read(text, format="hdtn")


@pytest.mark.parametrize("note", ["[[[[", '"[[[[', '\\"[[[[\\', ""])
def test_brackets_in_strings_are_not_nesting(read, note):
    text = f'{{"note": {json.dumps(note)}, ' + hdtn((1, 2, 0, 9))[1:]
    assert read(text, max_depth=3).nodes == (1, 2)
    with pytest.raises(jn.LimitError):
        read(text, max_depth=2)


def test_ranges_are_ordered_on_both_sides_of_1970(read, rows):
    text = "@ 1969/12/31-23:59:00\n" + "".join(
        f"a range +{start} +{start + 30} 1 2 {start}\na contact +{start} +{start + 9} 2 1 5\n"
        for start in (60, 0, 90, 30)
    )
    assert rows(read(text), "delay") == [(timedelta(seconds=s),) for s in (60, 0, 90, 30)]


def test_pycgr_says_that_it_has_no_use_for_ranges(read, rows):
    with pytest.warns(jn.DataWarning, match="left out 1 range"):
        graph = read(RANGE + "a contact +0 +9 1 2 5 1\n", format="pycgr")
    assert rows(graph, "delay") == [(1,)]
