"""The manual names everything public, its links lead somewhere, and its commands run."""

import doctest
import re
import shutil
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest

import journeys as jn

ROOT = Path(__file__).parents[2]
PAGES = sorted(ROOT.glob("docs/**/*.md"))
MODULES = "generators", "orbits", "plot", "tclocks"
PUBLIC = sorted(
    [name for name in jn.__all__ if name not in MODULES]
    + [f"{module}.{name}" for module in MODULES for name in getattr(jn, module).__all__]
)

pytestmark = pytest.mark.skipif(not PAGES, reason="the docs are not beside the tests")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {"", *(re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings)}


def test_the_reference_has_every_public_name():
    named = re.findall(r"^   ([\w.]+)$", (ROOT / "docs/reference.md").read_text("utf-8"), re.M)
    assert sorted(named) == PUBLIC


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES]
    # That one is only the site's table of contents.
    assert [path for path in paths if f"({path})" not in readme] == ["docs/manual.md"]


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *PAGES], ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```console" in page.read_text("utf-8")],
    ids=lambda p: p.name,
)
def test_shell_examples(page, tmp_path):
    # The Python examples come first, since they write the files.
    run = {"cwd": tmp_path, "capture_output": True, "text": True, "check": False}
    done = subprocess.run(
        [sys.executable, "-m", "doctest", "-o", "ELLIPSIS", "-o", "NORMALIZE_WHITESPACE", page],
        **run,
    )
    assert done.returncode == 0, done.stdout
    examples = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", page.read_text("utf-8"), re.M)
    assert examples
    for line, shown in examples:
        line = re.sub("^journeys", '"$0" -m journeys', line)
        done = subprocess.run(["bash", "-c", line, sys.executable], **run)
        assert (done.returncode, done.stderr) == (0, "")
        assert not shown or done.stdout == shown


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstrings_example_can_be_pasted(name):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(attrgetter(name)(jn), name, globs={}):
        assert not runner.run(example).failed


def test_examples_need_no_fixture():
    assert [page.name for page in PAGES if "getfixture" in page.read_text("utf-8")] == []
