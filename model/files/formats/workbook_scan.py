"""A quick look at a workbook's XML, for what the reader would choke on or pass over.

The reader builds each sheet as one dense grid, so a stray far-off cell could take gigabytes.
It also gives a blank for #REF! and for a formula never calculated, and a blank max_t means unlimited.
Nor does it say what is hidden, or shown at another scale.
"""

import html
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import PurePosixPath

from xlsxwriter.utility import xl_col_to_name

from ...case import limits
from .number_formats import may_scale
from .ods_scan import OdsSheet, number_formats
from .sheet import DAY_ZERO_1904, Cell, Formatting, Reach, TableNamer

_CHUNK = 4 * limits.MB
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # built in, so that no workbook spells them out
_FILLED_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_WIDE_CELL = re.compile(_FILLED_CELL.pattern.replace(b"[A-Z]+", b"[A-Z]{2,3}"))
_SINGLE_QUOTED = re.compile(rb"""(\s[\w:-]+)='([^'"<]*)'(?=[^<>]*>)""")
_ADDRESS = rb'(?=[^>]* r="([A-Z]+)(\d+)")'
_ROW_OR_CELL = re.compile(rb"<(row|c)([\s/][^>]*>|>)")
_ERROR_CELL = re.compile(rb'<c(?=[^>]* t="e")' + _ADDRESS + rb"[^>]*>\s*(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?\s*<v>([^<]*)")
_UNCALCULATED = re.compile(
    rb'<c(?![^>]* t="str")' + _ADDRESS + rb"[^>]*><f[^>]*>([^<]*)(?:</f>)?(?:<v ?/>|<v></v>)?</c>"
)
_HIDDEN_ROW = re.compile(rb'<row(?=[^>]* (?:hidden="(?:1|true)"|ht="0"))[^>]* r="(\d+)"')
_HIDDEN_COLUMNS = re.compile(rb'<col(?=[^>]* (?:hidden="(?:1|true)"|width="0"))[^>]*>')


@dataclass
class _Tally:
    name: str
    table: str | None
    rows: int = 0
    values: int = 0

    def check(self) -> None:
        most = limits.most_rows(self.table)
        # Formatted but empty rows are common, so rows alone prove nothing.
        if self.rows > most + limits.SPARE_ROWS and self.values > max(3 * most, 300_000):
            raise limits.too_many_rows(self.name, self.table)
        if self.values > limits.MOST_CELLS:
            raise limits.too_many_cells(self.name)


def scan(file: str, archive: zipfile.ZipFile, table_named: TableNamer) -> dict[str, Formatting]:
    """Refuse a workbook beyond the limits. Return each sheet's formatting."""
    members = archive.infolist()
    limits.check_unpacked_size(file, sum(member.file_size for member in members), len(members))
    if "content.xml" in archive.namelist():
        return _survey_ods(archive, table_named)
    names = xlsx_sheet_names(archive)
    formats = _xlsx_number_formats(archive)
    formattings, reach = {}, Reach()
    is_1904 = re.search(rb"date1904=.(?:1|true)", archive.read("xl/workbook.xml"))
    for member in members:
        if name := names.get(PurePosixPath(member.filename).name):
            chunks = _with_addresses(map(_plain_markup, _chunks(archive, member.filename, b"row>")))
            formattings[name] = _survey_xlsx_sheet(_Tally(name, table_named(name)), reach, chunks, formats)
            formattings[name].day_zero = DAY_ZERO_1904 if is_1904 else Formatting.day_zero
        elif sum(chunk.count(b"</si>") for chunk in _chunks(archive, member.filename, b">")) > limits.MOST_LINES:
            raise limits.too_many_cells(file)
    return formattings


def _chunks(archive: zipfile.ZipFile, member: str, boundary: bytes) -> Iterator[bytes]:
    """Reading to the end also proves that the member is no larger than the archive says."""
    rest = b""
    with archive.open(member) as stream:
        while block := stream.read(_CHUNK):
            head, found, rest = (rest + block).rpartition(boundary)
            if not found:
                head, rest = rest, b""
            yield head + found
    yield rest


def _attribute(name: bytes, tag: bytes) -> str:
    found = re.search(rb"[\s:]" + name + rb'="([^"]*)"', tag)
    return html.unescape(found[1].decode()) if found else ""


def xlsx_sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's name, by the name of its XML file."""
    links = re.findall(rb"<(?:\w+:)?Relationship\s[^>]*>", _plain_markup(archive.read("xl/_rels/workbook.xml.rels")))
    files = {_attribute(b"Id", link): PurePosixPath(_attribute(b"Target", link)).name for link in links}
    sheets = re.findall(rb"<(?:\w+:)?sheet\s[^>]*>", _plain_markup(archive.read("xl/workbook.xml")))
    return {files[_attribute(b"id", sheet)]: _attribute(b"name", sheet) for sheet in sheets}


def _xlsx_number_formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The formats that may scale a number, by the number of the cell style that has them."""
    styles = _plain_markup(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else b""
    own = re.findall(rb'<numFmt(?:\s+\w+="[^"]*")+', styles.partition(b"</numFmts>")[0])
    codes = _PERCENT_FORMATS | {_attribute(b"numFmtId", tag): _attribute(b"formatCode", tag) for tag in own}
    used = re.findall(rb"<xf\b[^>]*>", styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    by_style = {b"%d" % at: codes.get(_attribute(b"numFmtId", tag), "") for at, tag in enumerate(used)}
    return {style: code for style, code in by_style.items() if may_scale(code)}


def _plain_markup(markup: bytes) -> bytes:
    """As Excel writes it. Some programs write <x:row> for <row>, or single quotation marks."""
    if prefixed := re.search(rb"<(\w+:)(?:row|sheetData|styleSheet|sheets)\b", markup[:100_000]):
        markup = markup.replace(b"<" + prefixed[1], b"<").replace(b"</" + prefixed[1], b"</")
    return _SINGLE_QUOTED.sub(rb'\1="\2"', markup) if b"='" in markup else markup


def _with_addresses(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A row or a cell need not say where it is, and then follows the one before. Every pattern here needs it said."""
    row = column = 0

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\sr="([A-Z]*)(\d+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
        else:
            column = _column_number(given[1]) if given else column + 1
        address = (b"" if tag[1] == b"row" else xl_col_to_name(column - 1).encode()) + b"%d" % row
        return tag[0] if given else b'<%s r="%s"%s' % (tag[1], address, tag[2])

    for chunk in chunks:
        if chunk.count(b' r="') < sum(map(chunk.count, (b"<c ", b"<c>", b"<c/", b"<row ", b"<row>"))):
            chunk = _ROW_OR_CELL.sub(addressed, chunk)
        elif last := _ROW_OR_CELL.match(chunk, max(chunk.rfind(b"<row "), 0)):
            addressed(last)
        yield chunk


def _cell(letters: bytes, number: bytes) -> Cell:
    return int(number) - 1, _column_number(letters) - 1


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _survey_xlsx_sheet(tally: _Tally, reach: Reach, chunks: Iterator[bytes], formats: dict[bytes, str]) -> Formatting:
    formatting = Formatting()
    for chunk in chunks:
        tally.rows += chunk.count(b"</row>")
        tally.values += chunk.count(b"</v>") + chunk.count(b"</is>")
        tally.check()
        last_value = max(chunk.rfind(b"</v>"), chunk.rfind(b"</is>"), 0)
        last = _FILLED_CELL.findall(chunk, max(chunk.rfind(b"<row", 0, last_value), 0), last_value)
        lowest_in_column = dict([*_WIDE_CELL.findall(chunk), *last])
        reach.add(tally.name, (_cell(*address) for address in lowest_in_column.items()))
        _add_to_look(formatting, chunk, formats)
    return formatting


def _add_to_look(formatting: Formatting, chunk: bytes, formats: dict[bytes, str]) -> None:
    """Each pattern runs only where a plain search has shown that it may match."""
    for hint, pattern, prefix in ((b' t="e"', _ERROR_CELL, ""), (b"<f", _UNCALCULATED, "=")):
        if hint in chunk:
            for letters, number, shown in pattern.findall(chunk):
                formatting.faulty[_cell(letters, number)] = prefix + html.unescape(shown.decode())
    if any(hint in chunk for hint in (b' hidden="1"', b' hidden="true"', b' ht="0"', b' width="0"')):
        formatting.hidden_rows += [range(int(number) - 1, int(number)) for number in _HIDDEN_ROW.findall(chunk)]
        for tag in _HIDDEN_COLUMNS.findall(chunk):
            formatting.hidden_columns.append(range(int(_attribute(b"min", tag)) - 1, int(_attribute(b"max", tag))))
    if formats:
        styled = rb'<c(?=[^>]* s="(' + b"|".join(formats) + rb')")' + _ADDRESS + rb"[^>]*[^/]>"
        for style, letters, number in re.findall(styled, chunk):
            formatting.formats[_cell(letters, number)] = formats[style]


def _survey_ods(archive: zipfile.ZipFile, table_named: TableNamer) -> dict[str, Formatting]:
    shared_styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    tally, reach = _Tally("", None), Reach()
    formats, day_zero = None, Formatting.day_zero
    sheets: dict[str, OdsSheet] = {}
    for chunk in map(_plain_markup, _chunks(archive, "content.xml", b"</table:table-row>")):
        if formats is None:
            formats = number_formats(shared_styles, chunk.partition(b"<office:body")[0])
            day_zero = DAY_ZERO_1904 if re.search(rb'<table:null-date [^>]*"1904', chunk) else day_zero
        for index, part in enumerate(chunk.split(b"<table:table ")):
            if index:
                name = _attribute(b"name", b" " + part[:1000])
                tally = _Tally(name, table_named(name))
                sheets[name] = OdsSheet(name, formats, reach)
                sheets[name].formatting.day_zero = day_zero
            tally.rows += part.count(b"</table:table-row>")
            tally.values += part.count(b"office:value-type=")
            tally.check()
            if sheets:
                sheets[tally.name].add(part)
    return {name: sheet.formatting for name, sheet in sheets.items()}
