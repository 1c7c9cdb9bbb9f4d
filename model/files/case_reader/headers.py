"""Finding a sheet's header row, and what each heading means, its unit included."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...case.schema import SCRAP_WORDS, TABLES, ZONES, Column, Table, plain
from ...scenario import LEVERS
from ..cells.units import unit_factor
from ..formats.sheet import ROWS_ABOVE_HEADER, Sheet, cell_text, table_named

_UNIT_AFTER_NAME = re.compile(r"(.+?)\s*(?:[(\[【](.*)[)\]】]|[/,](.+)|(%))")
_UNIT_WORDS = ("unit", "units", "单位")
_NO_UNIT = "-–—−－/\\ "
_LAST_WORD = re.compile(r"(.+)[ _](\S+)")


@dataclass(frozen=True)
class Heading:
    text: str
    column: Column | None = None  # None: an extra column, kept as it is
    unit: str = ""
    factor: float | None = 1  # None: the unit is not understood


def split_unit(text: str) -> tuple[str, str]:
    found = _UNIT_AFTER_NAME.fullmatch(unicodedata.normalize("NFKC", text))
    return (found[1], found[2] or found[3] or found[4] or "") if found else (text, "")


def read_heading(cell: Any, table: Table) -> Heading:
    text = cell_text(cell)
    if len(text) > 100:
        return Heading(text)
    name, unit = split_unit(text)
    if column := _column_named(name, unit, table):
        return Heading(text, column, unit, unit_factor(unit, column.kind))
    if column := table.by_spelling.get(plain(text)):
        return Heading(text, column)
    if words := _LAST_WORD.fullmatch(text):  # scrap_kw, fixed cost EUR
        column = _column_named(words[1], words[2], table)
        if column and column.kind in ("tonnes", "mw", "km", "money") and (factor := unit_factor(words[2], column.kind)):
            return Heading(text, column, words[2], factor)
    return Heading(text)


def _column_named(name: str, unit: str, table: Table) -> Column | None:
    if table is ZONES and unit and SCRAP_WORDS.search(name) and plain(name) not in table.by_spelling:
        for column in table.columns:
            if column.kind in ("tonnes", "mw") and unit_factor(unit, column.kind):
                return column
    if plain(name) == "name" and plain(unit) in ("zh", "cn", "chinese", "中文"):
        return table.column("name_zh")
    return table.by_spelling.get(plain(name))


def find_header(sheet: Sheet, table: Table) -> tuple[int, list[Heading]] | None:
    """The position among the sheet's rows of the one that names the most columns, and its headings."""
    best: tuple[int, list[Heading]] | None = None
    most = 1
    for position, (_, cells) in enumerate(sheet.rows[: 1 if sheet.is_ours else ROWS_ABOVE_HEADER]):
        headings = [read_heading(cell, table) for cell in cells[:2000]]
        if (count := len(_known(headings))) > most:
            best, most = (position, headings), count
    return best


def with_units(headings: list[Heading], below: Sequence[Any], table: Table) -> list[Heading] | None:
    """The headings joined with a row of units below them. None if that row is not one."""
    texts = [cell_text(cell) for cell in below] + [""] * len(headings)
    pairs = [(heading, _unit_below(heading, text)) for heading, text in zip(headings, texts, strict=False)]
    if any(re.search(r"\d", unit) or (unit and h.column and not h.column.is_numeric) for h, unit in pairs):
        return None
    joined = [_with_unit(heading, unit, table) for heading, unit in pairs]
    under_figures = (text for h, text in zip(joined, texts, strict=False) if h.column and h.column.is_numeric)
    return joined if any(under_figures) else None


def _unit_below(heading: Heading, text: str) -> str:
    """A dash means no unit, and a heading merged over both rows repeats itself."""
    unit = text.strip("()（）[]" + _NO_UNIT)
    return "" if text == heading.text or plain(unit) in (*_UNIT_WORDS, "na", "无") else unit


def _with_unit(heading: Heading, unit: str, table: Table) -> Heading:
    if not unit or not heading.text:
        return heading
    text = f"{heading.text} ({unit})"
    if not heading.unit:
        return read_heading(text, table)
    agrees = not heading.column or unit_factor(unit, heading.column.kind) == heading.factor
    return heading if agrees else replace(heading, text=text, factor=None)


def with_noted_unit(heading: Heading, units: list[str], table: Table) -> Heading:
    """A scrap column takes its unit from the note."""
    joined = (read_heading(f"{heading.text} ({unit})", table) for unit in units if not heading.column)
    return next((found for found in joined if found.column), heading)


def _known(headings: list[Heading]) -> set[str]:
    return {heading.column.name for heading in headings if heading.column}


# The columns that give a table away when its sheet is called Sheet1. Sites come before zones, which they resemble.
_TELLTALES = {
    "sites": [{"tier", "fixed_cost"}, {"fixed_cost", "lat"}, {"unit_cost", "lat"}],
    "zones": [{"lat", "lon"}, *({scrap, place} for scrap in ("scrap_mw", "scrap_t") for place in ("id", "name"))],
    "lanes": [{"from", "to"}],
    "settings": [{"key", "value"}],
    "plans": [{"plan", "site"}],
    "installs": [{"year", "cumulative_mw"}],
    "materials": [{"material", "recovery_yield"}],
}


def table_of(sheet: Sheet) -> str | None:
    """Which table a sheet holds: by its name, or else by its headings."""
    if named := table_named(sheet.name):
        return named
    for name, signs in _TELLTALES.items():
        header = find_header(sheet, TABLES[name])
        if header and any(sign <= _known(header[1]) for sign in signs):
            return name
    keys = {plain(key) for key in LEVERS}
    return "settings" if len(keys & {plain(cells[0]) for _, cells in sheet.rows[:ROWS_ABOVE_HEADER]}) > 1 else None
