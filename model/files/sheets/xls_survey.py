"""The look of an .xls workbook's sheets, which the reader of their values does not report."""

import io

import xlrd

from .number_formats import may_scale
from .sheet import Look


def survey_xls(content: bytes) -> dict[str, Look]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    codes = {key: number_format.format_str or "" for key, number_format in book.format_map.items()}
    formats = {at: code for at, style in enumerate(book.xf_list) if may_scale(code := codes.get(style.format_key, ""))}
    return {sheet.name: _look(sheet, formats) for sheet in book.sheets()}


def _look(sheet: xlrd.sheet.Sheet, formats: dict[int, str]) -> Look:
    look = Look(
        hidden_rows=[range(at, at + 1) for at, row in sorted(sheet.rowinfo_map.items()) if row.hidden],
        hidden_columns=[range(at, at + 1) for at, c in sorted(sheet.colinfo_map.items()) if c.hidden or not c.width],
    )
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                look.faulty[row, column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
            elif formats and kind == xlrd.XL_CELL_NUMBER and (code := formats.get(sheet.cell_xf_index(row, column))):
                look.formats[row, column] = code
    return look
