"""The figures as numbers, in MW or tonnes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import isclose, isfinite, nan
from pathlib import PurePath

import pandas as pd

from ...case.findings import Findings
from ...language.errors import InputError
from ...language.i18n import Listed, Text
from ...scenario import Scenario
from ..cells.appearance import Figures, as_seen
from ..cells.numbers import TWO_WAYS, BadNumberError, decimal_marks, read_number
from ..cells.published import bare_figure
from ..cells.units import UNIT_SIZES, is_mass, is_two_way_tons, understated, unit_in
from ..cells.words import is_total
from ..formats.sheet import cell_text
from . import vocabulary as says
from .columns import Columns
from .options import UNITS, ImportOptions, OpenQuestion, not_a_choice
from .rows import Rows
from .table import PublishedTable

_SQUARE_METRES_A_MW = (3_000, 100_000)
_NO_FIGURE = re.compile(r"[\W_]*|n\.?/?a\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Amounts:
    figures: pd.DataFrame  # MW or tonnes, with a column for each heading of figures
    unit: str  # that they were written in
    kind: str | None  # one of FIGURES, if the table or the user says
    stood_in: list[int]  # the rows that took the stand-in

    @property
    def mw_each(self) -> float:
        return 1 / Scenario().tonnes_per_mw if is_mass(self.unit) else 1


def read_amounts(rows: Rows, options: ImportOptions) -> Amounts:
    if options.unit is not None and not unit_in(options.unit):
        raise not_a_choice("--unit", options.unit, UNITS)
    columns = rows.columns
    figures, unit, stood_in = _figures(rows, columns, options)
    sums = {columns.figures[-1]: figures.sum().sum()}
    for more in columns.more:
        other, other_unit, _ = _figures(rows, replace(columns, figures=more), options)
        if is_mass(other_unit) != is_mass(unit):
            raise InputError(Text("Tonnes cannot be added to capacity. Leave out “{heading}”.", heading=more[-1]))
        sums[more[-1]] = other.sum().sum()
        figures = figures.add(other.set_axis(figures.columns, axis="columns"), fill_value=0)
    half = sum(sums.values()) / 2
    if columns.more and (whole := next((h for h in sums if is_total(h) or isclose(sums[h], half, rel_tol=0.002)), "")):
        rows.warn(Text("“{heading}” may hold the other columns, which then count twice.", heading=whole))
    return Amounts(figures, unit, _stated_kind(rows.table, columns.figures[-1], unit, options.figures), stood_in)


def _stated_kind(table: PublishedTable, heading: str, unit: str, given: str | None) -> str | None:
    if is_mass(unit):
        if given not in (None, "scrap") or (not given and says.is_capacity(heading) and not says.figures_in(heading)):
            raise InputError(Text("Capacity cannot be in tonnes. Use kW, MW or GW, or --figures scrap for scrap."))
        return "scrap"
    titled = says.figures_in(" ".join((*table.titles, table.sheet)))
    return given or says.figures_in(heading) or (None if titled == "scrap" else titled)  # a study may list capacity


def _figures(rows: Rows, columns: Columns, options: ImportOptions) -> tuple[pd.DataFrame, str, list[int]]:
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


def warn_of_stand_in(rows: Rows, stood_in: list[int]) -> None:
    if count := int(rows.frame.index.isin(stood_in).sum()):
        named = {"heading": rows.columns.figures[0], "other": rows.columns.stand_in, "rows": count}
        rows.warn(Text("Rows with nothing under “{heading}” take “{other}”: {rows}.", **named))


def units_by_row(table: PublishedTable) -> "pd.Series[str] | None":
    """From a column of units or of indicators, whose heading is its name. Beside power, tonnes are CO2 or fuel."""
    for heading in (*filter(says.is_unit_heading, table.headings), *filter(says.is_measure_heading, table.headings)):
        texts = table.texts(heading)
        units = {text: unit for text in texts.unique() if (unit := unit_in(text))}
        if units := {text: unit for text, unit in units.items() if not is_mass(unit)} or units:
            return texts.map(units).rename(heading)
    return None


def _size(unit: str | None, like: str) -> float:
    """NaN for no unit, or one of the other kind."""
    return UNIT_SIZES[unit] if unit and is_mass(unit) == is_mass(like) else nan


def _unit(
    rows: Rows, heading: str, columns: Columns, options: ImportOptions, earlier: str | None
) -> tuple[str, "pd.Series[float] | float"]:
    """The column's unit, and what each row's figure must be multiplied by where the rows name their own."""
    table = rows.table
    stated = unit_in(heading)
    if asked := unit_in(options.unit or ""):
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
    in_cells = [bare_figure(text)[1] for text in set(table.texts(heading)) if re.search(r"\d", text)]
    if in_cells and all(in_cells):
        return min(in_cells)
    labels = [h for h in table.headings[:1] if h in columns.free]  # the corner cell
    everywhere = [cell_text(*cells) for h in columns.free if len(cells := set(table.sample(h))) == 1]  # an indicator
    for texts in (columns.figures, (*table.titles, *labels), table.notes, everywhere if len(table.rows) > 1 else ()):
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


def _marks(rows: Rows, columns: Columns) -> set[str]:
    """The decimal marks in use: among the figures, or else among the latitudes."""
    table = rows.table
    cells = {bare_figure(cell)[0] for h in columns.figures for cell in {*table.cells(h)} if isinstance(cell, str)}
    marks = decimal_marks(cells, "number")
    if not marks and columns.lat:
        marks = decimal_marks(table.sample(columns.lat), "latitude")
    grouped = sorted(cell for cell in cells if "," in cell and TWO_WAYS.fullmatch(cell))
    if not marks and grouped and table.source.dot_is_decimal and any(cell.isdecimal() for cell in cells):
        rows.warn(Text("The comma in figures such as “{value}” was taken to mark thousands.", value=grouped[0]))
        return {"."}
    return marks


def _numbers(
    rows: Rows, table: PublishedTable, heading: str, marks: set[str], unit: str, options: ImportOptions
) -> "pd.Series[float]":
    cells = table.cells(heading)
    numbers, unread, own_units = {}, [], set()
    for cell in dict.fromkeys(cells):
        text, own = bare_figure(cell) if isinstance(cell, str) else (cell, "")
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
        named = {"heading": heading, "values": Listed((cell_text(cell)[:30] for cell in unread), 5)}
        message = Text("These cells under “{heading}” are not numbers, and count as blank: {values}.", **named)
        rows.warn(message, cells.index(unread[0]))
    return pd.Series([numbers.get(cell, nan) for cell in cells], dtype=float)
