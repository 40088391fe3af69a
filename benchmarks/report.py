"""Targets, Markdown tables, and the machine on which they were measured."""

import os
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import distributions
from pathlib import Path

from benchmarks.timing import Race

_PACKAGES = (
    "journeys",
    "numpy",
    "pyarrow",
    "scipy",
    "temporalgraphlib",
    "straph",
    "pynigiri",
    "ferrobus",
)


@dataclass(frozen=True)
class Target:
    bound: float
    unit: str = "x"
    at_most: bool = False

    def judge(self, value: float) -> list[str]:
        """The cells for the value, the target and the verdict."""
        met = value <= self.bound if self.at_most else value >= self.bound
        return [
            f"{_figure(value)}{self.unit}",
            f"{'at most' if self.at_most else 'at least'} {self.bound:g}{self.unit}",
            "met" if met else "**missed**",
        ]


@dataclass
class Table:
    title: str
    columns: Sequence[str]
    rows: list[Sequence[str]] = field(default_factory=list)
    void: bool = False

    @classmethod
    def of_races(cls, title: str, label: str, peer: str, ratio: str = "speed-up") -> "Table":
        return cls(title, [label, "journeys", peer, ratio, "target", "verdict"])

    def add_race(self, label: str, race: Race, target: Target) -> None:
        """A target with an upper bound is about our time over theirs, any other about speed-up."""
        verdict = target.judge(1 / race.speedup if target.at_most else race.speedup)
        if race.void:
            self.void = True
            verdict = ["", "", "**VOID: THE ANSWERS DIFFER**"]
        self.rows.append([label, show_seconds(race.ours), show_seconds(race.theirs), *verdict])

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.columns, *self.rows, strict=True)]
        lines = [self.columns, ["-" * width for width in widths], *self.rows]
        body = (f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
        return "\n".join([f"### {self.title}", "", *body])


def show_seconds(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{_figure(seconds / size)} {unit}"
    return f"{_figure(seconds / 1e-6)} µs"


def describe_machine() -> str:
    installed = {package.name.lower(): package.version for package in distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in _PACKAGES if name in installed)
    return (
        f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}.\n"
        f"Python {platform.python_version()}, {versions}."
    )


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.{1 if value >= 10 else 2}f}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    name = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    return name[1] if name else platform.processor()
