"""Which column plays which role, from the headers and from `columns=`."""

import re
from collections.abc import Iterable, Sequence

from journeys.base.errors import InputError
from journeys.io.options import Columns
from journeys.times.text.units import CALENDAR_WORDS, UNIT_OF, WORDS

Roles = dict[str, int]
"""The position of the column that plays each role."""

_LABELS = ("source", "target")
REQUIRED = (*_LABELS, "start")

_HEADERS = {
    "source": "source from src u i tail sender origin node1",
    "target": "target to dst dest destination v j head receiver recipient node2",
    "start": "start t time timestamp date datetime onset begin contactstart departure "
    "depart departs dep",
    "end": "end terminus stop contactend finish until ends",
    "delay": "delay latency owlt traveltime lighttime",
    "arrival": "arrival arrive arrives arr",
}
_ROLE_OF = {header: role for role, headers in _HEADERS.items() for header in headers.split()}
_PLACE = "(node|vertex|station|stop|airport|city|port|location|place|site|user|account|address)"
_CODE = "(id|name|code|iata|icao)"
_PLANNED = "(scheduled|sched|sch|planned|expected|estimated|actual|crs|local)"
_WHEN = "(date)?(time|timestamp|at)?(utc|local)?"
_DEPARTURE = (
    rf"{_PLANNED}?(departure|departs?|departed|dep|leaves?|takeoff|pickup){_WHEN}|[aes]td"
    "|timeofdeparture"
)
# These take a role only if no other column has it, so that none can become a rival.
_LOOSE_HEADERS = {
    "source": rf"(from|origin|orig|source|src){_PLACE}?{_CODE}?|(departure|dep|start){_PLACE}"
    rf"{_CODE}?|(id|user|person|ind|individual|vertex)1|nodea|caller",
    "target": rf"(to|destination|dest|target|dst){_PLACE}?{_CODE}?|(arrival|arr|end){_PLACE}"
    rf"{_CODE}?|(id|user|person|ind|individual|vertex)2|nodeb|callee",
    "start": rf"{_DEPARTURE}|(contact|event|unix|sent){_WHEN}|ts",
    "arrival": rf"{_PLANNED}?(arrival|arrives?|arrived|arr|landing|dropoff){_WHEN}|[aes]ta"
    "|timeofarrival",
    "delay": "(flight|flying|air|block|travel|trip|journey|ride|riding|drive|driving|transit|"
    "sailing|crossing|walk|walking|run|running|traversal|propagation|transmission)"
    "(time|duration|delay)|timeofflight|onewaylighttime",
}
_NODE_SUFFIX = re.compile(r"(node|vertex|station|stop)?(id|name)?$")
_TIME_SUFFIX = re.compile(r"(date)?(time|timestamp)?(utc)?$")
_TIME_AFFIX = re.compile(
    r"^(?:t|time|date)(start|begin|end|stop)$|^(start|begin|end|stop)(?:t|ts|at)$"
)

# Without brackets, these are more likely a part of a date or of a name: `start_year`, `time_w`.
_ONLY_IN_BRACKETS = {"m", *WORDS["W"].split(), *" ".join(CALENDAR_WORDS.values()).split()}


_BARE_UNITS = {"hours", "hrs", "minutes", "mins", "seconds", "secs"}


def split_header(header: str) -> tuple[str, str | None]:
    """A header without case, spacing or suffix, and the NumPy time unit that its suffix names.

    >>> split_header("Travel Time (min)"), split_header("delay_ms"), split_header("t [UTC]")
    (('traveltime', 'm'), ('delay', 'ms'), ('t', None))
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header).lower()
    name, *bracketed = re.split(r"[(\[]", spaced, maxsplit=1)
    words = re.findall(r"[^\W_]+", name)
    if bracketed:
        return "".join(words), UNIT_OF.get(bracketed[0].strip(" .)]").removeprefix("in "))
    if len(words) > 1 and words[-1] in UNIT_OF.keys() - _ONLY_IN_BRACKETS:
        return "".join(words[:-1]), UNIT_OF[words[-1]]
    return "".join(words), UNIT_OF.get("".join(words)) if "".join(words) in _BARE_UNITS else None


def role_of(header: str) -> str | None:
    """The role that a header usually stands for.

    >>> role_of("from_vertex_id"), role_of("Arrival Time"), role_of("stop_id")
    ('source', 'arrival', None)
    """
    name = split_header(header)[0]
    if name in _ROLE_OF:
        return _ROLE_OF[name]
    if (role := _ROLE_OF.get(_NODE_SUFFIX.sub("", name))) in _LABELS:
        return role
    name = _TIME_AFFIX.sub(r"\1\2", name)
    role = _ROLE_OF.get(_TIME_SUFFIX.sub("", name)) or _ROLE_OF.get(name.removesuffix("utc"))
    return None if role in _LABELS else role


def may_be(role: str, header: str) -> bool:
    """Whether a header is a usual name for a role, or a less sure one.

    >>> may_be("arrival", "ETA"), may_be("delay", "flight_time (min)"), may_be("source", "id1")
    (True, True, True)
    """
    usual, loose = role_of(header), _LOOSE_HEADERS.get(role, "(?!)")
    return usual == role or (not usual and bool(re.fullmatch(loose, split_header(header)[0])))


def names_required(headers: Sequence[str], columns: Columns | None = None) -> bool:
    """Whether some cells could be a header with all that a graph needs, given `columns`."""
    names, columns = {header.lower() for header in headers}, columns or {}
    for role in REQUIRED:
        column = columns.get(role)
        if column is None and role in columns:  # A table of messages needs no start.
            continue
        if isinstance(column, str):
            named = column.lower() in names
        elif column is None:
            named = any(may_be(role, header) for header in set(headers))
        else:
            named = column < len(headers)
        if not named:
            return False
    return True


def is_departure(header: str) -> bool:
    """Whether a header says that something leaves, and so takes time to arrive."""
    return re.fullmatch(_DEPARTURE, split_header(header)[0]) is not None


def with_loose(roles: Roles, headers: Sequence[str], wanted: Iterable[str]) -> Roles:
    """`roles`, and each of those wanted that exactly one free column may play."""
    roles = dict(roles)
    for role in wanted:
        free = (k for k in range(len(headers)) if k not in roles.values())
        if role not in roles and len(found := [k for k in free if may_be(role, headers[k])]) == 1:
            roles[role] = found[0]
    return roles


def recognise(headers: Sequence[str], columns: Columns) -> Roles:
    """The roles that `columns` gives, and for the others the columns with a usual header."""
    roles = locate(headers, columns)
    free = {k: role_of(header) for k, header in enumerate(headers) if k not in roles.values()}
    for role in _HEADERS:
        if role in columns:
            continue
        found = [k for k, usual in free.items() if usual == role]
        # `from_id` and `from_name` are rivals, but `source` wins over `origin`.
        names = {k: split_header(headers[k])[0] for k in found}
        exact = [k for k in found if names[k] == role]
        found = exact or [k for k in found if names[k] in _ROLE_OF and role in _LABELS] or found
        if found:
            roles[role] = only(role, found, headers)
    return with_loose(roles, headers, (role for role in REQUIRED if role not in columns))


def only(role: str, found: Sequence[int], headers: Sequence[str]) -> int:
    """The one position among those found for a role."""
    if len(found) > 1:
        rivals = " and ".join(repr(headers[k]) for k in found[:2])
        raise InputError(
            f'{rivals} could each be the {role}; choose with columns={{"{role}": {found[0]}}}'
        )
    return found[0]


def locate(headers: Sequence[str], columns: Columns) -> Roles:
    """The positions that `columns` gives, by name or by number."""
    roles: Roles = {}
    for role, column in columns.items():
        if column is None:
            continue
        position = _position(headers, role, column)
        for other, taken in roles.items():
            if taken == position and {role, other} != {"start", "end"}:
                raise InputError(f"column {column!r} cannot be both the {other} and the {role}")
        roles[role] = position
    return roles


def require_roles(roles: Roles, headers: Sequence[str]) -> None:
    """Refuse a table in which a role that every graph needs has no column."""
    missing = [role for role in REQUIRED if role not in roles]
    if missing:
        example = ", ".join(f'"{role}": NAME' for role in missing)
        raise InputError(
            f"no column for the {' or '.join(missing)} among {_list(headers)}; "
            f"choose with columns={{{example}}}"
        )


def _position(headers: Sequence[str], role: str, column: str | int) -> int:
    if not isinstance(column, str):
        if not 0 <= column < len(headers):
            raise InputError(
                f"no column {column} for the {role}: positions run from 0 to {len(headers) - 1}"
            )
        return int(column)
    found = [k for k, header in enumerate(headers) if header == column]
    found = found or [k for k, header in enumerate(headers) if header.lower() == column.lower()]
    if not found:
        raise InputError(f"no column {column!r} for the {role} among {_list(headers)}")
    if len(found) > 1:
        raise InputError(f"several columns are called {column!r}; give the {role} by position")
    return found[0]


def _list(headers: Sequence[str]) -> str:
    return ", ".join(repr(header[:40]) for header in headers[:20]) + ", ..." * (len(headers) > 20)
