"""The files of a zip or a folder that make one data set. Those read share the limit on size."""

import zipfile
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from typing import IO

from journeys.base.errors import InputError
from journeys.base.text import show_label
from journeys.io.files.compression import data_files, reading
from journeys.io.files.limits import Limits
from journeys.io.files.text import Text, decode

_CHUNK = 2**20


class Members:
    """The files that are wanted, by their names in lower case. They must lie in one folder."""

    def __init__(
        self,
        name: str,
        holder: zipfile.ZipFile | Path,
        wanted: Collection[str],
        limits: Limits,
        encoding: str | None,
    ) -> None:
        self.name, self._holder, self._limits, self._encoding = name, holder, limits, encoding
        with reading(name):
            paths = [one for one in names_in(holder) if _key(one) in wanted]
            self._paths = {_key(path): path for path in paths}
            if len(self._paths) < len(paths) or len({PurePosixPath(p).parent for p in paths}) > 1:
                shown = " and ".join(map(show_label, (min(paths), max(paths))))
                raise InputError(f"{name} holds more than one set of files, as {shown} show")
            self._sizes = {key: self._size(path) for key, path in self._paths.items()}
        packed = None
        if isinstance(holder, zipfile.ZipFile):
            packed = sum(holder.getinfo(path).compress_size for path in paths)
        limits.check_size(name, sum(self._sizes.values()), packed)

    def __contains__(self, member: str) -> bool:
        return member in self._paths

    def text(self, member: str) -> Text | None:
        """The text of a file, unless it is absent or empty."""
        if member not in self:
            return None
        name, chunks, carried = f"{self.name}, {member}", [], 0
        with reading(name), self._open(self._paths[member]) as stream:
            # A zip gives no more than the size that it states.
            while chunk := stream.read(_CHUNK):
                carried = self._limits.check_line(name, chunk, carried)
                chunks.append(chunk)
        data = b"".join(chunks)
        is_empty = len(chunks) < 2 and not data.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe")
        return None if is_empty else decode(name, data, self._encoding)

    def _size(self, path: str) -> int:
        if isinstance(self._holder, Path):
            return (self._holder / path).stat().st_size
        return self._holder.getinfo(path).file_size

    def _open(self, path: str) -> IO[bytes]:
        if isinstance(self._holder, Path):
            return (self._holder / path).open("rb")
        try:
            return self._holder.open(path)
        except RuntimeError as error:
            cause = "is encrypted, or packed in a way that is not known"
            raise InputError(f"{self.name} {cause}") from error


def names_in(holder: zipfile.ZipFile | Path) -> list[str]:
    """The paths of the files in a zip, or of those directly in a folder."""
    if isinstance(holder, Path):
        return [path.name for path in holder.iterdir() if path.is_file()]
    return data_files(holder.namelist())


def _key(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name.lower()
