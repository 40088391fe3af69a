"""The command line as a whole: its commands, its messages and its exit status."""

import argparse
import io
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Sequence
from contextvars import copy_context
from importlib import import_module
from typing import NoReturn

import journeys
from journeys.base.errors import DataWarning, InputError, JourneysError, NoJourneyError
from journeys.base.sizes import show_size
from journeys.cli import commands
from journeys.cli.messages import report

_ANSWER, _NO_JOURNEY, _BAD_INPUT = 0, 1, 2
_INTERRUPTED, _BROKEN_PIPE = 130, 141  # As a shell reports SIGINT and SIGPIPE.


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return 0 for an answer, 1 for no journey or 2 for bad input."""
    # What a command sets for its own text must not outlast it.
    return copy_context().run(_status_of, sys.argv[1:] if argv is None else argv)


def _status_of(argv: Sequence[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack some letters of a label.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DataWarning)
            warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
            _run(argv)
        sys.stdout.flush()
    except NoJourneyError as error:
        report(str(error))
        return _NO_JOURNEY
    except JourneysError as error:
        report(f"error: {error}")
        return _BAD_INPUT
    except MemoryError:
        report("error: out of memory")
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Readers raise InputError, so this is the output. Python would flush it again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _BROKEN_PIPE
        report(f"error: cannot write the answer: {error}")
        return _BAD_INPUT
    return _ANSWER


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command."""
    # No abbreviations: an option added later would break the scripts that used them.
    parser = _Parser(
        prog="journeys",
        description="Time-respecting paths in networks whose links follow a schedule.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"journeys {journeys.__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _run(argv: Sequence[str]) -> None:
    try:
        args = build_parser().parse_args(_attach_negatives(argv))
    except SystemExit:  # After --help or --version.
        return
    try:
        args.run(args)
    except NoJourneyError as error:
        if (size := getattr(args, "message_size", None)) is None:
            raise
        raise NoJourneyError(
            f"{error}, among the contacts with room for {show_size(size)}"
        ) from None


def _attach_negatives(argv: Sequence[str]) -> list[str]:
    """`--start -1e3` as `--start=-1e3`, since argparse takes -1e3 and -inf for options."""
    words: list[str] = []
    for word in argv:
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-(\.?\d|inf)", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words
