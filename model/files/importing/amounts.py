"""The figures as numbers, in MW or tonnes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import isfinite, nan
from pathlib import PurePath
from typing import Any

import pandas as pd

from ...case.findings import Findings
from ...language.errors import InputError
from ...language.i18n import Listed, Text
from ..cells.appearance import Figures, as_seen
from ..cells.numbers import TWO_WAYS, BadNumberError, decimal_marks, read_number
from ..cells.units import UNIT_SIZES, is_mass, is_two_way_tons, understated, unit_in
from ..cells.words import without_footnote
from ..formats.sheet import cell_text
from . import vocabulary as says
from .columns import Columns
from .options import UNITS, ImportOptions, OpenQuestion, not_a_choice
from .rows import Rows
from .table import PublishedTable

_SQUARE_METRES_A_MW = (3_000, 100_000)
_OWN_UNIT = re.compile(r"(.*\d)\s*([kmg]w(?:p|dc|ac)?|[万千兆吉]+瓦|k?t|万?吨)", re.IGNORECASE)
_FLAGGED = re.compile(r"(.*\d) ?(?:[eoupr]|\*+)")  # estimated, official, unofficial, provisional, revised
_NO_FIGURE = re.compile(r"[\W_]*|n\.?/?a\.?", re.IGNORECASE)


def read_amounts(rows: Rows, columns: Columns, options: ImportOptions) -> tuple[pd.DataFrame, str, list[int]]:
    """A column for each heading of figures, the unit that they were written in, and the rows that took the stand-in."""
    if options.unit is not None and not _unit_asked(options):
        raise not_a_choice("--unit", options.unit, UNITS)
    units, by_row, unit = {}, {}, None
    for heading in columns.figures:
        unit, by_row[heading] = _unit(rows, heading, columns, options, unit)
        units[heading] = unit
    first = columns.figures[0]
    if columns.stand_in:
        units[columns.stand_in] = unit_in(columns.stand_in) or units[first]
    seen = as_shown(rows.table, units)
    rows.warnings += seen.warnings[len(rows.table.warnings) :]
    marks = _marks(rows, columns)
    amounts = {h: _numbers(rows, seen, h, marks, units[h], options) * by_row.get(h, 1) for h in units}
    stood_in: list[int] = []
    if columns.stand_in:
        own, other = amounts[first], amounts.pop(columns.stand_in)
        is_missing = ~(own > 0) & (other > 0)
        amounts[first], stood_in = own.mask(is_missing, other), list(own.index[is_missing])
    if not says.is_direct_current(first):
        said = (first, *(title for title in rows.table.titles if unit_in(title) and not unit_in(first)))
        if after_inverter := next(filter(says.is_after_inverter, said), None):
            rows.warn(understated(after_inverter))
    return pd.DataFrame(amounts), units[columns.figures[-1]], stood_in


def as_shown(table: PublishedTable, units: Mapping[str, str]) -> PublishedTable:
    """The table with the figures under these headings as a workbook shows them, checked as a case's are."""
    figures = {
        table.headings.index(heading): Figures(heading, "tonnes" if is_mass(unit) else "mw", UNIT_SIZES[unit])
        for heading, unit in units.items()
    }
    findings = Findings()
    seen = as_seen(table.source, table.rows, figures, findings)
    if findings.problems:
        raise InputError(*findings.problems[:20])
    return replace(table, rows=seen, warnings=(*table.warnings, *findings.warnings))


def warn_of_stand_in(rows: Rows, columns: Columns, stood_in: list[int]) -> None:
    if count := int(rows.frame.index.isin(stood_in).sum()):
        message = Text(
            "Rows with nothing under “{heading}” take “{other}”: {rows}.",
            heading=columns.figures[0],
            other=columns.stand_in,
            rows=count,
        )
        rows.warn(message)


def units_by_row(table: PublishedTable) -> "pd.Series[str] | None":
    """From a column of units or of indicators, whose heading is its name. Beside power, tonnes are CO2 or fuel."""
    for heading in (*filter(says.is_unit_heading, table.headings), *filter(says.is_measure_heading, table.headings)):
        texts = table.texts(heading)
        units = {text: unit for text in texts.unique() if (unit := unit_in(text))}
        if units := {text: unit for text, unit in units.items() if not is_mass(unit)} or units:
            return texts.map(units).rename(heading)
    return None


def _unit_asked(options: ImportOptions) -> str | None:
    return unit_in(options.unit) if options.unit else None


def _size(unit: str | None, like: str) -> float:
    """NaN for no unit, or one of the other kind."""
    return UNIT_SIZES[unit] if unit and is_mass(unit) == is_mass(like) else nan


def _unit(
    rows: Rows, heading: str, columns: Columns, options: ImportOptions, earlier: str | None
) -> tuple[str, "pd.Series[float] | float"]:
    """The column's unit, and what each row's figure must be multiplied by where the rows name their own."""
    table = rows.table
    stated = unit_in(heading)
    if asked := _unit_asked(options):
        if stated not in (None, asked) and not earlier and not is_two_way_tons(heading):
            rows.warn(Text("“{heading}” was read in {unit}, as you asked.", heading=heading, unit=asked))
        return asked, 1
    unit_cells = (text for h in filter(says.is_unit_heading, table.headings) for text in table.distinct(h, 10))
    said = [heading] if stated else [*table.titles, *table.notes, *unit_cells]
    if any(map(is_two_way_tons, said)):
        raise OpenQuestion(Text("“MT” can mean metric tons or millions of them. Which is it?"), "unit", ("t", "Mt"))
    if stated:
        return stated, 1
    if (units := units_by_row(table)) is not None:
        unit = str(units.mode()[0])
        return unit, units.map(UNIT_SIZES).astype(float) / UNIT_SIZES[unit]
    return earlier or _unit_elsewhere(rows, heading, columns), 1


def _unit_elsewhere(rows: Rows, heading: str, columns: Columns) -> str:
    table = rows.table
    in_cells = [_bare(text)[1] for text in set(table.texts(heading)) if re.search(r"\d", text)]
    if in_cells and all(in_cells):
        return min(in_cells)
    labels = [h for h in table.headings[:1] if h not in columns.in_use]  # the corner cell
    for texts in (columns.figures, (*table.titles, *labels), table.notes, _said_on_every_row(table, columns)):
        units = {unit for text in texts for part in re.split("[,，、;；]", text) if (unit := unit_in(part))}
        if len(units) == 1:
            return units.pop()
        if units:
            break
    else:
        named = unit_in(f"{table.sheet} {PurePath(table.file).stem}")
        if named and not is_mass(named):
            rows.warn(Text("The table names no unit. {unit} was taken from the name of the file or sheet.", unit=named))
            return named
        if says.is_german_power(heading):
            rows.warn(Text("The table names no unit. kW was taken, as in Germany's register."))
            return "kW"
        if area := _area_that_shows_mw(table, heading):
            rows.warn(Text("The table names no unit. MW was taken, as it fits the land under “{area}”.", area=area))
            return "MW"
    raise OpenQuestion(Text("What unit are the figures under “{heading}” in?", heading=heading), "unit", UNITS)


def _area_that_shows_mw(table: PublishedTable, heading: str) -> str | None:
    """No other unit of power goes with so much land, in any unit of area."""
    capacity = pd.to_numeric(table.texts(heading), errors="coerce")
    for area in filter(says.measures_area, table.headings):
        ratio = (pd.to_numeric(table.texts(area), errors="coerce") / capacity).dropna()
        if len(ratio) and _SQUARE_METRES_A_MW[0] < ratio.median() < _SQUARE_METRES_A_MW[1]:
            return area
    return None


def _said_on_every_row(table: PublishedTable, columns: Columns) -> list[str]:
    """The texts that fill a whole column, such as an indicator's name."""
    alike = (h for h in table.headings if h not in columns.in_use and len(set(table.sample(h))) == 1)
    return [cell_text(table.sample(heading)[0]) for heading in alike if len(table.rows) > 1]


def _marks(rows: Rows, columns: Columns) -> set[str]:
    """The decimal marks in use: among the figures, or else among the latitudes."""
    table = rows.table
    cells = {_bare(cell)[0] for heading in columns.figures for cell in table.cells(heading) if isinstance(cell, str)}
    marks = decimal_marks(cells, "number")
    if not marks and columns.lat:
        marks = decimal_marks(table.sample(columns.lat), "latitude")
    grouped = sorted(cell for cell in cells if "," in cell and TWO_WAYS.fullmatch(cell))
    if not marks and grouped and table.source.dot_is_decimal and any(cell.isdecimal() for cell in cells):
        rows.warn(Text("The comma in figures such as “{value}” was taken to mark thousands.", value=grouped[0]))
        return {"."}
    return marks


def _bare(text: str) -> tuple[str, str]:
    """The number without its footnote, and its own unit if it has one."""
    text = text.strip()
    if text[-1:].isdecimal() or len(text) > 50:
        return text, ""
    text = without_footnote(text)
    if own := _OWN_UNIT.fullmatch(text):
        return own[1], unit_in(own[2]) or ""
    return (flagged[1] if (flagged := _FLAGGED.fullmatch(text)) else text), ""


def _numbers(
    rows: Rows, table: PublishedTable, heading: str, marks: set[str], unit: str, options: ImportOptions
) -> "pd.Series[float]":
    cells = table.cells(heading)
    numbers, unread, own_units = {}, [], set()
    for cell in dict.fromkeys(cells):
        text, own = _bare(cell) if isinstance(cell, str) else (cell, "")
        own_units.add(own or unit)
        try:
            number = read_number(text, "number", marks, table.source.dot_is_decimal) * _size(own or unit, unit)
        except BadNumberError as error:
            if TWO_WAYS.fullmatch(cell_text(text)):
                raise InputError(table.problem(error.message, cells.index(cell))) from None
            number = nan
            unread += [] if _NO_FIGURE.fullmatch(cell_text(cell)[:50]) else [cell]
        numbers[cell] = number if isfinite(number) else nan
    if options.unit and own_units - {unit}:
        rows.warn(Text("Cells that name their own unit were read in it, and not in {unit}.", unit=unit))
    if unread:
        message = Text(
            "These cells under “{heading}” are not numbers, and count as blank: {values}.",
            heading=heading,
            values=_listed(unread),
        )
        rows.warn(message, cells.index(unread[0]))
    return pd.Series([numbers.get(cell, nan) for cell in cells], dtype=float)


def _listed(cells: Sequence[Any]) -> Listed:
    return Listed((cell_text(cell)[:30] for cell in cells), 5)
