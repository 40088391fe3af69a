"""Public classes go by their public names."""

import doctest
import traceback

import pytest

import journeys as jn

CLASSES = [name for name in jn.__all__ if isinstance(getattr(jn, name), type)]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_shows_without_its_inner_module(name):
    assert repr(getattr(jn, name)) == f"<class 'journeys.{name}'>"


def test_an_error_does_too():
    with pytest.raises(jn.InputError) as caught:
        jn.foremost(None, "a")
    assert traceback.format_exception_only(caught.value)[0].startswith("journeys.InputError: ")


def test_their_examples_run():
    """pytest passes them over, since they no longer seem to belong to their files."""
    finder = doctest.DocTestFinder()
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for name in CLASSES:
        cls = getattr(jn, name)
        for example in finder.find(cls, module=False, globs={name: cls}):
            runner.run(example)
    assert (runner.failures, runner.tries > 10) == (0, True)
