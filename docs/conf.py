"""Sphinx's settings for the manual."""

import sys
from pathlib import Path

import journeys

sys.path.insert(0, str(Path(__file__).parent / "_sphinx"))

project = "journeys"
release = journeys.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "command_options",
]
exclude_patterns = ["_sphinx"]
templates_path = ["_sphinx/templates"]
myst_heading_anchors = 3
smartquotes = False  # It would turn the -- of a flag into a dash.

default_role = "py:obj"
autodoc_typehints = "none"  # Most name internal aliases, and the text says it better.
autosummary_filename_map = {  # Some file systems ignore case.
    f"journeys.{name}": f"journeys.{name}-class"
    for name in journeys.__all__
    if name != name.lower() and name.lower() in journeys.__all__
}
napoleon_use_ivar = True
napoleon_use_param = False

copybutton_prompt_text = r">>> |\.\.\. ?|\$ "
copybutton_prompt_is_regexp = True

html_theme = "pydata_sphinx_theme"
html_title = f"journeys {release}"
html_show_copyright = html_show_sourcelink = False
html_sidebars = {"index": [], "command": [], "performance": []}
html_static_path = ["_sphinx/static"]
html_css_files = ["site.css"]


def is_bare_field(_app, _what, _name, member, _skip, _options):
    """Leaves out a named tuple's fields, which its own text describes."""
    return str(getattr(member, "__doc__", "")).startswith("Alias for field number") or None


def setup(app):
    app.connect("autodoc-skip-member", is_bare_field)
