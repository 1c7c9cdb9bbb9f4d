"""A published table, read once so that it can be imported again and again with other options."""

import io
import os
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePath
from typing import Any

import pandas as pd

from ...case import limits
from ...case.schema import plain
from ...language.errors import InputError, Problem, suggestion
from ...language.i18n import Listed, Text
from ...language.units import figure
from ..bundle import TEXT_FILES, Contents
from ..cells.dates import heading_period
from ..cells.words import is_note
from ..formats.sheet import Row, Sheet, cell_text, too_far
from .heading_rows import find_headings
from .options import OpenQuestion
from .vocabulary import capacity_score, is_other_fuel, is_solar

MOST_ROWS = 200_000
MOST_TEXT_MB = 60
_MOST_COLUMNS = 2_000
_SAMPLE = 400


@dataclass(frozen=True, eq=False)
class PublishedTable:
    file: str
    sheets: tuple[str, ...]  # all that the file holds
    source: Sheet = field(repr=False)
    headings: tuple[str, ...]
    rows: list[Row] = field(repr=False)
    titles: tuple[str, ...]  # the text above the headings
    notes: tuple[str, ...]  # the lines of text among and below the rows
    warnings: tuple[Problem, ...] = ()
    width: int = 0  # of the heading rows, as written
    unfiltered: dict[str, list[str]] = field(default_factory=dict, repr=False)  # each filter's heading and values
    whole: "PublishedTable | None" = field(default=None, repr=False)  # before any filter
    _columns: dict[str, list[Any]] = field(default_factory=dict, init=False, repr=False)
    _samples: dict[str, list[Any]] = field(default_factory=dict, init=False, repr=False)
    _texts: dict[str, "pd.Series[str]"] = field(default_factory=dict, init=False, repr=False)

    @property
    def sheet(self) -> str:
        return self.source.name

    def cells(self, heading: str) -> list[Any]:
        if heading not in self._columns:
            at = self.headings.index(heading)
            self._columns[heading] = [cells[at] if at < len(cells) else "" for _, cells in self.rows]
        return self._columns[heading]

    def texts(self, heading: str) -> "pd.Series[str]":
        if heading not in self._texts:
            texts = list(map(cell_text, self.cells(heading)))
            texts = texts if "".join(texts).isascii() else [unicodedata.normalize("NFC", text) for text in texts]
            self._texts[heading] = pd.Series(texts, dtype=object)
        return self._texts[heading]

    def problem(self, message: Text, position: int | None = None) -> Problem:
        return Problem(message, self.sheet, None if position is None else self.rows[position][0])

    def sample(self, heading: str) -> list[Any]:
        """Some filled cells from all over the column."""
        if heading not in self._samples:
            self._samples[heading] = self._sampled(self.headings.index(heading))
        return self._samples[heading]

    def _sampled(self, at: int) -> list[Any]:
        for step in (len(self.rows) // _SAMPLE + 1, 1):
            filled = [cells[at] for _, cells in self.rows[::step] if at < len(cells) and cell_text(cells[at])]
            if len(filled) > _SAMPLE / 10:
                break
        return filled[:: len(filled) // _SAMPLE + 1]

    def distinct(self, heading: str, most: int = 500) -> list[str]:
        """A column's commonest values, in alphabetical order, to filter by."""
        counts = Counter(filter(None, self.texts(heading)))
        return sorted((text for text, _ in counts.most_common(most)), key=str.casefold)

    def heading(self, typed: str) -> str:
        """The heading that the user means, whatever its case and spacing."""
        if found := [h for h in self.headings if h == typed] or [h for h in self.headings if plain(h) == plain(typed)]:
            return found[0]
        remedy = suggestion(typed, self.headings, Text("Use one of {choices}.", choices=Listed(self.headings, 30)))
        raise InputError(Text("No column is headed “{heading}”. {remedy}", heading=typed, remedy=remedy))


def check_size(file: str, size: int) -> None:
    most = MOST_TEXT_MB if PurePath(file).suffix.lower() in TEXT_FILES else limits.MOST_UPLOAD_MB
    if size > most * limits.MB:
        raise _too_large(file)


def _too_large(file: str) -> InputError:
    message = Text(
        "It is beyond the limit of {rows} rows, and {text} MB as CSV or {packed} MB otherwise. Keep only the region "
        "and the columns that you need.",
        rows=figure(MOST_ROWS),
        text=MOST_TEXT_MB,
        packed=limits.MOST_UPLOAD_MB,
    )
    return InputError(Problem(message, file))


def read_published_file(file: str | os.PathLike[str], sheet: str | None = None) -> PublishedTable:
    path = Path(file)
    try:
        check_size(path.name, path.stat().st_size)
        content = path.read_bytes()
    except OSError as error:
        message = Text("It cannot be read: {reason}. Check the path and its permissions.", reason=error.strerror)
        raise InputError(Problem(message, str(path))) from None
    return read_published(path.name, content, sheet)


def read_published(file: str, content: bytes, sheet: str | None = None) -> PublishedTable:
    """Raises OpenQuestion if several sheets could be the table, and InputError if none can."""
    check_size(file, len(content))
    if PurePath(file).suffix.lower() in TEXT_FILES and content.count(b"\n") > MOST_ROWS + limits.SPARE_ROWS:
        raise _too_large(file)
    contents = Contents(table_named=lambda name: None)  # a register called "sites" is not a case's sites
    contents.add(file, len(content), partial(io.BytesIO, content))
    names = tuple(name for name, _ in contents.sheets)
    readers = contents.sheets
    if sheet is not None:
        readers = [r for r in readers if r[0] == sheet] or [r for r in readers if plain(r[0]) == plain(sheet)]
        if not readers:
            raise OpenQuestion(Text("There is no sheet called “{sheet}”. Which is it?", sheet=sheet), "sheet", names)
    tables = [table for _, read in readers if (table := table_in(file, names, read(), contents))]
    if not tables:
        message = Text("No table was found. It needs a row of headings, with a row for each plant or place below.")
        raise InputError(Problem(message, file), *contents.warnings)
    best = max(map(_promise, tables))
    tables = [table for table in tables if _promise(table) == best]
    if len(tables) > 1:
        raise OpenQuestion(Text("Which sheet holds the table?"), "sheet", (table.sheet for table in tables))
    return tables[0]


def _promise(table: PublishedTable) -> tuple[bool, bool, bool]:
    has_figures = any(capacity_score(heading) or heading_period(heading) for heading in table.headings)
    return has_figures, not table.source.formatting.is_hidden, is_solar(table.sheet) or not is_other_fuel(table.sheet)


def table_in(file: str, names: tuple[str, ...], sheet: Sheet, contents: Contents) -> PublishedTable | None:
    if len(sheet.rows) > MOST_ROWS + limits.SPARE_ROWS:
        raise _too_large(file)
    for number, cells in sheet.rows:
        if (
            len(cells) > _MOST_COLUMNS
            and (far := [at for at, cell in enumerate(cells) if cell != ""])[-1] >= _MOST_COLUMNS
        ):
            raise too_far(sheet.name, (number - 1, far[-1]))
    if (found := find_headings(sheet)) is None:
        return None
    span, headings = found
    repeated = [sheet.rows[at][1] for at in span]
    merged = {top + 1 for (top, left), (_, right) in sheet.formatting.merged if left < right}
    rows, notes = [], []
    for row in sheet.rows[span.stop :]:
        number, cells = row
        if len(cells) - cells.count("") == 1 and is_note(text := cell_text(cells[0])):
            notes.append(text[:200])
        elif number in merged and len(texts := set(map(cell_text, cells)) - {""}) == 1:
            notes.append(texts.pop()[:200])
        elif cells not in repeated:
            rows.append(row)
    titles = tuple(text[:200] for _, cells in sheet.rows[: span.start] for cell in cells if (text := cell_text(cell)))
    warnings, width = tuple(contents.warnings), max(map(len, repeated))
    table = PublishedTable(file, names, sheet, tuple(headings), rows, titles, tuple(notes), warnings, width)
    return table if rows else None
