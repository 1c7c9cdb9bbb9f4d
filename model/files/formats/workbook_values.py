"""Run as a program: takes a workbook on standard input, and gives its sheets' values as a stream of pickles.

calamine builds each sheet as one dense grid, and a failed allocation aborts its process. So it has one of its own,
which imports nothing else of pvloop.
"""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_BYTES = 1200 * 1024 * 1024
_ROWS_AT_ONCE = 1000


def _messages(content: bytes) -> Iterator[tuple[str, Any]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            is_hidden = about.visible != SheetVisibleEnum.Visible
            yield "sheet", (about.name, is_hidden, sheet.end, sheet.merged_cell_ranges or [])
            if sheet.start and sheet.end:
                rows = enumerate(sheet.iter_rows())
                while batch := list(islice(rows, _ROWS_AT_ONCE)):
                    width = sheet.end[1] + 1
                    yield (
                        "rows",
                        [(at, [""] * (width - len(row)) + row) for at, row in batch if row.count("") < len(row)],
                    )
    yield "end", None


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))


if __name__ == "__main__":
    _limit_memory()
    for message in _messages(sys.stdin.buffer.read()):
        packed = pickle.dumps(message)
        sys.stdout.buffer.write(len(packed).to_bytes(8) + packed)
        sys.stdout.buffer.flush()
