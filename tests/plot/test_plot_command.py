import re
import runpy
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot, rc_context

import journeys as jn
from journeys.cli import main


@pytest.fixture
def plot(tmp_path, capsys):
    """Run the command, and give its status, its messages and the text in the image."""
    file = tmp_path / "links.csv"
    file.write_text("from,to,start,end,delay\nu,v,1,8,3\nv,w,5,13,4\nx,u,0,1,1\n")

    def run(words, out="out.svg"):
        image = tmp_path / out
        with rc_context({"svg.fonttype": "none"}):
            status = main(["plot", str(file), str(image), *words.split()])
        return status, capsys.readouterr().err, image.read_bytes() if image.exists() else None

    return run


@pytest.mark.parametrize(
    ("words", "title"),
    [
        ("", "Contacts of 3 links"),
        ("--rows nodes --node u --node x", "Contacts of 2 nodes"),
        ("--from u --to w --kind fastest", "takes 7 in 2 hops"),
        ("--picture profile --from u --to w --log", "best: 7"),
        ("--picture broadcast --from x", "From x to 3 nodes in 9"),
        ("--picture tree --from u --to v --start 2", "From u to 1 node in 3"),
        ("--picture heatmap --kind shortest", "Fewest hops"),
    ],
)
def test_each_picture(plot, words, title):
    status, messages, image = plot(words)
    assert (status, messages) == (0, "")
    assert title.encode() in image


def test_nodes_out_of_reach(plot):
    status, _, image = plot("--from w --to u")
    assert (status, image) == (1, None)
    status, messages, image = plot("--picture tree --from u")
    assert (status, b"From u to 2 nodes" in image) == (0, True)
    assert "leaves out 1 node that u cannot reach" in messages


def test_size_and_format(plot):
    _, _, image = plot("--size 4x2.5 --dpi 100", "out.PNG")
    assert (image[1:4], int.from_bytes(image[16:20]), int.from_bytes(image[20:24])) == (
        b"PNG",
        400,
        250,
    )


@pytest.mark.parametrize(
    ("words", "out", "message"),
    [
        ("", "out.csv", "must end in one of .png"),
        ("", "missing/out.png", "cannot write"),
        ("--from u", "out.png", "one --from with one --to"),
        ("--picture tree", "out.png", "needs one --from"),
        ("--picture profile --from u --max-hops 0", "out.png", "--max-hops does not apply"),
        ("--kind fastest", "out.png", "--kind does not apply"),
        ("--size big", "out.png", "not a size"),
        ("--dpi 100000", "out.png", "pixels a side"),
    ],
)
def test_bad_input(plot, words, out, message):
    status, messages, image = plot(words, out)
    assert (status, image) == (2, None)
    assert message in messages


def test_without_matplotlib(plot, monkeypatch):
    monkeypatch.delitem(sys.modules, "journeys.plot", raising=False)
    monkeypatch.delitem(vars(jn), "plot", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install 'journeys\[plot\]'"):
        _ = jn.plot
    status, messages, _ = plot("")
    assert (status, "journeys[plot]" in messages) == (2, True)


def test_without_axes_a_pyplot_figure_opens():
    pyplot.switch_backend("agg")
    ax = jn.plot.timeline(jn.EvolvingGraph.from_contacts([("a", "b", 1)]))
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


def test_the_example_draws_the_documented_images(tmp_path, monkeypatch):
    root = Path(__file__).parents[2]
    monkeypatch.syspath_prepend(root / "examples")
    pyplot.switch_backend("agg")
    runpy.run_path(root / "examples" / "pictures.py")["main"](tmp_path)
    pyplot.close("all")
    pages = "".join(page.read_text("utf-8") for page in root.glob("docs/**/*.md"))
    documented = re.findall(r"images/(\w+\.png)", pages)
    assert {image.name for image in tmp_path.iterdir()} == set(documented)
