"""One case's tables as rows, as text and as a workbook, for a test to spoil."""

import csv
import io
import re

import openpyxl

from tests.support.cases import BAVARIA, case_of

CLEAN = case_of(BAVARIA)
NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


def grid(table):
    return list(csv.reader(io.StringIO(BAVARIA[table])))


def text(rows, delimiter=",", ending="\n"):
    written = io.StringIO()
    csv.writer(written, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return written.getvalue()


def numbers(change):
    return lambda rows: [[change(cell) if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]


def typed(table):
    return numbers(float)(grid(table))


def xlsx(sheets, merged=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for name, cells in merged:
        book[name].merge_cells(cells)
    book.save(content)
    return content.getvalue()
