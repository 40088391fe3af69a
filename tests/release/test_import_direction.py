"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import journeys

PACKAGE = Path(journeys.__file__).parent
# A package may import itself and those before it. Two in one set do not know each other.
LAYERS = [
    {"_core"},
    {"base"},
    {"times"},
    {"model"},
    {"search", "generators"},
    {"batch", "profile"},
    {"analysis", "traffic"},
    {"plot", "io", "tclocks"},
    {"orbits"},
    {"cli"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported_packages(source):
    """The packages that a module imports, at any depth. The top one counts as "journeys"."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for top, *rest in (name.split(".") for name in names):
            if top == "journeys":
                yield rest[0] if rest and rest[0] in HEIGHT else top


def wrong_way(package, source):
    height = {**HEIGHT, "journeys": HEIGHT["cli"] - 0.5}
    return {name for name in imported_packages(source) if height[name] >= height[package]} - {
        package
    }


def test_every_package_has_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(HEIGHT)


def test_no_module_imports_from_above_or_beside_it():
    faults = {
        path: wrong_way(path.relative_to(PACKAGE).parts[0], path.read_text("utf-8"))
        for path in PACKAGE.glob("*/**/*.py")
    }
    assert len(faults) > len(HEIGHT)
    assert {path: names for path, names in faults.items() if names} == {}


def test_the_check_sees_every_spelling():
    source = (
        "import journeys.cli\nfrom journeys import io, foremost\n"
        "def late():\n    from journeys.batch.pairs import routes\n"
        "from journeys.model.evolving.graph import EvolvingGraph"
    )
    assert wrong_way("profile", source) == {"cli", "io", "journeys", "batch"}


def imported_modules(tree):
    """Those that a module needs when it runs, in functions too."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            yield from imported_modules(node)


def test_no_modules_import_each_other_in_a_circle():
    needs = {}
    for path in PACKAGE.glob("**/[!_]*.py"):
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        needs[name] = set(imported_modules(ast.parse(path.read_text("utf-8"))))
    assert "journeys.batch.run.cluster" in needs["journeys.batch.run.engine"]
    TopologicalSorter(needs).prepare()
