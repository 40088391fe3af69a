"""Labels from every kind of column, and the errors for those that are not nodes."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from journeys.base.errors import InputError, UnknownNodeError
from journeys.base.labels import Labels
from journeys.model.evolving.contacts import Contacts

CONTAINERS = {
    "list": list,
    "tuple": tuple,
    "generator": iter,
    "numpy": np.array,
    "numpy scalars": lambda values: list(np.array(values)),
    "objects": lambda values: np.array(values, object),
    "arrow": pa.array,
    "chunks": lambda values: pa.chunked_array([values[:1], values[1:]]),
    "dictionary chunks": lambda values: pa.chunked_array(
        [pa.array(part).dictionary_encode() for part in (values[:1], values[1:])]
    ),
    "pandas": pd.Series,
    "pandas index": pd.Index,
    "pandas category": lambda values: pd.Series(values, dtype="category"),
    "polars": pl.Series,
}
any_container = pytest.mark.parametrize("container", CONTAINERS.values(), ids=CONTAINERS)
any_labels = pytest.mark.parametrize(
    "names", [[-2, 0, 7], [-(2**63), 5, 2**63 - 1], ["", "a", "é"], [0.5, 1.5, 2.5]], ids=str
)


def build(source, target, **options):
    return Contacts.from_columns(source, target, [0] * len(target), **options)


@any_container
@any_labels
def test_columns_become_positions_among_sorted_plain_labels(container, names):
    a, b, c = names
    contacts = Contacts.from_columns(container([c, a, c]), container([b, b, a]), [0, 0, 0])
    assert contacts.labels.nodes == (a, b, c)
    assert {type(node) for node in contacts.labels.nodes} == {type(a)}
    assert contacts.source.tolist() == [2, 0, 2]
    assert contacts.target.tolist() == [1, 1, 0]
    assert contacts.source.dtype == np.int32


@any_container
@any_labels
def test_given_nodes_keep_their_order_and_are_found_in_bulk(container, names):
    a, b, c = names
    labels = Labels.given(container([c, a, b]))
    assert labels.nodes == (c, a, b)
    assert labels.indexes(container([b, c, c]), "sources").tolist() == [2, 0, 0]


@given(st.lists(st.integers(-5, 5) | st.integers() | st.text(max_size=2), min_size=1), st.randoms())
def test_order_of_nodes_ignores_order_of_rows(labels, random):
    shuffled = random.sample(labels, len(labels))
    contacts = build(labels, shuffled)
    assert contacts.labels.nodes == build(shuffled, shuffled).labels.nodes
    assert [contacts.labels.nodes[index] for index in contacts.source] == labels


def test_any_hashable_label_is_kept():
    names = [frozenset("b"), (1, "x"), "1", frozenset("a"), 1, (1, 2)]
    labels = build(names, names).labels
    assert labels.nodes == (1, "1", (1, 2), (1, "x"), frozenset("a"), frozenset("b"))
    assert pickle.loads(pickle.dumps(labels)).index((1, "x")) == 3


def test_unused_categories_are_not_nodes():
    column = pd.Categorical(["b"], categories=["a", "b"])
    assert build(column, column).labels.nodes == ("b",)
    column = pl.Series(["b"], dtype=pl.Enum(["a", "b"]))
    assert build(column, column).labels.nodes == ("b",)


@pytest.mark.parametrize(
    "column",
    [
        ["a", None],
        ["a", pd.NA],
        [1, float("nan")],
        [1, np.ma.masked],
        np.array([1, np.nan]),
        np.array(["2020-01-01", "NaT"], "datetime64[D]"),
        np.ma.array([1, 2], mask=[False, True]),
        pa.array([1, None]),
        pa.array([1, float("nan")]),
        pd.Series(["a", None]),
        pl.Series(["a", None]),
    ],
)
def test_missing_labels_are_refused_by_row(column):
    with pytest.raises(InputError, match="row 1: source is missing"):
        build(column, [1, 2])


@pytest.mark.parametrize("label", [[2], memoryview(bytearray(1))], ids=["TypeError", "ValueError"])
def test_unhashable_labels_are_refused_by_row(label):
    with pytest.raises(InputError, match=r"row 1: target .* hashable"):
        build([1, 2], [1, label])
    with pytest.raises(UnknownNodeError):
        build([1], [2]).labels.index(label)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.2.0", reason="they have a hash")
def test_spans_without_a_unit_are_not_labels():
    with pytest.raises(InputError, match=r"row 0: source .* hashable"):
        build(np.array([3], "timedelta64"), [1])


def test_labels_that_cannot_be_compared_are_refused():
    class Aloof:
        def __hash__(self):
            return 0

        def __eq__(self, other):
            raise TypeError

    with pytest.raises(InputError, match="cannot be compared"):
        build([Aloof(), Aloof()], [1, 2])


def test_nodes_adds_isolated_nodes_and_must_list_each_label_once():
    assert build([1], [2], nodes=[3, 2, 1]).source.tolist() == [2]
    assert build([1], [2], nodes={3, 2, 1}).labels.nodes == (1, 2, 3)
    with pytest.raises(InputError, match="nodes has 2 more than once"):
        build([1], [2], nodes=[1, 2, 2])
    with pytest.raises(InputError, match="row 1: target 4 is not in nodes"):
        build([1, 1], [2, 4], nodes=[1, 2])
    with pytest.raises(InputError, match=r"nodes\[1\]"):
        build([1], [1], nodes=[1, None])


@pytest.mark.parametrize("count", [10, 5_000])
def test_find(count):
    labels = Labels.given(np.arange(count)[::-1] * 2)
    assert labels.find(0) == labels.find(np.int64(0)) == labels.find(0.0) == count - 1
    for label in (1, -1, 2 * count, 10**30, "0", [0], None):
        assert labels.find(label) is None


@pytest.mark.parametrize(
    ("nodes", "label", "advice"),
    [
        ([5], "5", "5, of type int"),
        (["5"], 5, "'5', of type str"),
        (["Paris", "Rome"], "paris", "'Paris'"),
        ([f"stop {number:05}" for number in range(20_000)], "stop 17000x", "'stop 17000'"),
    ],
)
def test_unknown_labels_come_with_near_matches(nodes, label, advice):
    with pytest.raises(UnknownNodeError, match=f"did you mean {advice}"):
        Labels.given(nodes).index(label)


def test_unknown_labels_are_reported_together():
    with pytest.raises(UnknownNodeError, match=r"targets has 4 unknown nodes: 9, 3, 0, \.\.\."):
        Labels.given([1, 2, 4]).indexes(np.array([1, 9, 3, 9, 0, 7]), "targets")
    with pytest.raises(InputError, match="targets must be a column"):
        Labels.given(["a", "b"]).indexes("ab", "targets")


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        ([3, 4], [4, None, 3]),
        (["a", "b"], ["b", None, "a"]),
        ([1, "b"], ["b", None, "1"]),
        ([1, "1"], ["'1'", None, "1"]),
        ([(1, 2), (3, 4)], ["(3, 4)", None, "(1, 2)"]),
        ([1, 10**30], [str(10**30), None, "1"]),
    ],
)
def test_to_arrow(nodes, expected):
    assert Labels.given(nodes).to_arrow(np.array([1, -1, 0], np.int32)).to_pylist() == expected
