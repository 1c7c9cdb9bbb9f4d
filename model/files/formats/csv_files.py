"""Delimited text, in the encodings and dialects that spreadsheets save."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import IO

from ...case import limits
from ...language.errors import InputError, Problem
from ...language.i18n import Text
from .sheet import Row, Sheet, TableNamer

_SAMPLE_BYTES = 2 * limits.MB
_LONGEST_LINE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = {"gb18030": "GBK", "cp1252": "Windows-1252"}
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard_formula(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text. `read_csv` takes it off again."""
    return "'" + text if _FORMULA.match(text) else text


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def read_csv(name: str, stream: IO[bytes], warnings: list[Problem], table_named: TableNamer) -> Sheet:
    sample = stream.read(_SAMPLE_BYTES)
    encoding = _encoding(sample)
    start = _decoded(sample, encoding) or ""
    if "\0" in start:
        raise _unreadable(name)
    if encoding in _LEGACY and (word := re.search(r"\w{0,10}[^\0-\x7f]\w{0,10}", start)):
        message = Text(
            "It was read as {encoding}, which gives “{word}”. If that looks wrong, save it as CSV UTF-8.",
            encoding=_LEGACY[encoding],
            word=word[0],
        )
        warnings.append(Problem(message, name))
    stream.seek(0)
    try:
        delimiter = _delimiter(start[:200_000])
        rows = _rows(name, io.TextIOWrapper(stream, encoding, newline=""), delimiter, table_named(name))
    except UnicodeError:
        raise _unreadable(name) from None
    return Sheet(name, rows, dot_is_decimal=delimiter != ";")


def _unreadable(name: str) -> InputError:
    return InputError(Problem(Text("It is not text in a known encoding. Save it as CSV UTF-8 or as .xlsx."), name))


def _decoded(sample: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample, final=len(sample) < _SAMPLE_BYTES)
    except UnicodeError:
        return None


def _encoding(sample: bytes) -> str:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) / 10:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    if _decoded(sample, "utf-8") is not None:
        return "utf-8"
    chinese = _decoded(sample, "gb18030")
    if chinese is not None and (_reads_as_chinese(chinese) or _decoded(sample, "cp1252") is None):
        return "gb18030"
    return "cp1252"


def _reads_as_chinese(text: str) -> bool:
    """Latin text decodes as GBK too, but into lone characters in the middle of words.

    General detectors need more text than the few place names of a table give them.
    """
    foreign = len(re.findall(r"[^\0-\x7f]", text))
    in_words = len(re.findall(r"(?<=[A-Za-z])[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f](?=[a-z])", text))
    return in_words < foreign / 2


def _delimiter(start: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    if declared := re.match(r'"?sep=(.)', start):
        return declared[1]

    def agreement(delimiter: str) -> int:
        lines = islice(io.StringIO(start, newline=""), 200)
        reader = csv.reader((line[:2000] for line in islice(lines, 60)), delimiter=delimiter)
        widths = Counter(len(cells) for cells in reader if len(cells) > 1)
        return max(widths.values(), default=0)

    return max("\t;,|", key=agreement)


def _rows(name: str, text: IO[str], delimiter: str, table: str | None) -> list[Row]:
    most_rows = limits.most_rows(table) + limits.SPARE_ROWS
    rows: list[Row] = []
    cell_count = number = 0
    try:
        for number, cells in enumerate(csv.reader(_lines(name, text), delimiter=delimiter, skipinitialspace=True), 1):
            joined = "".join(cells)
            if not joined.strip():
                continue
            if joined.count("\n") > 1 and joined.count(delimiter) > 2 * len(rows[-1][1] if rows else cells):
                raise csv.Error  # an open quotation mark has swallowed the rows below
            if "'" in joined or '="' in joined:
                cells = [_unguarded(cell) for cell in cells]
            rows.append((number, tuple(cells)))  # the garbage collector passes over a tuple of text
            cell_count += len(cells)
            if len(rows) > most_rows:
                raise limits.too_many_rows(name, table)
            if cell_count > limits.MOST_CELLS:
                raise limits.too_many_cells(name)
    except csv.Error:
        message = Text("A quotation mark near here is never closed. Close it or remove it.")
        raise InputError(Problem(message, name, max(number, 1))) from None
    return rows


def _lines(name: str, text: IO[str]) -> Iterator[str]:
    characters = 0
    for _ in range(limits.MOST_LINES):
        line = text.readline(_LONGEST_LINE)
        if not line:
            return
        characters += len(line)
        if len(line) == _LONGEST_LINE or characters > 10 * limits.MOST_CELLS:
            break
        yield line
    raise limits.too_many_cells(name)


def _unguarded(cell: str) -> str:
    if kept_as_text := re.fullmatch(r'="(\d+)"', cell):  # how some exports keep leading zeros
        return kept_as_text[1]
    return unguard_formula(cell)
