"""gzip, bzip2, xz, zip and tar: known by their first bytes, and written as a suffix asks."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import PurePath
from typing import IO, Any, NamedTuple

from journeys.base.errors import InputError

DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    RecursionError,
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
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_FEED_FILE = re.compile(r"(?i)(?:^|[/\\])(agency|stops|routes|trips|stop_times|calendar)\.txt$")


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn what the system and the decompressors raise into an InputError."""
    try:
        yield
    except InputError:
        raise
    except DAMAGE as error:
        cause = getattr(error, "strerror", None) or "the compressed data is cut short or damaged"
        raise InputError(f"cannot read {name}: {cause}") from error


def holds_feed(names: Iterable[str]) -> bool:
    """Whether some files are a GTFS feed. Two of its own will do, so that a lack can be named."""
    return len({found[1].lower() for found in map(_FEED_FILE.search, names) if found}) > 1


def unpacked(raw: IO[bytes], name: str) -> IO[bytes]:
    """The content of a seekable stream: `raw` itself if it is plain, a workbook or a feed."""
    start = raw.read(16)
    raw.seek(0)
    if start.startswith(ZIP_SIGNATURES):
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
        if _WORKBOOK_PARTS.intersection(names) or holds_feed(data_files(names)):
            raw.seek(0)
            return raw
        return archive.open(_chosen(names, name, "zip"))
    except RuntimeError as error:
        raise InputError(f"{name} is encrypted, or packed in a way that is not known") from error


def is_tar(head: bytes) -> bool:
    """Whether a file opens with the header of a tar archive."""
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def untarred(content: bytes, name: str) -> bytes:
    """The one file of data in a tar archive. Nothing is written to disk."""
    with tarfile.open(fileobj=BytesIO(content), mode="r:") as archive:
        files = {one.name: one for one in archive if one.isreg() and not one.issparse()}
        member = files[_chosen(list(files), name, "tar")]
    if member.offset_data + member.size > len(content):
        raise EOFError
    return content[member.offset_data : member.offset_data + member.size]


def data_files(names: Iterable[str]) -> list[str]:
    """The names in an archive, without folders and what the Finder adds."""
    return [one for one in names if not re.search(r"/$|^__MACOSX/|\.DS_Store$|(^|/)\._", one)]


def _chosen(names: list[str], name: str, kind: str) -> str:
    files = data_files(names)
    # KONECT's edge list comes with a README and with files about its nodes.
    edge_lists = [one for one in files if PurePath(one).name.startswith("out.")]
    if len(files) > 1 and len(edge_lists) == 1:
        return edge_lists[0]
    if len(files) != 1:
        raise InputError(f"{name} holds {len(files):,} files; a {kind} must hold one")
    return files[0]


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
