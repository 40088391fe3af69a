"""Contact plans are written with the rates that messages would see."""

import json

import pytest

import journeys as jn

RULES = {"crossing": "departure", "closed": "left"}


def written(tmp_path, attributes):
    graph = jn.EvolvingGraph([1, 2], [2, 3], [0, 0], [9, 9], attributes=attributes, **RULES)
    jn.write(graph, tmp_path / "plan.json", format="hdtn")
    contacts = json.loads((tmp_path / "plan.json").read_text())["contacts"]
    return [contact["rateBitsPerSec"] for contact in contacts]


@pytest.mark.parametrize(
    "attributes",
    [
        {"rate": [2, 3], "rate_unit": ["kB/s", "Mbit/s"]},
        {"Data rate (kbit/s)": [16, 3000]},
    ],
)
def test_every_unit_is_converted(tmp_path, attributes):
    assert written(tmp_path, attributes) == [16_000, 3_000_000]


def test_a_contact_that_carries_nothing_does_not_become_unlimited(tmp_path):
    with pytest.warns(jn.DataWarning, match="a rate of 0, which to HDTN is no limit"):
        assert written(tmp_path, {"rate": [0, 0], "rate_unit": ["B/s", "bit/s"]}) == [1, 0]
