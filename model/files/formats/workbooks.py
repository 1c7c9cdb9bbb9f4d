"""Reading .xlsx, .xls and .ods workbooks."""

import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from threading import Timer
from typing import Any

from ...case import limits
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from .sheet import Formatting, Reach, Sheet, TableNamer, is_empty
from .workbook_scan import scan
from .xls_scan import scan_xls

_ZIP, _COMPOUND_FILE = b"PK", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 120
_RAISED = 1  # the status of a Python that ended with an exception, and was not aborted

Grid = dict[int, list[Any]]  # the rows that hold something, by position


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(file: str, content: bytes, table_named: TableNamer) -> dict[str, Callable[[], Sheet]]:
    """A reader for each sheet."""
    try:
        is_zip = content.startswith(_ZIP)
        formattings = scan(file, zipfile.ZipFile(io.BytesIO(content)), table_named) if is_zip else scan_xls(content)
        try:
            grids = _grids(file, content, formattings)
        except EOFError:
            if not is_zip:
                raise
            grids = _grids(file, _repacked(content), formattings)
    except InputError:
        raise
    except Exception:
        raise damaged(file) from None
    return {
        name: cache(partial(_sheet, name, grid, formattings[name], table_named(name))) for name, grid in grids.items()
    }


def damaged(file: str) -> InputError:
    message = Text("It cannot be opened: it is damaged, or has a password. Save it again, without a password.")
    return InputError(Problem(message, file))


def _repacked(content: bytes) -> bytes:
    """The same files in a plain zip. calamine rejects some fields of a zip that other programs pass over."""
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, True, 1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name))
    return packed.getvalue()


def _grids(file: str, content: bytes, formattings: dict[str, Formatting]) -> dict[str, Grid]:
    """Each sheet's values. It completes their `formattings`, and raises EOFError if the workbook cannot be parsed."""
    grids: dict[str, Grid] = {}
    reach = Reach()
    for kind, body in _values(file, content):
        if kind == "sheet":
            name, is_hidden, corner, merged = body
            reach.add(name, [corner] if corner else [])
            formatting = formattings.setdefault(name, Formatting(is_unknown=True))
            formatting.is_hidden, formatting.merged, grids[name] = is_hidden, formatting.merged or merged, {}
        else:
            grids[name].update(body)
    return grids


def _values(file: str, content: bytes) -> Iterator[tuple[str, Any]]:
    command = [sys.executable, str(Path(__file__).with_name("workbook_values.py"))]
    pipe, room = subprocess.PIPE, limits.MOST_UNPACKED_MB * limits.MB
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin and reader.stdout
        deadline = Timer(_MOST_SECONDS, reader.kill)
        deadline.start()
        try:
            with suppress(OSError), reader.stdin:
                reader.stdin.write(content)
            while size := int.from_bytes(reader.stdout.read(8)):
                if (room := room - size) < 0:
                    raise limits.too_many_cells(file)
                if (message := pickle.loads(reader.stdout.read(size)))[0] == "end":
                    return
                yield message
            raise EOFError if reader.wait() == _RAISED else limits.too_many_cells(file)
        finally:
            deadline.cancel()
            reader.kill()


def _sheet(name: str, grid: Grid, formatting: Formatting, table: str | None) -> Sheet:
    last = max(grid, default=-1)

    def put(row: int, column: int, value: Any) -> None:
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value

    for (row, column), shown in formatting.faulty.items():
        put(row, column, shown)
    room = limits.MOST_CELLS
    # A cell merged down a column, as a tier often is, holds for each row.
    for (top, left), (bottom, _) in formatting.merged:
        if left < len(grid.get(top, ())):
            if (room := room - (min(bottom, last) - top)) < 0:
                raise limits.too_many_cells(name)
            for row in range(top + 1, min(bottom, last) + 1):
                put(row, left, grid[top][left])
                formatting.formats[row, left] = formatting.formats.get((top, left), "")
    rows = [(at + 1, cells) for at, cells in sorted(grid.items()) if not is_empty(cells)]
    if len(rows) > limits.most_rows(table) + limits.SPARE_ROWS:
        raise limits.too_many_rows(name, table)
    return Sheet(name, list(rows), formatting=formatting)
