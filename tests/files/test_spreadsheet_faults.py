"""What a person sees in a workbook is what is read, or they are told, alike in .xlsx, .xls and .ods."""

import io
import re
import zipfile
from dataclasses import dataclass, field

import openpyxl
import pytest
import xlwt
from openpyxl.utils import get_column_letter, range_boundaries

from model import InputError, load_case
from model.files.formats.number_formats import Display, display_of
from model.files.template import template_case
from model.files.writing import case_workbook
from tests.support.cases import BAVARIA, case_of, uploaded
from tests.support.paths import FAULTS
from tests.support.sheets import CLEAN, grid, text, typed

ERROR = "#DIV/0!"
WAN, THOUSANDS, WAN_LABEL, PERCENT = '0"."0,"万"', "#,##0,", '0"万"', "0%"
ODS_FORMATS = {
    WAN: '<number:number number:display-factor="1000"><number:embedded-text number:position="1">.'
    "</number:embedded-text></number:number><number:text>万</number:text>",
    THOUSANDS: '<number:number number:grouping="true" number:display-factor="1000"/>',
    WAN_LABEL: "<number:number/><number:text>万</number:text>",
    PERCENT: "<number:number/><number:text>%</number:text>",
}


@dataclass
class Drawn:
    """One sheet. Rows and columns count from 0."""

    rows: list
    merged: str = ""
    formats: dict = field(default_factory=dict)  # by column
    hidden_row: int | None = None
    hidden_column: int | None = None
    is_hidden: bool = False

    @property
    def corners(self):
        left, top, right, bottom = (n - 1 for n in range_boundaries(self.merged))
        return top, bottom, left, right

    def cells(self):
        top, bottom, left, right = self.corners if self.merged else (-1,) * 4
        for r, row in enumerate(self.rows):
            for c, cell in enumerate(row):
                is_covered = top <= r <= bottom and left <= c <= right and (r, c) != (top, left)
                yield r, c, None if is_covered else cell


def xlsx(drawn):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, d in drawn.items():
        sheet = book.create_sheet(name)
        for r, c, cell in d.cells():
            sheet.cell(r + 1, c + 1, cell).number_format = d.formats.get(c, "General")
        if d.merged:
            sheet.merge_cells(d.merged)
        if d.hidden_row:
            sheet.row_dimensions[d.hidden_row + 1].hidden = True
        if d.hidden_column:
            sheet.column_dimensions[get_column_letter(d.hidden_column + 1)].hidden = True
        sheet.sheet_state = "hidden" if d.is_hidden else "visible"
    book.save(content)
    return content.getvalue()


def xls(drawn):
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, d in drawn.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, c, cell in d.cells():
            if cell == ERROR:
                sheet.row(r).set_cell_error(c, ERROR)
            else:
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str=d.formats.get(c, "General")))
        if d.merged:
            sheet.merge(*d.corners)
        if d.hidden_row:
            sheet.row(d.hidden_row).hidden = True
        if d.hidden_column:
            sheet.col(d.hidden_column).hidden = True
        sheet.visibility = int(d.is_hidden)
    book.save(content)
    return content.getvalue()


def ods_cell(d, r, c, cell):
    if cell is None:
        return "<table:covered-table-cell/>"
    kind = f'"float" office:value="{cell}"' if isinstance(cell, float) else '"string"'
    if cell == ERROR:
        kind += ' table:formula="of:=1/0" office:string-value="" calcext:value-type="error"'
    if d.merged and (r, c) == d.corners[::2]:
        kind += f' table:number-rows-spanned="{d.corners[1] - r + 1}"'
        kind += f' table:number-columns-spanned="{d.corners[3] - c + 1}"'
    return f"<table:table-cell office:value-type={kind}><text:p>{cell}</text:p></table:table-cell>"


def ods(drawn):
    """As LibreOffice writes it, with a column's format on the column."""
    collapsed = ' table:visibility="collapse"'
    styles = '<style:style style:name="off" style:family="table"><style:table-properties table:display="false"/>'
    styles += "</style:style>"
    for at, (code, parts) in enumerate(ODS_FORMATS.items()):
        tag = "number:percentage-style" if code == PERCENT else "number:number-style"
        styles += f'<{tag} style:name="N{at}">{parts}</{tag}>'
        styles += f'<style:style style:name="ce{at}" style:family="table-cell" style:data-style-name="N{at}"/>'
    body = ""
    for name, d in drawn.items():
        body += f'<table:table table:name="{name}" table:style-name="{"off" if d.is_hidden else "on"}">'
        for c in range(len(d.rows[0])):
            style = f"ce{list(ODS_FORMATS).index(d.formats[c])}" if c in d.formats else "Default"
            body += f'<table:table-column table:default-cell-style-name="{style}"{collapsed * (c == d.hidden_column)}/>'
        for r in range(len(d.rows)):
            cells = "".join(ods_cell(d, *cell) for cell in d.cells() if cell[0] == r)
            body += f"<table:table-row{collapsed * (r == d.hidden_row)}>{cells}</table:table-row>"
        body += "</table:table>"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content><office:automatic-styles>{styles}</office:automatic-styles><office:body>"
            f"<office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


@pytest.fixture(params=[xlsx, xls, ods])
def opened(request):
    def open_with(table, cells=(), **look):
        drawn = {name: Drawn(typed(name), **(look if name == table else {})) for name in BAVARIA}
        for (row, column), value in dict(cells).items():
            drawn[table].rows[row][column] = value
        return uploaded({f"case.{request.param.__name__}": request.param(drawn)})

    return open_with


def told(case):
    return [str(warning) for warning in case.warnings if warning not in CLEAN.warnings]


@pytest.mark.parametrize(
    ("table", "cells"), [("zones", "E2:E3"), ("zones", "E2:F3"), ("sites", "I2:I3"), ("sites", "H3:I3")]
)
def test_a_merged_amount_is_refused(opened, table, cells):
    with pytest.raises(InputError, match=f"{cells} are merged"):
        opened(table, merged=cells)


def test_a_merged_tier_or_price_fills_down(opened):
    assert opened("sites", merged="B2:B3") == CLEAN
    case = opened("sites", merged="G2:G3")
    assert (list(case.sites["unit_cost"][:3]), told(case)) == ([12.5, 12.5, 55], [])
    case = opened("sites", merged="F2:F3")
    assert list(case.sites["fixed_cost"][:2]) == [1250000, 1250000]
    assert "F2:F3" in told(case)[0]


@pytest.mark.parametrize(
    ("heading", "code", "cost"),
    [
        ("fixed_cost (万元)", WAN, 1250000),
        ("fixed_cost", WAN, 1250000),
        ("fixed_cost (千元)", THOUSANDS, 1250000),
        ("fixed_cost", WAN_LABEL, 1250000e4),
        ("fixed_cost (万元)", WAN_LABEL, 1250000e4),
    ],
)
def test_a_scaled_figure_is_read_as_shown(opened, heading, code, cost):
    assert opened("sites", {(0, 5): heading}, formats={5: code}).sites["fixed_cost"][0] == cost


@pytest.mark.parametrize(
    ("heading", "code"), [("fixed_cost", THOUSANDS), ("fixed_cost (万元)", THOUSANDS), ("fixed_cost (亿元)", WAN)]
)
def test_a_scale_in_doubt_is_refused(opened, heading, code):
    with pytest.raises(InputError, match=r"F2 .* holds 1250000, but its number format shows 125"):
        opened("sites", {(0, 5): heading}, formats={5: code})


@pytest.mark.parametrize("heading", ["distributed_share", "distributed_share (%)"])
def test_a_percent_format(opened, heading):
    assert opened("zones", {(0, 5): heading}, formats={5: PERCENT}) == CLEAN


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("#,##0.00_);[Red](#,##0.00)", Display()),
        ("0.00E+00", Display()),
        ('#"."###"."##0', Display()),
        (r"0\.0,万", Display(4, "万")),
        ("0!.0000", Display(4)),
        ('0"."00,,"亿元"', Display(8, "亿元")),
        ("#,##0,.0", Display(3)),
        ('[>=1000000]0.0,,"M";[>=1000]0.0,"K";0', Display(3, "K")),
        ('General" kg"', Display(0, "kg")),
    ],
)
def test_number_formats(code, shown):
    assert display_of(code, 40000) == shown


@pytest.mark.parametrize(
    ("look", "words"),
    [({"hidden_row": 2}, "used: 3."), ({"hidden_column": 4}, "E (scrap_t)"), ({"is_hidden": True}, "sheet is hidden")],
)
def test_what_is_hidden_is_used_and_named(opened, look, words):
    case = opened("zones", **look)
    (warning,) = told(case)
    assert case == CLEAN and warning.startswith("zones") and words in warning


def test_an_error_cell_is_no_blank(opened):
    with pytest.raises(InputError, match=r"row 3 .*max_t: “#DIV/0!”"):
        opened("sites", {(2, 8): ERROR})


def test_the_sample_workbooks():
    with pytest.raises(InputError, match="D2:D3"):
        load_case(FAULTS / "merged-scrap.xlsx")
    assert load_case(FAULTS / "shown-in-wan.xlsx").sites.equals(load_case(FAULTS / "clean").sites)
    for name in ("hidden-row.xlsx", "hidden-sheet.xlsx"):
        assert "hidden" in str(load_case(FAULTS / name).warnings[0]).lower()


@pytest.mark.parametrize("note", ["word " * 9000 + "end", "🌞" * 20_000], ids=["long", "counted twice"])
def test_a_long_text_is_saved_whole(note):
    rows = [[*row, f"{at}{note}" if at else "note"] for at, row in enumerate(grid("zones"))]
    case = case_of(BAVARIA, zones=text(rows))
    content = case_workbook(case)
    assert uploaded({"case.xlsx": content}) == case
    cells = (str(cell) for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet.values for cell in row)
    assert max(len(cell.encode("utf-16-le")) for cell in cells) <= 2 * 32_767


@pytest.mark.parametrize("units", ["-,-,-,-,-,-", ",,,,-,", "unit,,°,°,-,-", "单位,/,/,/,—,/", "-,-,deg,deg,t,-"])
def test_a_units_row_with_dashes(units):
    assert case_of(BAVARIA, zones=BAVARIA["zones"].replace("\n", f"\n{units}\n", 1)) == CLEAN


def test_a_units_row_that_contradicts_its_heading_is_refused():
    zones = BAVARIA["zones"].replace("scrap_t", "scrap (t)").replace("\n", "\n,,°,°,kt,\n", 1)
    with pytest.raises(InputError, match=r"scrap \(t\) \(kt\)"):
        case_of(BAVARIA, zones=zones)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_matrix_is_read_as_seen(save):
    def with_matrix(**look):
        matrix = Drawn([["km", "München", "Nürnberg"], ["Würzburg", 280.0, 110.0]], **look)
        return uploaded({f"case.{save.__name__}": save({t: Drawn(typed(t)) for t in BAVARIA} | {"lanes": matrix})})

    assert "used: 2." in told(with_matrix(hidden_row=1))[0]
    with pytest.raises(InputError, match="B2:C2 are merged"):
        with_matrix(merged="B2:C2")
    with pytest.raises(InputError, match="holds 280"):
        with_matrix(formats={1: THOUSANDS})


def test_an_error_is_found_in_cells_that_do_not_say_where_they_are():
    book = openpyxl.load_workbook(io.BytesIO(case_workbook(template_case())))
    for cell in (cell for row in book["sites"].iter_rows() for cell in row if cell.value is None):
        cell.value = " "
    book["sites"]["J3"] = "#REF!"
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(stripped := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb' r="\w+"', b"", old.read(name)) if "sheet2" in name else old.read(name))
    with pytest.raises(InputError, match="row 3.*max_t.*#REF!"):
        uploaded({"case.xlsx": stripped.getvalue()})
