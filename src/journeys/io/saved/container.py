"""The outer layer of a saved graph: a checked, memory-mapped file of named arrays.

docs/formats.md describes the bytes.
"""

import json
import math
import mmap
import os
import struct
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from journeys._core.base.checksum import crc32
from journeys.base.errors import InputError

SIGNATURE = b"\x89JOURNEY"
VERSION = 3

Arrays = Mapping[str, NDArray[Any]]

# The signature, the version, the checksum of all that follows, and the sizes of header and file.
_PREAMBLE = struct.Struct("<8sIIQQ")
_ALIGNMENT = 64
_TYPES = ("|u1", "<i4", "<i8", "<f8")


def write_container(
    file: IO[bytes], header: Mapping[str, Any], arrays: Arrays, version: int = VERSION
) -> None:
    """Write a whole file. An array that is given under two names is stored once."""
    stored: dict[int, tuple[int, NDArray[Any]]] = {}
    table, size = {}, 0
    for name, array in arrays.items():
        if id(array) not in stored:
            stored[id(array)] = size, np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            size += _padded(array.nbytes)
        offset, data = stored[id(array)]
        table[name] = {"type": data.dtype.str, "shape": data.shape, "offset": offset}
    text = json.dumps({**header, "arrays": table}, allow_nan=False).encode()
    text = text.ljust(_padded(_PREAMBLE.size + len(text)) - _PREAMBLE.size)

    def blocks() -> Iterator[Any]:
        yield text
        for _, data in stored.values():
            yield data.reshape(-1).view(np.uint8).data
            yield bytes(-data.nbytes % _ALIGNMENT)

    checksum = 0
    for block in blocks():
        checksum = zlib.crc32(block, checksum)
    total = _PREAMBLE.size + len(text) + size
    file.write(_PREAMBLE.pack(SIGNATURE, version, checksum, len(text), total))
    file.writelines(blocks())


def map_file(path: Path) -> mmap.mmap | bytes:
    """The bytes of a file, which processes share."""
    with path.open("rb") as file:
        if os.fstat(file.fileno()).st_size == 0:  # Empty, or a pipe.
            return file.read()
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


class Container:
    """A file that is whole and unaltered. What its header and arrays say is still unchecked."""

    def __init__(self, data: mmap.mmap | bytes) -> None:
        if data[: len(SIGNATURE)] != SIGNATURE:
            raise InputError("it is not a saved graph; `read` opens other formats")
        if len(data) < _PREAMBLE.size:
            raise InputError(f"it is cut short, at {len(data)} bytes")
        _, version, checksum, header_size, size = _PREAMBLE.unpack_from(data)
        if version > VERSION:
            raise InputError(
                f"it has format version {version}, and this release reads up to {VERSION}; "
                "upgrade journeys"
            )
        if size != len(data):
            fault = "it is cut short" if len(data) < size else "something was appended to it"
            raise InputError(f"{fault}: it has {len(data):,} bytes instead of {size:,}")
        content = memoryview(data)[_PREAMBLE.size :]
        if not version or crc32(content) != checksum:
            raise InputError("it was altered or damaged: its checksum does not match")
        require(header_size <= len(content), "header")
        self.header: dict[str, Any] = parse_json(content[:header_size], dict, "header")
        self._table = field(self.header, "arrays", dict)
        self._body = content[header_size:]
        self._arrays: dict[object, NDArray[Any]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def array(self, name: str, dtype: DTypeLike, *shape: int | None) -> NDArray[Any]:
        """A read-only array, which must have this type and shape. None allows any length."""
        entry = field(self._table, name, dict)
        kind, sizes = field(entry, "type", str), field(entry, "shape", list)
        offset = field(entry, "offset", int)
        require(kind in _TYPES and np.dtype(kind) == np.dtype(dtype).newbyteorder("<"), name)
        require(len(sizes) == len(shape) and offset >= 0 and offset % _ALIGNMENT == 0, name)
        for size, wanted in zip(sizes, shape, strict=True):
            require(type(size) is int and 0 <= size < 2**40 and wanted in (None, size), name)
        count = math.prod(sizes)
        require(offset + count * np.dtype(kind).itemsize <= len(self._body), name)
        key = kind, offset, *sizes
        if key not in self._arrays:
            stored = np.frombuffer(self._body, kind, count, offset).reshape(sizes)
            self._arrays[key] = np.require(stored, dtype, "A")
        return self._arrays[key]


def parse_json(data: Any, kind: type, name: str) -> Any:
    """JSON whose top level has this type."""
    try:
        value = json.loads(bytes(data))
    except (ValueError, RecursionError):
        value = None
    require(type(value) is kind, name)
    return value


def field(record: Mapping[str, Any], name: str, *kinds: type | None) -> Any:
    """An entry of a JSON object, which must have one of these types. None allows null."""
    value = record.get(name)
    require(type(value) in kinds or (value is None and None in kinds), name)
    return value


def require(holds: object, name: str) -> None:
    """Refuse a file in which something that `save` guarantees does not hold."""
    if not holds:
        raise InputError(f"it was not written by `save`, or was altered: its {name!r} is invalid")


def within(values: NDArray[Any], least: int, most: int) -> bool:
    """Whether all values lie in a range."""
    if least == 0 and most >= 0:  # Unsigned, the negative ones are the largest: one pass will do.
        largest = values.view(f"u{values.itemsize}").max(initial=0)
        return int(largest) <= min(most, np.iinfo(values.dtype).max)
    return not values.size or bool(least <= values.min() and values.max() <= most)


def _padded(size: int) -> int:
    return size + -size % _ALIGNMENT
