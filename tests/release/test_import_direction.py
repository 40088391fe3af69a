"""Imports run one way."""

import ast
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
    {"analysis"},
    {"plot", "io", "tclocks"},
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
