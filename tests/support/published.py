"""Importing a table that a test has typed."""

import io

import pytest
import xlsxwriter

from model.files.importing import ImportOptions, OpenQuestion, import_table, read_published


def imported(content, file="table.csv", sheet=None, **options):
    content = content.strip("\n").encode() if isinstance(content, str) else content
    return import_table(read_published(file, content, sheet), ImportOptions(**options))


def question(content, **options):
    with pytest.raises(OpenQuestion) as asked:
        imported(content, **options)
    return asked.value


def installs(result, zone=None):
    """Cumulative MW by year, of one zone or of all."""
    table = result.case.tables["installs"]
    table = table[table["zone"] == zone] if zone else table
    return table.groupby("year")["cumulative_mw"].sum().round(6).to_dict()


def left_out(result):
    return [(rows.rows, rows.mw) for rows in result.left_out]


def told(result):
    return "\n".join(map(str, result.warnings))


def workbook(merges=(), **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merges:
                sheet.merge_range(cells, "")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()
