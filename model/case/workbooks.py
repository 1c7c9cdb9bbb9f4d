"""Reading .xlsx, .xls and .ods workbooks."""

import io
import zipfile
from collections.abc import Callable
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum

from ..errors import InputError, Problem
from ..i18n import Text
from . import limits
from .sheet import Sheet, is_empty, table_named
from .workbook_survey import survey


def open_workbook(file: str, content: bytes) -> dict[str, Callable[[], Sheet]]:
    """A reader for each sheet, so that a large one is loaded only after the small ones pass."""
    try:
        faulty_cells = survey(file, zipfile.ZipFile(io.BytesIO(content))) if content.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except InputError:
        raise
    except BaseException as error:
        raise damaged(file, error) from None
    names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {name: partial(_read_sheet, file, book, name, faulty_cells.get(name, {})) for name in names}


def damaged(file: str, error: BaseException) -> BaseException:
    """Any failure of a parser means a damaged file. A panic in the Rust reader is no Exception."""
    if isinstance(error, KeyboardInterrupt | SystemExit):
        return error
    message = Text("It cannot be opened: it is damaged, or has a password. Save it again, without a password.")
    return InputError(Problem(message, file))


def _read_sheet(file: str, book: CalamineWorkbook, name: str, faulty_cells: dict[tuple[int, int], str]) -> Sheet:
    try:
        sheet = book.get_sheet_by_name(name)
    except BaseException as error:
        raise damaged(file, error) from None
    if sheet.end is None:
        return Sheet(name, [])
    if (sheet.end[0] + 1) * (sheet.end[1] + 1) > limits.MOST_CELLS:
        raise limits.too_many_cells(name)
    grid = sheet.to_python(skip_empty_area=False)
    for (row, column), shown in faulty_cells.items():
        if row < len(grid):
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = shown
    _fill_merged_cells(grid, sheet.merged_cell_ranges or [])
    rows = [(number, cells) for number, cells in enumerate(grid, 1) if not is_empty(cells)]
    if len(rows) > limits.most_rows(table_named(name)) + limits.SPARE_ROWS:
        raise limits.too_many_rows(name, table_named(name))
    return Sheet(name, list(rows))


def _fill_merged_cells(grid: list[list], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:  # type: ignore[type-arg]
    """A cell merged down a column, as a tier often is, holds for each of its rows."""
    for (top, left), (bottom, right) in ranges:
        if left == right and top < len(grid) and left < len(grid[top]):
            for cells in grid[top + 1 : bottom + 1]:
                cells[left] = grid[top][left]
