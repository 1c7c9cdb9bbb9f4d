"""A grid of cells as it came from a file, before anything is made of it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from ...case import limits
from ...case.schema import TABLES, TIER_BY_SPELLING, plain, spellings
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from ...language.units import exact

ROWS_ABOVE_HEADER = 30
DAY_ZERO_1904 = date(1904, 1, 1)  # of workbooks from old Macs

Row = tuple[int, Sequence[Any]]  # the number that the user sees, and the cells
_TABLE_BY_SPELLING = {s: t.name for t in TABLES.values() for s in spellings(f"{t.name},{t.also}")}


TableNamer = Callable[[str], str | None]  # the table, and so the limit on rows, that a sheet's name points to
Cell = tuple[int, int]  # row and column, from 0


@dataclass
class Formatting:
    """How a workbook shows a sheet, where its values do not tell. Rows and columns count from 0."""

    is_hidden: bool = False
    is_unknown: bool = False  # the values could be read, but not the formatting
    day_zero: date = date(1899, 12, 30)  # from which it counts dates
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)  # the first and last cell of each
    faulty: dict[Cell, str] = field(default_factory=dict)  # an error, or a formula with no result
    formats: dict[Cell, str] = field(default_factory=dict)  # only those that may scale a number


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]  # empty rows are left out
    dot_is_decimal: bool = True  # unless the cells show otherwise; False where the file hints at commas
    is_ours: bool = False  # made from a checked table, so its first row is its header
    formatting: Formatting = field(default_factory=Formatting)


def cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, date):
        return cell.isoformat()
    return exact(cell) if isinstance(cell, float) else str(cell)


def is_empty(cells: Iterable[Any]) -> bool:
    return not any(cell_text(cell) for cell in cells)


def table_named(name: str) -> str | None:
    """The table that a sheet's or a file's name points to: Zones, 客户区, "2 - sites (1)" ..."""
    if tier_named(name):
        return "sites"
    if whole := _TABLE_BY_SPELLING.get(plain(re.sub(r"\d", "", name))):
        return whole
    if re.search("距离|distance", name.casefold()):
        return "lanes"
    words = {plain(word) for word in re.split(r"[\W_\d]+", name)}
    found = words & TABLES.keys()
    return found.pop() if len(found) == 1 else None


def tier_named(name: str) -> str | None:
    return TIER_BY_SPELLING.get(plain(name))


def too_far(sheet: str, cell: Cell) -> InputError:
    message = Text(
        "It reaches as far as cell {cell}, which is too many cells to read. Delete that cell and any others far from "
        "the table, or their whole rows and columns.",
        cell=xl_rowcol_to_cell(*cell),
    )
    return InputError(Problem(message, sheet))


@dataclass
class Reach:
    """How far the filled cells of a workbook's sheets lie. Sheets that reach too far are refused."""

    corners: dict[str, Cell] = field(default_factory=dict)
    farthest: dict[str, Cell] = field(default_factory=dict)

    def add(self, sheet: str, cells: Iterable[Cell]) -> None:
        for row, column in cells:
            corner, far = self.corners.get(sheet, (0, 0)), self.farthest.get(sheet, (0, 0))
            self.corners[sheet] = max(row, corner[0]), max(column, corner[1])
            # Tables are long rather than wide, so a cell far to the right is the likelier stray.
            self.farthest[sheet] = max(far, (row, column), key=lambda cell: cell[0] + 1000 * cell[1])
        spans = {name: (row + 1) * (column + 1) for name, (row, column) in self.corners.items()}
        if max(spans.values(), default=0) > limits.MOST_CELLS or sum(spans.values()) > limits.MOST_FILE_CELLS:
            widest = max(spans, key=lambda name: spans[name])
            raise too_far(widest, self.farthest[widest])
