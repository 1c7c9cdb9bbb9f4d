"""Layouts that must be rearranged before each row is a place."""

from dataclasses import replace

from ...places.countries import country_named
from ...places.gazetteer import find_places
from ..cells.dates import heading_period, read_period
from ..cells.units import unit_in
from ..formats.sheet import Formatting, Row, cell_text
from . import vocabulary as says
from .amounts import as_shown
from .columns import holds_figures
from .options import WORLD, ImportOptions
from .table import PublishedTable

_MOST_PERIODS = 600


def with_places_down(table: PublishedTable, options: ImportOptions) -> PublishedTable:
    """A table with a row for each year and a column for each place is turned."""
    first, *others = table.headings
    if len(table.rows) > _MOST_PERIODS or options.columns.get("place") or options.columns.get("capacity"):
        return table
    periods = [read_period(cell) for cell in table.cells(first)]
    others = [heading for heading in others if table.sample(heading)]
    if not all(periods) or len(set(periods)) < len(periods) or not all(holds_figures(table, h) for h in others):
        return table
    names = [heading.partition("(")[0].partition("（")[0].strip() for heading in others]
    country = None if options.country == WORLD else options.country
    known = sum(bool(m.place or m.candidates or country_named(m.name)) for m in find_places(names, country))
    if 2 * known <= len(names) or any(map(says.lat_score, others)):
        return table
    stated = next(filter(None, map(unit_in, (options.unit or "", *others, *table.titles))), "MW")
    table = as_shown(table, {heading: unit_in(heading) or stated for heading in others})
    headings = (first, *(f"{period.year}-{period.month:02}" for period in periods if period))
    rows: list[Row] = [
        (table.rows[0][0], [name, *table.cells(heading)]) for name, heading in zip(names, others, strict=True)
    ]
    units = tuple(filter(unit_in, others))
    return replace(
        table,
        headings=headings,
        width=len(headings),
        rows=rows,
        titles=(*table.titles, *units),
        source=replace(table.source, formatting=Formatting()),
    )


def with_names_filled(table: PublishedTable) -> PublishedTable:
    """Saved as CSV, a place's name that was merged over its rows stands on the first of them only."""
    first = table.headings[0]
    names = [cell_text(cell) for cell in table.cells(first)]
    has_plants = any(says.is_plant_heading(h) or says.lat_score(h) for h in table.headings)
    if has_plants or heading_period(first) or not names[0] or names.count("") < 0.4 * len(names):
        return table
    rows: list[Row] = []
    above = ""
    for name, (number, cells) in zip(names, table.rows, strict=True):
        above = name or above
        rows.append((number, [above, *cells[1:]]))
    return replace(table, rows=rows)
