"""Writes the options of every command from its parser, where a page has the placeholder."""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from sphinx.application import Sphinx

from journeys.cli.program import build_parser

PLACEHOLDER = "<!-- The built manual has every command and option here, as `--help` gives them. -->"
_UNGROUPED = ("positional arguments", "options")

Row = tuple[str, str]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _fill)
    return {"parallel_read_safe": True}


def _fill(_app: Sphinx, _page: str, source: list[str]) -> None:
    if PLACEHOLDER in source[0]:
        source[0] = source[0].replace(PLACEHOLDER, options_text())


def options_text() -> str:
    """A section for each command, and one for each group of options that several share."""
    [choices] = (action.choices for action in build_parser()._actions if action.choices)
    commands: dict[str, argparse.ArgumentParser] = dict(choices)
    groups = {name: _groups(parser) for name, parser in commands.items()}
    shared = _shared(groups.values())
    parts = ["## Commands"]
    for name, parser in commands.items():
        own = [
            row
            for title, rows in groups[name].items()
            for row in rows
            if row not in shared.get(title, ())
        ]
        parts += [f"### journeys {name}", _escaped(parser.description), _table(own)]
        if links := [_link(title) for title in groups[name] if title in shared]:
            parts.append(f"It also takes the options for {', '.join(links)}.")
    parts.append("## Shared options")
    for title, rows in shared.items():
        parts += [f"### {title[0].upper()}{title[1:]}", _table(rows)]
    return "\n\n".join(parts)


def _groups(parser: argparse.ArgumentParser) -> dict[str, list[Row]]:
    return {
        group.title: [_row(action) for action in group._group_actions if action.dest != "help"]
        for group in parser._action_groups
    }


def _shared(commands: Iterable[dict[str, list[Row]]]) -> dict[str, list[Row]]:
    uses = Counter((title, row) for each in commands for title in each for row in each[title])
    shared = defaultdict(list)
    for (title, row), count in uses.items():
        if count > 1 and title not in _UNGROUPED:
            shared[title].append(row)
    return shared


def _row(action: argparse.Action) -> Row:
    flags, text = ", ".join(action.option_strings), _escaped(action.help)
    if action.choices and not action.metavar:
        text += f". One of {', '.join(f'`{choice}`' for choice in action.choices)}"
    value = "" if action.nargs == 0 else action.metavar or "NAME"
    if action.nargs == "?":
        value = f"[{value}]"
    if action.required and flags:
        text += " (required)"
    return f"`{f'{flags} {value}'.strip()}`", text


def _escaped(text: str) -> str:
    return re.sub(r"([|*_<\[])", r"\\\1", text)


def _link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(' ', '-')})"


def _table(rows: list[Row]) -> str:
    return "\n".join(f"| {a} | {b} |" for a, b in [("Argument", "Meaning"), ("---", "---"), *rows])
