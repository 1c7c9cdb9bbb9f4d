"""Reading .xlsx, .xls and .ods workbooks."""

import io
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...case import limits
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from .sheet import Look, Sheet, TableNamer, is_empty
from .workbook_survey import survey
from .xls_survey import survey_xls


def open_workbook(file: str, content: bytes, table_named: TableNamer) -> dict[str, Callable[[], Sheet]]:
    """A reader for each sheet, so that a large one is loaded only after the small ones pass."""
    try:
        is_zip = content.startswith(b"PK")
        looks = survey(file, zipfile.ZipFile(io.BytesIO(content)), table_named) if is_zip else _xls_looks(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except InputError:
        raise
    except BaseException as error:
        raise damaged(file, error) from None
    readers: dict[str, Callable[[], Sheet]] = {}
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            look = looks.get(sheet.name, Look(is_unknown=True))
            look.is_hidden = sheet.visible != SheetVisibleEnum.Visible
            readers[sheet.name] = partial(_read_sheet, file, book, sheet.name, look, table_named(sheet.name))
    return readers


def _xls_looks(content: bytes) -> dict[str, Look]:
    try:
        return survey_xls(content)
    except Exception:  # the values may still be readable, and then come with a warning
        return {}


def damaged(file: str, error: BaseException) -> BaseException:
    """Any failure of a parser means a damaged file. A panic in the Rust reader is no Exception."""
    if isinstance(error, KeyboardInterrupt | SystemExit):
        return error
    message = Text("It cannot be opened: it is damaged, or has a password. Save it again, without a password.")
    return InputError(Problem(message, file))


def _read_sheet(file: str, book: CalamineWorkbook, name: str, look: Look, table: str | None) -> Sheet:
    try:
        sheet = book.get_sheet_by_name(name)
    except BaseException as error:
        raise damaged(file, error) from None
    if sheet.end is None:
        return Sheet(name, [])
    if (sheet.end[0] + 1) * (sheet.end[1] + 1) > limits.MOST_CELLS:
        raise limits.too_many_cells(name)
    grid = sheet.to_python(skip_empty_area=False)
    for (row, column), shown in look.faulty.items():
        if row < len(grid):
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = shown
    look.merged = look.merged or sheet.merged_cell_ranges or []
    _fill_merged_cells(grid, look)
    rows = [(number, cells) for number, cells in enumerate(grid, 1) if not is_empty(cells)]
    if len(rows) > limits.most_rows(table) + limits.SPARE_ROWS:
        raise limits.too_many_rows(name, table)
    return Sheet(name, list(rows), look=look)


def _fill_merged_cells(grid: list[list[Any]], look: Look) -> None:
    """A cell merged down a column, as a tier often is, holds for each of its rows."""
    for (top, left), (bottom, _) in look.merged:
        if top < len(grid) and left < len(grid[top]):
            for row in range(top + 1, min(bottom + 1, len(grid))):
                grid[row] += [""] * (left + 1 - len(grid[row]))
                grid[row][left] = grid[top][left]
                look.formats[row, left] = look.formats.get((top, left), "")
