"""Where a sheet shows one thing and holds another: what a person sees is read, or they are told."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name, xl_range, xl_rowcol_to_cell

from ...case.findings import Findings
from ...case.schema import Kind
from ...language.i18n import Listed, Text
from ...language.units import exact
from ..formats.number_formats import Display, display_of
from ..formats.sheet import Row, Sheet, cell_text
from .units import unit_factor


class Figures(NamedTuple):
    """A column of figures."""

    heading: str
    kind: Kind
    unit: float  # the size of the heading's unit
    may_be_sum: bool = False  # a cost that is merged down rows may be theirs together


def as_seen(sheet: Sheet, rows: list[Row], figures: Mapping[int, Figures], findings: Findings) -> list[Row]:
    """The rows of data, with each figure as it is shown. `figures` are by their position in a row."""
    _warn_of_hidden(sheet, rows, findings)
    _check_merged(sheet, rows, figures, findings)
    if not sheet.formatting.formats:
        return rows
    return [_row_as_shown(sheet, row, figures, findings) for row in rows]


def _warn_of_hidden(sheet: Sheet, used: list[Row], findings: Findings) -> None:
    formatting = sheet.formatting
    if formatting.is_unknown:
        message = Text("It could not be checked for hidden cells, errors and number formats. Save it as .xlsx.")
        findings.warn(message, sheet.name)
    if formatting.is_hidden:
        findings.warn(Text("This sheet is hidden, and was used. Delete it if it should not count."), sheet.name)
    numbers = [number for number, _ in used] if formatting.hidden_rows else []
    rows = [n for span in formatting.hidden_rows for n in _between(numbers, span.start + 1, span.stop)]
    if rows:
        message = Text("Hidden rows were used: {rows}. Delete any that should not count.", rows=Listed(rows))
        findings.warn(message, sheet.name, rows[0])
    width = max((len(cells) for _, cells in sheet.rows), default=0) if formatting.hidden_columns else 0
    columns = []
    for at in (at for span in formatting.hidden_columns for at in range(span.start, min(span.stop, width))):
        texts = (cell_text(cells[at]) for _, cells in sheet.rows if at < len(cells))
        if first := next(filter(None, texts), ""):
            columns.append(f"{xl_col_to_name(at)} ({first[:60]})")
    if columns:
        message = Text(
            "Hidden columns were read: {columns}. Delete any that should not count.", columns=Listed(columns)
        )
        findings.warn(message, sheet.name)


def _between(numbers: list[int], first: int, last: int) -> list[int]:
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]


def _check_merged(sheet: Sheet, rows: list[Row], figures: Mapping[int, Figures], findings: Findings) -> None:
    """A price holds for each row that it is merged over. An amount may as well be their sum."""
    cells = dict(rows) if sheet.formatting.merged else {}
    numbers = list(cells)
    for (top, left), (bottom, right) in sheet.formatting.merged:
        covered = _between(numbers, top + 1, bottom + 1)
        if not covered or left >= len(cells[covered[0]]) or not (value := cell_text(cells[covered[0]][left])[:60]):
            continue
        column = figures.get(left)
        is_repeated = len(covered) > 1 and re.search("[1-9]", value)
        is_amount = column and column.kind in ("tonnes", "mw")
        place = xl_range(top, left, bottom, right)
        if (is_repeated and is_amount) or any(left < at <= right for at in figures):
            message = Text(
                "The cells {cells} are merged, so “{value}” could be for each of them or for all together. Unmerge "
                "them and give each its own figure.",
                cells=place,
                value=value,
            )
            findings.refuse(message, sheet.name, covered[0])
        elif is_repeated and column and column.may_be_sum:
            message = Text(
                "The cells {cells} are merged, and {value} was taken for the cost of each site. If it is their sum, "
                "split it.",
                cells=place,
                value=value,
            )
            findings.warn(message, sheet.name, covered[0])


def _row_as_shown(sheet: Sheet, row: Row, figures: Mapping[int, Figures], findings: Findings) -> Row:
    number, cells = row[0], list(row[1])
    for at, column in figures.items():
        code = sheet.formatting.formats.get((number - 1, at))
        if not (code and at < len(cells)):
            continue
        if type(held := cells[at]) not in (int, float) or not held:
            continue
        display = display_of(code, held)
        shown = Decimal(repr(held)).scaleb(-display.power)
        if unit := _unit_shown(display, column.kind, column.unit):
            cells[at] = float(shown * Decimal(repr(unit)) / Decimal(repr(column.unit)))
        else:
            message = Text(
                "Cell {cell} under “{heading}” holds {held}, but its number format shows {shown}. Set the format to "
                "General, and check the figure against the heading's unit.",
                cell=xl_rowcol_to_cell(number - 1, at),
                heading=column.heading,
                held=exact(float(held)),
                shown=exact(float(shown)) + display.label[:20],
            )
            findings.refuse(message, sheet.name, number)
    return number, cells


def _unit_shown(display: Display, kind: Kind, heading_unit: float) -> float | None:
    """What one on the screen is worth. None where the format and the heading leave it in doubt."""
    divisor = 10.0**display.power
    own_unit = _label_unit(display.label, kind)
    if own_unit is None:
        return heading_unit if divisor in (1, heading_unit) else None
    if own_unit == divisor > 1 > heading_unit:  # 4.0万 under kW
        return divisor * heading_unit
    agrees_with_held = own_unit == divisor * heading_unit
    is_one_unit = heading_unit in (1, own_unit) and divisor in (1, own_unit)
    return own_unit if agrees_with_held or is_one_unit else None


def _label_unit(label: str, kind: Kind) -> float | None:
    """A currency sign alone says nothing of size: ¥4 under 万元 is 40,000."""
    if label == "%":
        return 0.01
    if label and kind in ("tonnes", "mw", "km") and (unit := unit_factor(label, kind)):
        return unit
    scale = unit_factor(label, "money")
    return None if scale == 1 else scale
