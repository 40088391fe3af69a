"""pydtnsim's contact graph routing, in a process of its own, since it needs an old networkx.

For a pair, only its search for the one best route is timed, which is the least that its routers do.
Its route list is stopped once it has as many routes as were asked for.
"""

import json
import subprocess
import sys
import venv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ENVIRONMENT = Path(__file__).parents[2] / "build" / "pydtnsim"
_REQUIREMENTS = ("pydtnsim==0.1.1",)


class Router:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process

    def ask(self, question: Any) -> Any:
        print(json.dumps(question), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def arrivals(self, pairs: Sequence[tuple[int, int, int]]) -> tuple[list[float], float]:
        """For rows (source, target, start), the arrivals and the seconds that all of them took."""
        arrivals, seconds = self.ask([pairs, None])
        return arrivals, seconds

    def listed(self, pairs: Sequence[tuple[int, int, int]], most: int) -> tuple[list[int], float]:
        """Likewise, how many routes each list has, up to `most`."""
        counts, seconds = self.ask([pairs, most])
        return counts, seconds


@contextmanager
def router(contacts: Sequence[tuple[int, int, int, int]]) -> Iterator[Router]:
    """For directed contacts without delay, which hold from their start until before their end."""
    # -P keeps this folder off the path, where this file would hide the library.
    command = [_python(), "-P", __file__]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        ready = Router(process)
        ready.ask(contacts)
        yield ready


def _python() -> Path:
    python = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    stamp = ENVIRONMENT / "installed"
    if not stamp.exists():
        venv.create(ENVIRONMENT, clear=True, with_pip=True)
        install = [python, "-m", "pip", "install", "--quiet", *_REQUIREMENTS]
        subprocess.run(install, check=True, stdout=sys.stderr)
        stamp.touch()
    return python


def _serve() -> None:
    import gc
    from math import inf
    from time import perf_counter

    from pydtnsim import ContactGraph, ContactIdentifier, ContactPlan
    from pydtnsim.routing import cgr_basic, dijkstra
    from pydtnsim.routing.cgr_utils import cgr_neighbor_function
    from pydtnsim.routing.dijkstra import get_best_route

    def terminal(node: int) -> Any:
        return ContactIdentifier(str(node), str(node), 0, inf, inf, 0)

    def best(source: int, target: int, start: int) -> float:
        ends = terminal(source), terminal(target)
        return get_best_route(*ends, graph, cgr_neighbor_function, start, hashes=graph.hashes)[1]

    def listed(source: int, target: int, start: int, most: int) -> int:
        searches = iter([get_best_route] * most)
        dijkstra.get_best_route = lambda *given, **named: next(searches, no_route)(*given, **named)
        return len(cgr_basic.load_route_list(graph, str(source), str(target), start))

    def no_route(*_: Any, **__: Any) -> tuple[None, None]:
        return None, None

    plan = ContactPlan(1, 0)
    for source, target, start, end in json.loads(input()):
        plan.add_contact(str(source), str(target), start, end, bidirectional=False)
    graph = ContactGraph(plan)
    print("null", flush=True)
    gc.disable()
    for line in sys.stdin:
        pairs, most = json.loads(line)
        begun = perf_counter()
        answers = [listed(*pair, most) if most else best(*pair) for pair in pairs]
        print(json.dumps([answers, perf_counter() - begun]), flush=True)


if __name__ == "__main__":
    _serve()
