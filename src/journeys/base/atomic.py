"""Files that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

DRAFT_SUFFIX = ".draft"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A hidden draft that replaces `path` once it is on disk, or is removed on failure."""
    path = Path(os.path.realpath(path))  # A link stays, and what it points to is replaced.
    draft = path.with_name(f".{path.name[:40]}.{uuid.uuid4().hex}{DRAFT_SUFFIX}")
    try:
        with draft.open("xb") as file:
            if path.exists():  # First, so that a private file's content is never open to others.
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
