"""The formatting of an .xls workbook's sheets, which the reader of their values does not report."""

import io
from collections.abc import Iterator

import xlrd

from ...language.errors import InputError
from .number_formats import may_scale
from .sheet import DAY_ZERO_1904, Cell, Formatting, Reach


def scan_xls(content: bytes) -> dict[str, Formatting]:
    """Each sheet's formatting, or none if only the values can be read. Refuses sheets that reach too far."""
    formattings, reach = {}, Reach()
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
        codes = {key: number_format.format_str or "" for key, number_format in book.format_map.items()}
        formats = {at: code for at, xf in enumerate(book.xf_list) if may_scale(code := codes.get(xf.format_key, ""))}
        for name in book.sheet_names():
            sheet = book.sheet_by_name(name)
            reach.add(name, _last_filled(sheet))
            formattings[name] = _look(sheet, formats)
            formattings[name].day_zero = DAY_ZERO_1904 if book.datemode else Formatting.day_zero
            book.unload_sheet(name)
    except InputError:
        raise
    except Exception:
        return {}
    return formattings


def _last_filled(sheet: xlrd.sheet.Sheet) -> Iterator[Cell]:
    """The last filled cell of each row."""
    for row in range(sheet.nrows):
        if width := len(bytes(sheet.row_types(row)).rstrip(bytes((xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)))):
            yield row, width - 1


def _look(sheet: xlrd.sheet.Sheet, formats: dict[int, str]) -> Formatting:
    formatting = Formatting(
        hidden_rows=[range(at, at + 1) for at, row in sorted(sheet.rowinfo_map.items()) if row.hidden],
        hidden_columns=[range(at, at + 1) for at, c in sorted(sheet.colinfo_map.items()) if c.hidden or not c.width],
    )
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                formatting.faulty[row, column] = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
            elif formats and kind == xlrd.XL_CELL_NUMBER and (code := formats.get(sheet.cell_xf_index(row, column))):
                formatting.formats[row, column] = code
    return formatting
