"""Bytes in any usual encoding as the one kind of text that the readers see."""

import codecs
import re
from dataclasses import dataclass, replace

import numpy as np

from journeys.base.errors import InputError, warn

# UTF-32's little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding=["']([\w.-]+)["']""")
# Western words have few accents in a row, and Windows-1252 leaves five bytes unused.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_FENCE = re.compile(rb"```\w*\n")


@dataclass(frozen=True)
class Text:
    """Valid UTF-8 with no byte-order mark, in which every line ends with "\\n" alone."""

    name: str
    data: bytes
    noun: str = "line"
    """What the user would call a line."""

    def place(self, offset: int) -> str:
        """The line that holds a byte, as a message names it."""
        return f"{self.noun} {self.line_at(offset)}"

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error about this file, or about a line of it."""
        return InputError(f"{self.name}{f', {self.noun} {line}' if line else ''}: {cause}")

    def line_at(self, offset: int) -> int:
        """The number of the line that holds a byte."""
        return self.data.count(b"\n", 0, offset) + 1

    def with_data(self, data: bytes) -> "Text":
        """The same file after a change that keeps every line in its place."""
        return replace(self, data=data)


def is_encoding(name: object) -> bool:
    """Whether Python knows a text encoding by this name."""
    try:
        return isinstance(name, str) and "a".encode(name).decode(name) == "a"
    except (LookupError, ValueError):
        return False


def opening_of(head: bytes, encoding: str | None) -> str:
    """The first bytes of a file as text that is good enough to recognise a format by."""
    data = head.decode(encoding or _marked_encoding(head) or "utf-8", "ignore").encode(
        errors="ignore"
    )
    return _tidied(data).decode()


def decode(name: str, data: bytes, encoding: str | None) -> Text:
    """The text of a file, in the encoding given, or else the one that its bytes show."""
    encoding = encoding or _marked_encoding(data)
    if encoding or not data.isascii():
        data = _as_utf8(name, data, encoding)
    text = Text(name, _tidied(data))
    if b"\0" in text.data:
        raise text.error(
            "a NUL character shows that this is not text", text.line_at(text.data.index(0))
        )
    if text.data.isspace():
        raise text.error("the file is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}|(\0[^\0]){4}", data):
        return "utf-16-le" if data[0] else "utf-16-be"
    declared = _DECLARED.match(data)
    return declared[1].decode() if declared and is_encoding(declared[1].decode()) else None


def _as_utf8(name: str, data: bytes, encoding: str | None) -> bytes:
    try:
        return data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding or "utf-8", "ignore")
    line = len(re.findall(r"\r\n?|\n", before)) + 1
    if encoding:
        fault = f"this is not {encoding} text; name the right one with encoding="
    elif b"\0" in data:
        raise InputError(f"{name}: the file is binary, and in no format that can be read")
    elif not data.decode(errors="ignore").isascii() or _NOT_WESTERN.search(data):
        fault = "the file is neither all UTF-8 nor all Windows-1252; mend it, or name its "
        fault += 'encoding, as with encoding="gbk"'
    else:
        warn(
            f"{name}, line {line}: this is not UTF-8, so the file was read as Windows-1252; "
            'encoding="cp1252", or another name, settles it'
        )
        return data.decode("cp1252").encode()
    raise InputError(f"{name}, line {line}: {fault}")


def _tidied(data: bytes) -> bytes:
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = _with_line_feeds(data)
    if fence := _FENCE.match(data):  # As pasted from Markdown.
        data = data[fence.end() - 1 :].rstrip().removesuffix(b"```")
    return data if data.endswith(b"\n") else data + b"\n"


def _with_line_feeds(data: bytes) -> bytes:
    codes = np.frombuffer(data, np.uint8)
    returns = np.flatnonzero(codes == ord("\r"))
    if (codes.take(returns + 1, mode="clip") == ord("\n")).all():
        return data.replace(b"\r", b"")  # Python finds one byte far sooner than two.
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
