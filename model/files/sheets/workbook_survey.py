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

from ...case import limits
from .number_formats import may_scale
from .ods_survey import OdsSheet, number_formats
from .sheet import Cell, Look, TableNamer

_CHUNK = 4 * limits.MB
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # built in, so that no workbook spells them out
_WIDE_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>]*[^/]>')
_ADDRESS = rb'(?=[^>]* r="([A-Z]+)(\d+)")'
_ERROR_CELL = re.compile(rb'<c(?=[^>]* t="e")' + _ADDRESS + rb"[^>]*>\s*(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?\s*<v>([^<]*)")
_UNCALCULATED = re.compile(
    rb'<c(?![^>]* t="str")' + _ADDRESS + rb"[^>]*><f[^>]*>([^<]*)(?:</f>)?(?:<v ?/>|<v></v>)?</c>"
)
_HIDDEN_ROW = re.compile(rb'<row(?=[^>]* (?:hidden="(?:1|true)"|ht="0"))[^>]* r="(\d+)"')
_HIDDEN_COLUMNS = re.compile(rb'<col(?=[^>]* (?:hidden="(?:1|true)"|width="0"))[^>]*>')
_ODS_ROW_REPEATS = re.compile(rb'number-rows-repeated="(\d+)"')
_ODS_WIDE_GAP = re.compile(
    rb'<table:table-cell [^>]*columns-repeated="(\d{2,})"[^>]*?(?:[^/]>|/>\s*<table:table-cell [^>]*value-type)'
)


@dataclass
class _Tally:
    name: str
    table: str | None
    rows: int = 0
    values: int = 0
    last_row: int = 0
    width: int = 1

    def check(self) -> None:
        most = limits.most_rows(self.table)
        # Formatted but empty rows are common, so rows alone prove nothing.
        if self.rows > most + limits.SPARE_ROWS and self.values > max(3 * most, 300_000):
            raise limits.too_many_rows(self.name, self.table)
        if max(self.values, self.last_row * self.width) > limits.MOST_CELLS:
            raise limits.too_many_cells(self.name)


def survey(file: str, archive: zipfile.ZipFile, table_named: TableNamer) -> dict[str, Look]:
    """Refuse a workbook beyond the limits. Return each sheet's look."""
    members = archive.infolist()
    limits.check_unpacked_size(file, sum(member.file_size for member in members), len(members))
    if "content.xml" in archive.namelist():
        return _survey_ods(archive, table_named)
    names = _xlsx_sheet_names(archive)
    formats = _xlsx_number_formats(archive)
    looks = {}
    for member in members:
        if name := names.get(PurePosixPath(member.filename).name):
            tally = _Tally(name, table_named(name), width=5)
            looks[name] = _survey_xlsx_sheet(tally, archive, member.filename, formats)
        elif sum(chunk.count(b"</si>") for chunk in _chunks(archive, member.filename, b">")) > limits.MOST_LINES:
            raise limits.too_many_cells(file)
    return looks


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


def _xlsx_sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's name, by the name of its XML file."""
    links = re.findall(rb"<(?:\w+:)?Relationship\s[^>]*>", archive.read("xl/_rels/workbook.xml.rels"))
    files = {_attribute(b"Id", link): PurePosixPath(_attribute(b"Target", link)).name for link in links}
    sheets = re.findall(rb"<(?:\w+:)?sheet\s[^>]*>", archive.read("xl/workbook.xml"))
    return {files[_attribute(b"id", sheet)]: _attribute(b"name", sheet) for sheet in sheets}


def _xlsx_number_formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The formats that may scale a number, by the number of the cell style that has them."""
    styles = _without_prefix(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else b""
    own = re.findall(rb'<numFmt(?:\s+\w+="[^"]*")+', styles.partition(b"</numFmts>")[0])
    codes = _PERCENT_FORMATS | {_attribute(b"numFmtId", tag): _attribute(b"formatCode", tag) for tag in own}
    used = re.findall(rb"<xf\b[^>]*>", styles.partition(b"<cellXfs")[2].partition(b"</cellXfs>")[0])
    by_style = {b"%d" % at: codes.get(_attribute(b"numFmtId", tag), "") for at, tag in enumerate(used)}
    return {style: code for style, code in by_style.items() if may_scale(code)}


def _without_prefix(markup: bytes) -> bytes:
    """Some programs write <x:row> for <row>."""
    return markup.replace(b"<x:", b"<").replace(b"</x:", b"</")


def _cell(letters: bytes, number: bytes) -> Cell:
    return int(number) - 1, _column_number(letters) - 1


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _survey_xlsx_sheet(tally: _Tally, archive: zipfile.ZipFile, member: str, formats: dict[bytes, str]) -> Look:
    look = Look()
    for chunk in map(_without_prefix, _chunks(archive, member, b"row>")):
        tally.rows += chunk.count(b"</row>")
        tally.values += chunk.count(b"</v>") + chunk.count(b"</is>")
        last_value = max(chunk.rfind(b"</v>"), chunk.rfind(b"</is>"), 0)
        if row := re.match(rb'<c r="[A-Z]+(\d+)', chunk[chunk.rfind(b'<c r="', 0, last_value) :]):
            tally.last_row = max(tally.last_row, int(row[1]))
        tally.width = max([tally.width, *map(_column_number, set(_WIDE_CELL.findall(chunk)))])
        tally.check()
        _add_to_look(look, chunk, formats)
    return look


def _add_to_look(look: Look, chunk: bytes, formats: dict[bytes, str]) -> None:
    """Each pattern runs only where a plain search has shown that it may match."""
    for hint, pattern, prefix in ((b' t="e"', _ERROR_CELL, ""), (b"<f", _UNCALCULATED, "=")):
        if hint in chunk:
            for letters, number, shown in pattern.findall(chunk):
                look.faulty[_cell(letters, number)] = prefix + html.unescape(shown.decode())
    if any(hint in chunk for hint in (b' hidden="1"', b' hidden="true"', b' ht="0"', b' width="0"')):
        look.hidden_rows += [range(int(number) - 1, int(number)) for number in _HIDDEN_ROW.findall(chunk)]
        for tag in _HIDDEN_COLUMNS.findall(chunk):
            look.hidden_columns.append(range(int(_attribute(b"min", tag)) - 1, int(_attribute(b"max", tag))))
    if formats:
        styled = rb'<c(?=[^>]* s="(' + b"|".join(formats) + rb')")' + _ADDRESS + rb"[^>]*[^/]>"
        for style, letters, number in re.findall(styled, chunk):
            look.formats[_cell(letters, number)] = formats[style]


def _survey_ods(archive: zipfile.ZipFile, table_named: TableNamer) -> dict[str, Look]:
    shared_styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    tally, repeats = _Tally("", None), 0
    formats = None
    sheets: dict[str, OdsSheet] = {}
    for chunk in _chunks(archive, "content.xml", b"</table:table-row>"):
        if formats is None:
            formats = number_formats(shared_styles, chunk.partition(b"<office:body")[0])
        for index, part in enumerate(chunk.split(b"<table:table ")):
            if index:
                name = _attribute(b"name", b" " + part[:1000])
                tally, repeats = _Tally(name, table_named(name)), 0
                sheets[tally.name] = OdsSheet(tally.name, formats)
            tally.rows += part.count(b"</table:table-row>")
            tally.values += part.count(b"office:value-type=")
            last_value = max(part.rfind(b"office:value-type="), 0)
            if last_value:
                tally.last_row = tally.rows + repeats + sum(map(int, _ODS_ROW_REPEATS.findall(part, 0, last_value)))
            repeats += sum(map(int, _ODS_ROW_REPEATS.findall(part)))
            tally.width = max([tally.width, *map(int, _ODS_WIDE_GAP.findall(part))])
            tally.check()
            if sheets:
                sheets[tally.name].add(part)
    return {name: sheet.look for name, sheet in sheets.items()}
