"""Bounds on what a file may ask of memory."""

import numbers
from dataclasses import asdict, dataclass

from journeys.base.errors import InputError, LimitError

_USUAL_SIZE = 4 * 2**30
# Real data shrinks some tens of times at most, so a bomb shows itself long before the usual size.
_USUAL_RATIO = 200
_ALWAYS_ALLOWED = 128 * 2**20


@dataclass(frozen=True)
class Limits:
    """The options of `read` with the same names."""

    max_size: int | None = None
    max_line: int = 2**20
    max_depth: int = 100

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            whole = isinstance(value, numbers.Integral) and int(value) > 0
            if not whole and (name, value) != ("max_size", None):
                raise InputError(f"{name} must be a whole number above 0, not {value!r}")

    def most_bytes(self, compressed: int | None = None) -> int:
        """How large content may be, which may have grown from `compressed` bytes."""
        if compressed is None or self.max_size is not None:
            return self.max_size or _USUAL_SIZE
        return min(_USUAL_SIZE, max(_USUAL_RATIO * compressed, _ALWAYS_ALLOWED))

    def check_size(self, name: str, size: int, compressed: int | None = None) -> None:
        """Refuse `size` bytes of content, if that is more than `most_bytes`."""
        if size > (most := self.most_bytes(compressed)):
            raise _passed(f"{name} holds more than {most:,} bytes", "max_size")

    def check_line(self, name: str, chunk: bytes, carried: int) -> int:
        """Refuse a long line. `carried` bytes of one precede `chunk`; returns those that end it."""
        start = -carried
        while True:
            window = max(start, 0), start + self.max_line + 1
            end = max(chunk.rfind(b"\n", *window), chunk.rfind(b"\r", *window))
            if end < 0:
                break
            start = end + 1
        if len(chunk) - start > self.max_line:
            raise _passed(f"{name} has a line of more than {self.max_line:,} bytes", "max_line")
        return len(chunk) - start

    def check_depth(self, name: str, depth: int) -> None:
        """Refuse JSON or XML that is nested so deeply."""
        if depth > self.max_depth:
            raise _passed(f"{name} is nested more than {self.max_depth:,} deep", "max_depth")


def _passed(fact: str, option: str) -> LimitError:
    return LimitError(f"{fact}; if that is right, raise the limit with {option}=")
