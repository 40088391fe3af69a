"""gzip, bzip2, xz and zip: known by their first bytes when read, by their suffix when written."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import IO, Any, NamedTuple

from journeys.base.errors import InputError

DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    ValueError,
    OverflowError,
)
"""What the decompressors raise."""


class _Codec(NamedTuple):
    signature: bytes
    open: Callable[[IO[bytes], Any], Any]


_CODECS = {
    # No name and no time in the header, so that equal graphs give equal files.
    ".gz": _Codec(rb"\x1f\x8b", lambda raw, mode: gzip.GzipFile("", mode, 6, raw, mtime=0)),
    ".bz2": _Codec(rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2File),
    ".xz": _Codec(rb"\xfd7zXZ\x00", lzma.LZMAFile),
}
SUFFIXES = (*_CODECS, ".zip")


def unpacked(raw: IO[bytes], name: str) -> IO[bytes]:
    """The content of a seekable stream, which is `raw` itself unless it is compressed."""
    start = raw.read(16)
    raw.seek(0)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _only_member(raw, name)
    for codec in _CODECS.values():
        if re.match(codec.signature, start):
            stream: IO[bytes] = codec.open(raw, "rb")
            return stream
    return raw


def _only_member(raw: IO[bytes], name: str) -> IO[bytes]:
    try:
        archive = zipfile.ZipFile(raw)
        names = archive.namelist()
        if "xl/workbook.xml" in names or "content.xml" in names:
            raise InputError(f"{name} is a spreadsheet; save the sheet as CSV")
        # The Finder adds files of its own.
        files = [one for one in names if not re.search(r"/$|^__MACOSX/|\.DS_Store$", one)]
        if len(files) != 1:
            raise InputError(f"{name} holds {len(files):,} files; a zip must hold one")
        return archive.open(files[0])
    except RuntimeError as error:
        raise InputError(f"{name} is encrypted, or packed in a way that is not known") from error


@contextmanager
def packed(raw: IO[bytes], path: PurePath) -> Iterator[IO[bytes]]:
    """A stream that writes to `raw`, compressed as the suffix of `path` asks."""
    suffix = path.suffix.lower()
    if suffix == ".zip":
        with (
            zipfile.ZipFile(raw, "w", zipfile.ZIP_DEFLATED) as archive,
            archive.open(path.stem, "w", force_zip64=True) as member,
        ):
            yield member
    elif suffix in _CODECS:
        with _CODECS[suffix].open(raw, "wb") as stream:
            yield stream
    else:
        yield raw
