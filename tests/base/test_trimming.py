"""The quick ways of tidying text agree with the plain ones."""

import pyarrow as pa
from hypothesis import given, settings
from hypothesis import strategies as st

from journeys.base.cells import blanked, trimmed
from journeys.io.files.text import _with_line_feeds


@settings(max_examples=300)
@given(st.lists(st.none() | st.text("aé \t", max_size=3), max_size=4), st.integers(0, 2))
def test_cells_lose_their_padding(texts, skipped):
    column = pa.chunked_array([pa.array(texts, pa.string())[skipped:]])
    expected = [(text or "").strip(" \t") or None for text in texts[skipped:]]
    assert trimmed(column).to_pylist() == expected


@settings(max_examples=300)
@given(st.text("a\r\n", max_size=6))
def test_any_line_end_becomes_a_line_feed(text):
    lines = text.splitlines(keepends=True)
    expected = "".join(line.rstrip("\r\n") + "\n" * (line[-1] != "a") for line in lines)
    assert _with_line_feeds(text.encode()) == expected.encode()


def test_blanks_in_a_slice_leave_its_other_cells_whole():
    column = pa.chunked_array([pa.array(["aa", "bb", "cc", "dd"])[1:]])
    mask = pa.chunked_array([[False, True], [False]])
    assert blanked(column, mask).to_pylist() == ["bb", None, "dd"]
