"""A program that turns the workbook on its standard input into a pickle of one sheet's columns.

The parser holds a sheet as a dense block, and ends its process if that does not fit. Two cells in
opposite corners are enough, so it runs here, under a limit on memory. This imports nothing of ours.
"""

import pickle
import sys
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any


def limit_memory(most: int) -> None:
    """Let the process grow by so many bytes, where the system can say so."""
    with suppress(ImportError, OSError, ValueError, OverflowError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + most, held + most))


def answer(calamine: Any, content: bytes, wanted: str | int | None) -> tuple[list[str], Any]:
    """The name of the sheet to read and its columns; or the names to choose from, and None."""
    workbook = calamine.CalamineWorkbook.from_filelike(BytesIO(content))
    sheets = [
        one for one in workbook.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet
    ]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        shown = (one.name for one in sheets if one.visible == calamine.SheetVisibleEnum.Visible)
        found = [name for name in shown if workbook.get_sheet_by_name(name).height]
        if len(found) != 1:
            return found, None
    else:
        found = [name for name in names if name == wanted]
        if isinstance(wanted, str):
            found = found or [name for name in names if name.lower() == wanted.lower()]
        found = found or [name for place, name in enumerate(names) if str(place) == str(wanted)]
        if not found:
            return names, None
    rows = workbook.get_sheet_by_name(found[0]).to_python(skip_empty_area=False)
    return found[:1], list(zip(*rows, strict=True))


def main() -> None:
    """The arguments are where to find the parser, and the bytes of memory to allow."""
    sys.path.append(sys.argv[1])
    import python_calamine

    content, wanted = pickle.load(sys.stdin.buffer)
    limit_memory(int(sys.argv[2]))
    result: Any
    try:
        result = answer(python_calamine, content, wanted)
    except python_calamine.CalamineError as error:
        result = str(error)
    pickle.dump(result, sys.stdout.buffer)


if __name__ == "__main__":
    main()
