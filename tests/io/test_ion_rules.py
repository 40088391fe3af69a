"""Plans are read as ION and dtnsim read them, and written so that ION and HDTN load them."""

import json
import math
import warnings
from datetime import UTC, datetime, timedelta
from io import StringIO

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from oracle.ion import Ion

RANGE = "a range +0 +9000 1 2 3\n"
CONTACT = "a contact +0 +9 1 2 1\n"


def plan(rows, rates=None, **options):
    attributes = rates and {"rate": rates, "rate_unit": ["B/s"] * len(rates)}
    return jn.EvolvingGraph.from_contacts(
        rows, crossing="departure", closed="left", attributes=attributes, **options
    )


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The text of a plan, and what the writer said."""
    path = tmp_path_factory.mktemp("plans") / "plan"

    def write(graph, format="ion", **options):
        with warnings.catch_warnings(record=True, action="always") as said:
            jn.write(graph, path, format=format, **options)
        assert len(said) <= 1
        return path.read_text(), "".join(str(one.message) for one in said)

    return write


def test_a_reference_of_zero_starts_again(read, rows):
    assert rows(read(f"{RANGE}@ +100\n@ 0\n{CONTACT}@ +20\n{CONTACT}"), "start") == [(0,), (20,)]


def test_nothing_after_q_is_read(read, rows):
    assert rows(read(f"{RANGE}{CONTACT}q\na contact soon\n"), "start") == [(0,)]


def test_of_overlapping_ranges_the_first_stands(read, rows):
    text = "a range +50 +100 1 2 3\na range +0 +200 1 2 9\na range +100 +300 1 2 5\n"
    with pytest.warns(jn.DataWarning, match=r"1 range overlapping an earlier one.*line 2"):
        graph = read(text + "a contact +60 +70 1 2 1\na contact +150 +160 2 1 1\n")
    assert rows(graph, "delay") == [(3,), (5,)]


def test_one_warning_counts_what_ion_would_not_use(read):
    text = f"""{RANGE}a range +5 +50 2 1 4
        a range +100 +200 1 3 1
        {CONTACT}a contact +9 +20 1 2 1
        a contact +5 +6 1 2 1
        a contact +30 +40 1 2 0
        a contact +50 +50 1 2 1
        a contact 0 +60 2 1 1
        a contact +90 +150 1 3 1
        a position +0 1 10 20 30
        d contact +7 1 2
        c contact +7 1 2 50
        d range * 7 8
    """
    with pytest.warns(jn.DataWarning) as said:
        assert len(read(text).to_table()) == 7
    [message] = [str(one.message) for one in said]
    for count in (
        "2 contacts overlapping or touching an earlier one of the same pair (first at line 5)",
        "1 contact with rate 0",
        "1 contact of no length",
        "1 contact with a bare 0",
        "1 range from B to A",
        "1 contact whose range starts after it",
        "1 `a position` line",
        "1 `d contact` line matching nothing",
        "1 `c contact` line matching nothing",
        "1 `d range` line matching nothing",
    ):
        assert count in message


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(2, 3), st.integers(0, 30), st.integers(1, 9)), min_size=1))
def test_the_count_of_overlaps_is_that_of_ion(contacts):
    text = RANGE + "a range +0 +9000 1 3 1\n"
    text += "".join(f"a contact +{t} +{t + length} 1 {v} 5\n" for v, t, length in contacts)
    with warnings.catch_warnings(record=True, action="always") as said:
        jn.read(StringIO(text))
    counts = [int(str(one.message).split(": ")[2].split()[0]) for one in said]
    assert sum(counts) == len(Ion(text).refused)


def test_the_spellings_of_nodes_and_dates(read, rows):
    big, dotted = 9_999_999_999_999_999_999, (977 << 32) + 1
    text = f"""a contact -1 -1 1 1 0
        a range 2030/1/5-8:00:00 2030/1/5-9:0:0 977.1 {big} 2
        a contact 2030/01/05-08:00:00 2030/1/5-8:30:00 {big} 977.1 5
        d contact -1 1 1
    """
    graph, start = read(text), datetime(2030, 1, 5, 8, tzinfo=UTC)
    assert graph.nodes == (1, dotted, big)
    assert rows(graph, "start", "delay") == [(start, timedelta(seconds=2))]
    assert jn.route(graph, big, dotted).hops == 1
    for node in ("1.4294967296", "18446744073709551616", "1.2.3"):
        with pytest.raises(jn.InputError, match=r"line 1.*not the number of a node"):
            read(f"a contact +0 +9 1 {node} 1\n")


@pytest.mark.parametrize("moment", ["2024-05-01 08:00", datetime(2024, 5, 1, 8, tzinfo=UTC)])
def test_offsets_beside_dates_count_from_the_moment_of_loading(read, rows, moment):
    text = RANGE + "a contact +60 2024/05/01-09:00:00 1 2 1\n"
    with pytest.raises(jn.InputError, match="loaded_at="):
        read(text)
    assert rows(read(text, loaded_at=moment), "start") == [
        (datetime(2024, 5, 1, 8, 1, tzinfo=UTC),)
    ]


@pytest.mark.parametrize("text", [RANGE, "m horizon +0\n", '{"contacts": []}'])
def test_a_plan_without_contacts(read, text):
    with pytest.warns(jn.DataWarning, match="no contacts"):
        read(text)


def test_dtnsim(read, rows):
    text = f"""a range +0 +5 1 2 7
        a range +100 +200 1 2 4
        {CONTACT}a contact +300 +400 1 2 1 0 extra
        a contact +0 +9 2 3 1
        a ocontact +0 +9 1 3 1
        a orange +0 +9 1 3 1
    """
    with pytest.warns(jn.DataWarning, match="1 `a ocontact` line, 1 `a orange` line, 1 extra"):
        assert rows(read(text, format="dtnsim"), "delay") == [(4,), (4,), (0,)]


NODE, QUARTERS = st.integers(1, 3), st.integers(0, 120).map(lambda count: count / 4)
SPELLS = st.tuples(NODE, NODE, QUARTERS, QUARTERS | st.just(math.inf), st.integers(0, 2))


@settings(max_examples=300)
@given(st.lists(st.tuples(SPELLS, st.sampled_from([0, 5, 9, 2**40])), min_size=1), st.booleans())
def test_ion_loads_all_that_is_written_and_little_is_lost(written, drawn, directed):
    rows = [(u, v, start, start + length, delay) for (u, v, start, length, delay), _ in drawn]
    text, _ = written(plan(rows, [rate for _, rate in drawn], directed=directed))
    ion = Ion(text)
    assert not ion.refused
    rows += [] if directed else [(v, u, *times) for u, v, *times in rows]
    whole = [
        (u, v, int(t), max(end // 1, int(t) + 1) if end < 99 else 99, d) for u, v, t, end, d in rows
    ]
    links = list(ion.links())
    for pair in {row[:2] for row in rows}:
        for second in range(70):
            due = [d for u, v, start, end, d in whole if (u, v) == pair and start <= second < end]
            held = [one[5] for one in links if one[:2] == pair and one[2] <= second < one[3]]
            changes = any(row[:2] == pair and second + 1 in row[2:4] for row in whole)
            assert held == sorted(due)[:1] or (changes and not held)
    with warnings.catch_warnings(action="ignore"):
        again = jn.read(StringIO(text)).to_table()
    assert sorted(again["delay"].to_pylist()) == sorted(link[5] for link in links)


@pytest.mark.parametrize(
    "name", ["lunar_planned_contacts.csv", "mars_planned_contacts.csv", "50nodes.json"]
)
def test_public_plans_load(written, data, name):
    with warnings.catch_warnings(action="ignore"):
        graph = jn.read(data(f"plans/{name}"))
    ion = Ion(written(graph)[0])
    table = graph.to_table()
    pairs = set(zip(table["source"].to_pylist(), table["target"].to_pylist(), strict=True))
    assert (ion.refused, len({link[:2] for link in ion.links()})) == ([], len(pairs))
    contacts = json.loads(written(graph, "hdtn")[0])["contacts"]
    assert {type(value) for contact in contacts for value in contact.values()} == {int}


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ((1, 2, 0, 2**31 - 1, 1), "contacts that end so late"),
        ((1, 2, -math.inf, math.inf, 1), "endless contacts"),
        ((1, 2, 1_900_000_000, 1_900_000_060, 1), "Unix times as plain numbers"),
        ((1, 2, datetime(2030, 1, 1, tzinfo=UTC), math.inf, timedelta(seconds=1)), "2038"),
    ],
)
def test_far_times_load(written, row, remark):
    text, said = written(plan([row], [5]))
    ion = Ion(text)
    assert (ion.refused, len(list(ion.links())), remark in said) == ([], 1, True)


def test_what_ion_must_drop_is_named(written):
    start = datetime(2040, 1, 1, tzinfo=UTC)
    _, said = written(plan([(1, 2, start, start + timedelta(hours=1))], [5]))
    assert "ION drops 1 contact" in said


def test_a_rate_for_rows_without_one(written):
    graph = plan([(1, 2, 0, 9), (2, 1, 0, 9), (1, 3, 0, 9)], [None, 0, 7])
    text, said = written(graph, rate=100)
    assert (sorted(link[4] for link in Ion(text).links()), said) == ([7, 100, 100], "")
    contacts = json.loads(written(graph, "hdtn", rate=100)[0])["contacts"]
    assert [contact["rateBitsPerSec"] for contact in contacts] == [800, 800, 56]
    assert "rate= gives another" in written(graph)[1]
    for format, rate in (("csv", 5), ("ion", 0), ("ion", np.nan)):
        with pytest.raises(jn.InputError, match="rate"):
            written(graph, format, rate=rate)


def test_hdtn_gets_whole_numbers_that_promise_no_more(written):
    text, said = written(plan([(1, 2, 0.5, 9.5, 0.15)], [0.3]), "hdtn")
    [contact] = json.loads(text)["contacts"]
    assert [contact[key] for key in ("startTime", "endTime", "owlt", "rateBitsPerSec")] == [
        1,
        9,
        1,
        2,
    ]
    assert "fractions of a second" in said
