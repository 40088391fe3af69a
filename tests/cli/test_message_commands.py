"""--size, route --best and book."""

import json

import pandas as pd
import pytest

PLAN = """from,to,start,end,delay,rate
a,b,0,10,1,1000
b,c,20,30,1,1000
a,c,50,100,1,100
"""
MESSAGES = pd.DataFrame({"From": "a", "To": "c", "Size (kB)": [6, 4.5, 20, 3, 3], "deadline": None})


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan").write_text(PLAN)
    return tmp_path / "plan"


def test_a_size(command, plan):
    assert "arrives 26" in command("route", plan, "--from", "a", "--to", "c", "--size", "5kB").out
    assert command("route", plan, "--from", "a", "--to", "c", "--size", "11kB").status == 1
    assert "a,c,26" in command("matrix", plan, "--size", "5000", "--csv").out
    assert "--size" in command("info", plan, "--size", "5 floppies").err
    plan.write_text("u,v,start,end\na,b,0,9\n")
    assert "give --rate" in command("info", plan, "--size", "1").err
    assert (
        "arrives 4"
        in command("route", plan, "--from", "a", "--to", "b", "--size", "4", "--rate", "1").out
    )


def test_a_picture_takes_both_sizes(command, plan, tmp_path):
    words = ["plot", plan, tmp_path / "out.svg", "--from", "a", "--to", "c", "--size", "4x3"]
    assert [command(*words, "--size", size).status for size in ("5kB", "11kB")] == [0, 1]
    assert 'width="288pt"' in (tmp_path / "out.svg").read_text()


def test_the_best_routes(command, plan):
    words = ["route", plan, "--from", "a", "--to", "c", "--best"]
    text = command(*words, "5", "--show", "rate").out
    assert "1. a to c: leaves 0, arrives 21" in text
    assert "2. a to c: leaves 50, arrives 51" in text
    assert command(*words, "1", "--csv").out.split()[1:] == ["1,a,b,0,1,0", "1,b,c,20,21,19"]
    routes = json.loads(
        command(*words, "inf", "--distinct", "nodes", "--max-hops", "1", "--json").out
    )
    assert [route["nodes"] for route in routes["routes"]] == [["a", "c"]]
    assert command(*words, "3", "--end", "5").status == 1
    for extra in (["0"], ["2", "--kind", "fastest"], ["2", "--max-wait", "0"]):
        assert command(*words, *extra).status == 2


@pytest.mark.parametrize(
    "write",
    [
        lambda path: MESSAGES.to_csv(path, index=False),
        lambda path: MESSAGES.to_csv(path, sep=";", decimal=","),
        lambda path: MESSAGES.to_parquet(path),
        lambda path: MESSAGES.to_json(path, orient="records", lines=True),
        lambda path: MESSAGES.to_excel(path.with_suffix(".xlsx"), index=False, startrow=1),
    ],
)
def test_book_reads_any_table(command, plan, tmp_path, write):
    write(tmp_path / "messages")
    [file] = tmp_path.glob("messages*")
    answer = json.loads(command("book", plan, file, "--json").out)
    assert [(one["outcome"], one["arrival"]) for one in answer["messages"]] == [
        ("delivered", 27),
        ("delivered", 96),
        ("too large", None),
        ("delivered", 30),
        ("booked", None),
    ]
    assert [one["share"] for one in answer["fullest"]] == pytest.approx([1, 1, 0.918], abs=0.01)


def test_book_as_text_and_csv(command, plan, tmp_path):
    file = tmp_path / "messages"
    file.write_text("source,target,size,start\na,c,6kB,0\nc,a,1,0\n")
    text = command("book", plan, file).out
    assert text.startswith("delivered 1 of 2 messages (6 kB of 6 kB); no route: 1\n")
    assert "67%" in text.partition("the fullest contacts")[2]
    assert "a,c,6000,delivered,0,27,27,2,a > b > c" in command("book", plan, file, "--csv").out
    assert "--size would apply to none" in command("book", plan, file, "--size", "1").err
    assert "--start and --end" in command("book", plan, file, "--period", "200").err
    file.write_text("source,target\n" + "a,c\n" * 2)
    assert "give --size" in command("book", plan, file).err
    assert (
        "delivered 2 of 2"
        in command("book", plan, file, "--size", "9kB", "--period", "200", "--end", "400").out
    )
    file.write_text("source,target,size\na,c,1\na,c,-4\n")
    assert "line 3, column 3 ('size'): size must be" in command("book", plan, file).err


@pytest.fixture
def booked(command, tmp_path):
    def book(plan, messages, *words):
        (tmp_path / "plan").write_text(plan)
        (tmp_path / "messages").write_text(messages)
        outcome = command("book", tmp_path / "plan", tmp_path / "messages", "--json", *words)
        sent = json.loads(outcome.out)["messages"] if outcome.out else []
        return [one["arrival"] for one in sent], outcome.err

    return book


MEGABYTE_A_SECOND = "source,target,start,end,rate (Mbit/s)\na,b,0,1000,8\n"


@pytest.mark.parametrize(
    ("header", "cells"),
    [(name, "5") for name in ("Size MB", "sizeMB", "size_mb", "size [MB]")]
    + [("size,size_unit", "5,MB"), ("file_size", "5000000"), ("size", "5 MB")],
)
def test_the_unit_of_a_size(booked, header, cells):
    assert booked(MEGABYTE_A_SECOND, f"source,target,{header}\na,b,{cells}\n") == ([5], "")


@pytest.mark.parametrize(
    ("header", "row", "words", "arrival"),
    [
        ("start (min),end (min),rate (Mbit/s)", "0,10,8", [], 2),
        ("start_ms,end_ms,rate_mbps", "0,600000,8", [], 120_000),
        ("start (min),end (min)", "0,10", ["--rate", "1MB/s"], 2),
        ("start (min),end (min),rate", "0,10,", ["--rate", "1MB/s"], 2),
        ("start (min),end (min),rate", "0,10,60000000", [], 2),
        ("start,end,Rate Mbps", "0,600,8", [], 120),
    ],
)
def test_units_of_time_are_reconciled(booked, header, row, words, arrival):
    messages = "source,target,size,release (min),deadline (min)\na,b,60MB,1,5\n"
    assert booked(f"source,target,{header}\na,b,{row}\n", messages, *words) == ([arrival], "")


def test_doubtful_cells_of_messages(booked):
    assert booked(MEGABYTE_A_SECOND, "from,to,size,release\na,b,1MB,7\na,b,1MB,\n")[0] == [8, 1]
    assert "the size '1,500'" in booked(MEGABYTE_A_SECOND, 'from,to,size\na,b,"1,500"\n')[1]
    assert "not a number of bytes" in booked(MEGABYTE_A_SECOND, "from,to,size\na,b,0:05\n")[1]
    assert "taken as they are" in booked(PLAN, "from,to,size,release (min)\na,b,1,1\n")[1]


def test_messages_on_the_clock(booked):
    plan = "from,to,start,end,rate\na,b,23:50,00:10,1\n"
    messages = "from,to,size,release,deadline\na,b,420,23:55,00:05\n"
    assert booked(plan, messages)[0] != [None]
    messages = "from,to,size\n" + "a,b,1000\n" * 3
    arrivals, warning = booked(plan, messages, "--period", "24h", "--end", "49:00")
    assert [time is None for time in arrivals] == [False, False, True]
    assert "unrolled only as far as --end" in warning


def test_a_sized_route_speaks_of_the_file(command, plan):
    plan.write_text("u,v,start,end,rate,name\nx,y,0,1,1,tiny\na,b,0,10,1,p1\na,b,10,20,1,p2\n")
    words = ["route", plan, "--from", "a", "--to", "b", "--size"]
    shown = ["--show", "name", "--show", "contact", "--show", "end", "--csv"]
    assert command(*words, "5", "--start", "12", *shown).out.split()[1] == "a,b,12,17,0,p2,2,20"
    for extra in ([], ["--best", "2"]):
        assert "21 B is too large for any route" in command(*words, "21", *extra).err
    assert "too large" not in command(*words, "1", "--start", "30").err
    picture = ["plot", plan, plan.with_suffix(".svg"), "--from", "a", "--to", "b", "--size", "21"]
    assert "among the contacts with room for 21 B" in command(*picture).err
