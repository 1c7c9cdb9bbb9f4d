"""A quick look at a workbook's XML, for what the reader would choke on or pass over.

The reader builds each sheet as one dense grid, so a stray far-off cell could take gigabytes.
It also gives a blank for #REF! and for a formula never calculated, and a blank max_t means unlimited.
"""

import html
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from . import limits
from .sheet import table_named

FaultyCells = dict[tuple[int, int], str]

_CHUNK = 4 * limits.MB
_MOST_FAULTS = 1000
_WIDE_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>]*[^/]>')
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
_ODS_ROW_REPEATS = re.compile(rb'number-rows-repeated="(\d+)"')
_ODS_WIDE_GAP = re.compile(
    rb'<table:table-cell [^>]*columns-repeated="(\d{2,})"[^>]*?(?:[^/]>|/>\s*<table:table-cell [^>]*value-type)'
)


@dataclass
class _Tally:
    name: str
    rows: int = 0
    values: int = 0
    last_row: int = 0
    width: int = 1
    faulty: FaultyCells = field(default_factory=dict)

    def check(self) -> None:
        table = table_named(self.name)
        most = limits.most_rows(table)
        # Formatted but empty rows are common, so rows alone prove nothing.
        if self.rows > most + limits.SPARE_ROWS and self.values > max(3 * most, 300_000):
            raise limits.too_many_rows(self.name, table)
        if max(self.values, self.last_row * self.width) > limits.MOST_CELLS:
            raise limits.too_many_cells(self.name)


def survey(file: str, archive: zipfile.ZipFile) -> dict[str, FaultyCells]:
    """Refuse a workbook beyond the limits. Return each sheet's cells that hold no usable value."""
    members = archive.infolist()
    limits.check_unpacked_size(file, sum(member.file_size for member in members), len(members))
    if "content.xml" in archive.namelist():
        _survey_ods(archive)
        return {}
    names = _xlsx_sheet_names(archive)
    faulty = {}
    for member in members:
        if name := names.get(PurePosixPath(member.filename).name):
            faulty[name] = _survey_xlsx_sheet(name, archive, member.filename)
        elif sum(chunk.count(b"</si>") for chunk in _chunks(archive, member.filename, b">")) > limits.MOST_LINES:
            raise limits.too_many_cells(file)
    return faulty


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


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _survey_xlsx_sheet(name: str, archive: zipfile.ZipFile, member: str) -> FaultyCells:
    tally = _Tally(name, width=5)
    for chunk in _chunks(archive, member, b"</row>"):
        tally.rows += chunk.count(b"</row>")
        tally.values += chunk.count(b"</v>") + chunk.count(b"</is>")
        last_value = max(chunk.rfind(b"</v>"), chunk.rfind(b"</is>"), 0)
        if row := re.match(rb'<c r="[A-Z]+(\d+)', chunk[chunk.rfind(b'<c r="', 0, last_value) :]):
            tally.last_row = max(tally.last_row, int(row[1]))
        tally.width = max([tally.width, *map(_column_number, set(_WIDE_CELL.findall(chunk)))])
        tally.check()
        for hint, pattern, prefix in ((b' t="e"', _ERROR_CELL, ""), (b"</f>", _UNCALCULATED, "=")):
            if hint in chunk and len(tally.faulty) < _MOST_FAULTS:
                for letters, number, shown in pattern.findall(chunk)[:_MOST_FAULTS]:
                    tally.faulty[int(number) - 1, _column_number(letters) - 1] = prefix + html.unescape(shown.decode())
    return tally.faulty


def _survey_ods(archive: zipfile.ZipFile) -> None:
    tally, repeats = _Tally(""), 0
    for chunk in _chunks(archive, "content.xml", b"</table:table-row>"):
        for index, part in enumerate(chunk.split(b"<table:table ")):
            if index:
                tally, repeats = _Tally(_attribute(b"name", b" " + part[:1000])), 0
            tally.rows += part.count(b"</table:table-row>")
            tally.values += part.count(b"office:value-type=")
            last_value = max(part.rfind(b"office:value-type="), 0)
            if last_value:
                tally.last_row = tally.rows + repeats + sum(map(int, _ODS_ROW_REPEATS.findall(part, 0, last_value)))
            repeats += sum(map(int, _ODS_ROW_REPEATS.findall(part)))
            tally.width = max([tally.width, *map(int, _ODS_WIDE_GAP.findall(part))])
            tally.check()
