"""Tables as CSV and as workbooks. Text stays text: nothing is ever written as a formula or a link."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from ...language.i18n import _
from . import long_texts
from .csv_files import guard_formula
from .sheet import cell_text

_WIDEST_COLUMN = 70


def csv_bytes(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel garbles Chinese."""
    text = io.StringIO()
    rows: Iterable[Iterable[Any]] = (table.columns, *table.itertuples(index=False))
    csv.writer(text).writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell_text(cell) for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


class _Exact(float):
    """XlsxWriter would round to 16 digits, and some numbers need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Book:
    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._long_texts = long_texts.LongTexts()
        self._heading = self._book.add_format({"bold": True, "bottom": 1})
        self._text = self._book.add_format({"num_format": "@"})  # so that a typed 007 keeps its zeros
        self._prose = self._book.add_format({"text_wrap": True, "valign": "top", "align": "left"})
        self._rounded = self._book.add_format({"num_format": "#,##0.0"})

    def add_table(self, name: str, table: pd.DataFrame, *, rounded: bool = False) -> Any:
        """`rounded` changes how numbers are shown, not their values."""
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (heading, cells) in enumerate(table.items()):
            values = cells.tolist()
            style = (
                self._text
                if cells.dtype.kind not in "fi"
                else self._rounded
                if rounded and cells.dtype == float
                else None
            )
            sheet.set_column(column, column, _width([heading, *values[:200]]), style)
            self._write(sheet, 0, column, str(heading), self._heading)
            for row, value in enumerate(values, 1):
                self._write(sheet, row, column, value, style)
        return sheet

    def add_prose(self, name: str, rows: Iterable[Sequence[object]], widths: Sequence[int]) -> Any:
        """A row of one cell is a heading."""
        sheet = self._book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self._write(sheet, row, column, cell, self._heading if len(cells) == 1 else self._prose)
        return sheet

    def to_bytes(self) -> bytes:
        if pieces := self._long_texts.pieces:
            headings = ["#", _("The rest of each text that is too long for one cell.")]
            self.add_table(long_texts.SHEET, pd.DataFrame(pieces, columns=headings))
        self._book.close()
        return self._content.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: object, style: Any) -> None:
        if isinstance(value, int | float):
            if value == value:
                sheet.write_number(row, column, _Exact(value), style)
        elif value is not None and (text := self._long_texts.fitted(str(value))):
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(row, column, text, style)


def _width(cells: list[Any]) -> int:
    texts = [f"{cell:,.4f}" if isinstance(cell, float) else str(cell) for cell in cells]
    longest = max(sum(1 + (unicodedata.east_asian_width(letter) == "W") for letter in text) for text in texts)
    return min(_WIDEST_COLUMN, max(10, longest + 2))
