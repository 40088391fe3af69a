"""A file that is open for reading. Nothing large is held before it has passed the limits."""

import os
import sys
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from journeys.base.errors import InputError
from journeys.base.once import cached_property
from journeys.base.text import show_label
from journeys.io.files.compression import ZIP_SIGNATURES, is_tar, reading, unpacked, untarred
from journeys.io.files.limits import Limits
from journeys.io.files.text import Text, decode, opening_of

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_HEAD = 2**17
_CHUNK = 2**20
_HELD_UNCHECKED = 32 * 2**20


class File:
    """The content of a file, decompressed.

    Attributes:
        name: What messages call it.
        head: Its first bytes.
        path: Where it is, if the bytes there are the content itself and so can be mapped.
    """

    def __init__(
        self, name: str, raw: IO[bytes], path: Path | None, limits: Limits, encoding: str | None
    ) -> None:
        self.name, self._limits, self._encoding = name, limits, encoding
        with reading(self.name):
            self._raw_size = raw.seek(0, os.SEEK_END)
            raw.seek(0)
            self._stream = unpacked(raw, name)
            self.head = self._stream.read(_HEAD)
        self._compressed = self._stream is not raw
        self.path = None if self._compressed else path
        if is_tar(self.head):
            content = self.content()
            with reading(self.name):
                member = untarred(content, name)
            self._stream, self.head, self.path = BytesIO(member), member[:_HEAD], None

    @cached_property
    def opening(self) -> str:
        """The head as text."""
        return opening_of(self.head, self._encoding)

    def content(self, *, lines: bool = False) -> bytes:
        """All the bytes. With `lines`, the limit on the length of a line applies."""
        self._limits.check_size(self.name, self._raw_size)
        compressed = self._raw_size if self._compressed else None
        chunks, size, carried = [], 0, 0
        with reading(self.name):
            self._stream.seek(0)
            while chunk := self._stream.read(_CHUNK):
                size += len(chunk)
                self._limits.check_size(self.name, size, compressed)
                if lines:
                    carried = self._limits.check_line(self.name, chunk, carried)
                if size <= _HELD_UNCHECKED:
                    chunks.append(chunk)
            if size <= _HELD_UNCHECKED:
                return b"".join(chunks)
            chunks.clear()
            self._stream.seek(0)
            return self._stream.read(size)

    def text(self, *, lines: bool = True) -> Text:
        """All the text. JSON and XML have no `lines` to limit."""
        return decode(self.name, self.content(lines=lines), self._encoding)

    def archive(self) -> zipfile.ZipFile | None:
        """The file as a zip, if it is one that was not unpacked."""
        if self._compressed or not self.head.startswith(ZIP_SIGNATURES):
            return None
        with reading(self.name):
            try:
                return zipfile.ZipFile(self._stream)
            except NotImplementedError:
                return None

    def close(self) -> None:
        """Let go of the stream."""
        self._stream.close()


@contextmanager
def opened(source: Source, limits: Limits, encoding: str | None = None) -> Iterator[File]:
    """The file at a path, on standard input for "-", or in a stream, which stays open."""
    with ExitStack() as stack:
        path, stream = None, None
        if isinstance(source, str) and source == "-":
            name, stream = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
        elif isinstance(source, str | os.PathLike):
            name, path = show_label(os.fspath(source)), Path(source)
        else:
            name, stream = show_label(getattr(source, "name", "the stream")), source
        if path is None and not hasattr(stream, "read"):
            raise InputError(f"expected a path or an open file, not {type(stream).__name__}")
        try:
            raw: Any = stream if path is None else stack.enter_context(path.open("rb"))
            if path is None or not raw.seekable():
                copy = stack.enter_context(SpooledTemporaryFile(_HELD_UNCHECKED))
                _copy(raw, copy, name, limits)
                path, raw = None, copy
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {name}: {cause}") from error
        file = File(name, raw, path, limits, encoding)
        stack.callback(file.close)
        yield file


def _copy(stream: IO[Any], copy: IO[bytes], name: str, limits: Limits) -> None:
    """A pipe cannot be read twice, nor from its end as a zip must be."""
    while chunk := stream.read(_CHUNK):
        copy.write(chunk.encode() if isinstance(chunk, str) else chunk)
        limits.check_size(name, copy.tell())
