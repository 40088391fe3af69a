"""Programs written against a release keep working.

surface.txt has a line for each public thing: its name, and then facts about it. Run this file to
add what is new. It never takes a fact away.
"""

import argparse
import dis
import inspect
from pathlib import Path
from typing import get_args

import journeys as jn
from journeys.cli.program import build_parser

PINNED = Path(__file__).with_name("surface.txt")
KNOWN_BASES = {"JourneysError", "ValueError", "KeyError", "UserWarning", "Mapping", "tuple"}


def parameters(function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        name = parameter.name
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            yield "**" if parameter.kind is parameter.VAR_KEYWORD else "*"
            for options in get_args(parameter.annotation):  # Unpack[a TypedDict]
                yield from (f"**{option}" for option in options.__annotations__)
            continue
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{position}:{name}"
        yield (
            f"{name}!" if parameter.default is parameter.empty else f"{name}={parameter.default!r}"
        )


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("journeys")


def class_surface(name, cls):
    members = set()
    for base in filter(is_ours, cls.__mro__):
        members |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(init := vars(base).get("__init__")):
            steps = dis.get_instructions(init)
            members |= {step.argval for step in steps if step.opname == "STORE_ATTR"}
    members = sorted(member for member in members if not member.startswith("_"))
    bases = [f"is:{base.__name__}" for base in cls.__mro__[1:] if base.__name__ in KNOWN_BASES]
    yield name, [*(f".{member}" for member in members), *bases]
    # Users make only these themselves.
    if cls in (jn.EvolvingGraph, jn.TimeDependentGraph, jn.Journey, jn.Leg):
        yield f"{name}()", parameters(cls)
    for member in members:
        method = getattr(cls, member, None)
        if (inspect.isfunction(method) or inspect.ismethod(method)) and is_ours(method):
            yield f"{name}.{member}()", parameters(method)


def module_surface(prefix, module, names):
    for name in names:
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from module_surface(f"{name}.", thing, thing.__all__)
        elif inspect.isclass(thing):
            yield from class_surface(prefix + name, thing)
        else:
            yield f"{prefix}{name}()", parameters(thing)


def command_surface():
    actions = build_parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        facts = []
        for action in command._actions:
            for flag in action.option_strings or [action.metavar]:
                facts.append(flag + "=" * (action.nargs != 0) + "!" * action.required)
                facts += [f"{flag}={choice}" for choice in action.choices or ()]
        yield f"command:{name}", facts


def surface():
    found = [*module_surface("", jn, [*jn.__all__, "orbits", "plot"]), *command_surface()]
    return {name: [fact.replace(" ", "") for fact in facts] for name, facts in found}


def pinned():
    return {name: facts for name, *facts in map(str.split, PINNED.read_text("utf-8").splitlines())}


def breaks(old, new):
    """What is gone, and what is newly required."""
    found = sorted(old.keys() - new.keys())
    for name in old.keys() & new.keys():
        before, after = set(old[name]), set(new[name])
        required = {fact for fact in after - before if fact.endswith("!")}
        found += [f"{name} {fact}" for fact in sorted((before - after) | required)]
    return found


def test_nothing_pinned_is_broken():
    assert breaks(pinned(), surface()) == []


def test_everything_public_is_pinned():
    assert breaks(surface(), pinned()) == [], f"pin it with: python {Path(__file__).name}"


def test_a_changed_signature_is_a_break_and_a_new_option_is_not():
    def changes(function):
        return breaks({"f": list(parameters(lambda a, b=1: 0))}, {"f": list(parameters(function))})

    assert changes(lambda a, b=1, *, c=2: 0) == []
    assert changes(lambda a, b=2: 0) == ["f b=1"]
    assert changes(lambda a, *, b=1: 0) == ["f 1:b"]
    assert changes(lambda a, b=1, *, c: 0) == ["f c!"]


if __name__ == "__main__":
    old = pinned()
    lines = {name: dict.fromkeys([*old.get(name, []), *facts]) for name, facts in surface().items()}
    lines = sorted((old | lines).items())
    PINNED.write_text("".join(" ".join([name, *facts]) + "\n" for name, facts in lines), "utf-8")
