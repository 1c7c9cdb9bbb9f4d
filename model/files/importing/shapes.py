"""Whether the rows are plants, a yearbook or a scrap list, and the zones that each of those gives."""

from dataclasses import dataclass
from math import nan

import pandas as pd

from ...case import limits
from ...language.errors import InputError
from ...language.i18n import Text
from ...language.units import figure
from ...places.gazetteer import Match
from ..cells.dates import split_period
from ..cells.units import is_mass
from . import naming, overlaps, plants, region, yearbook
from . import vocabulary as says
from .amounts import Amounts
from .options import DEFAULT_ZONES, ImportOptions, OpenQuestion, too_many_zones
from .placing import Placing
from .result import Shape
from .rows import Rows
from .zoning import gather, renamed


@dataclass(frozen=True)
class Zoned:
    shape: Shape
    figures: str  # one of FIGURES
    heading: str  # of the figures. Of a column for each period, the latest stands for all
    zones: pd.DataFrame
    totals: pd.DataFrame | None  # the cumulative MW, as zones × years. Without them, the zones list their scrap
    first_given: int = 0  # the totals of any earlier year are estimates

    @property
    def amount(self) -> "pd.Series[float]":
        return (self.zones if self.totals is None else self.totals).iloc[:, -1]

    def total(self) -> Text:
        amount = figure(self.amount.sum(), 6)
        if self.totals is None:
            return Text("{amount} {unit} of scrap", amount=amount, unit="t" if "scrap_t" in self.zones else "MW")
        return Text("{amount} MW by {year}", amount=amount, year=int(self.totals.columns[-1]))


def zoned(rows: Rows, amounts: Amounts, placing: Placing, options: ImportOptions) -> Zoned:
    others = [heading for heading in rows.columns.free if heading != placing.heading]
    if amounts.kind == "scrap":
        return _of_scrap(rows, amounts, placing, others, options)
    if len(rows.columns.figures) > 1 or _is_yearbook(rows, amounts.kind, placing, others, options):
        return _of_yearbook(rows, amounts, placing, others, options)
    return _of_plants(rows, placing, options)


def _is_yearbook(rows: Rows, kind: str | None, placing: Placing, others: list[str], options: ImportOptions) -> bool:
    columns, frame = rows.columns, rows.frame
    is_of_plants = any(map(says.is_plant_heading, columns.free))
    is_of_places = not is_of_plants and not placing.has_coordinates
    if not columns.year:
        return bool(columns.periods or (is_of_places and frame["area"].duplicated().mean() < 0.5))
    if (
        yearbook.is_by_place_and_year(rows, others)
        or (is_of_places and kind and not frame.duplicated(["area", "period"]).any())
        or (kind == "cumulative" and (not is_of_plants or options.figures))
    ):
        return True
    if kind != "added" and not says.is_start(columns.year) and yearbook.may_be_running_totals(rows):
        question = Text(
            "The same places come back year after year, with figures that never fall. Are these running "
            "totals, or what was added each year?"
        )
        raise OpenQuestion(question, "figures", ("cumulative", "added"))
    return False


def _of_plants(rows: Rows, placing: Placing, options: ImportOptions) -> Zoned:
    plants.check_totals(rows)
    rows.leave_out(~(rows.frame["amount"] > 0), Text("No capacity."))
    plants.check_years(rows, options)
    failed = naming.find_by_name(rows, placing.levels, placing.country)
    naming.place_roughly(rows, placing.levels, placing.country)
    naming.leave_out_unplaced(rows, failed, "place" in options.columns)
    plants.warn_of_repeats(rows)
    plants.warn_of_regions(rows)
    members, zones = gather(rows.frame, options.zones or DEFAULT_ZONES, by_label=False)
    if options.costs and (counties := region.county_names(rows, rows.table.headings, members)):
        zones = renamed(zones, counties)
    added = plants.yearly_additions(rows, members, options.built)
    added = added.reindex(columns=range(int(added.columns[0]) - 1, int(added.columns[-1]) + 1), fill_value=0.0)
    return Zoned("plants", "added", rows.columns.figures[-1], zones, added.cumsum(axis="columns"))


def _of_yearbook(rows: Rows, amounts: Amounts, placing: Placing, others: list[str], options: ImportOptions) -> Zoned:
    columns, table = rows.columns, rows.table
    wide = None if columns.year else amounts.figures.set_axis(_periods(rows, options.built), axis="columns")
    series = yearbook.as_series(rows, wide, others)
    rows.leave_out(series.isna().all(axis="columns") & ~rows.frame["is_total"], Text("No capacity."))
    labels = [columns.figures[-1], table.headings[0], *table.titles]
    labels += [rows.texts(heading).iloc[0] for heading in columns.free if says.is_measure_heading(heading)]
    kind = amounts.kind or yearbook.infer_figures(
        rows, series, bool(options.built or any(map(says.is_capacity, labels)))
    )
    yearly = yearbook.by_year(series, kind == "cumulative" or any(map(says.is_year_to_date, columns.figures)))
    failed = naming.find_by_name(rows, placing.levels, placing.country)
    yearly = overlaps.join_spellings(rows, yearly)
    latest = yearly.ffill(axis="columns").iloc[:, -1] if kind == "cumulative" else yearly.sum(axis="columns")
    rows.frame = rows.frame.assign(amount=latest)
    members, zones = _zone_a_place(rows, yearly, failed, placing, options)
    totals = yearbook.running_totals(rows, yearly.loc[rows.frame.index], kind, int(series.columns[-1]))
    if totals.shape[1] == 1:
        totals.columns = pd.Index([options.built or int(totals.columns[0])])
    if not totals.iloc[:, -1].sum() > 0:
        raise InputError(table.problem(Text("Every figure is 0, so there is nothing to plan for.")))
    return Zoned("yearbook", kind, columns.figures[-1], zones, totals.groupby(members).sum())


def _periods(rows: Rows, built: int | None) -> list[int]:
    """A lone column of figures has its year in its heading or the title, or else from the user."""
    if rows.columns.periods:
        return [period.number for period in rows.columns.periods.values()]
    titled = {found[0].number for title in rows.table.titles if (found := split_period(title))}
    if not built and len(titled) != 1:
        raise plants.which_year(len(rows.frame), rows.every_amount)
    return [100 * built + 12 if built else titled.pop()]


def _of_scrap(rows: Rows, amounts: Amounts, placing: Placing, others: list[str], options: ImportOptions) -> Zoned:
    columns, typed = rows.columns, options.columns.get("capacity")
    question = Text("A scrap list is for one year. Which?")
    if len(columns.figures) > 1 and not typed:
        raise OpenQuestion(question, "columns", columns.figures, "capacity")
    if columns.year and (rows.frame["period"] // 100).nunique() > 1 and columns.year not in rows.table.unfiltered:
        raise OpenQuestion(question, "where", rows.table.distinct(columns.year), columns.year)
    heading = rows.table.heading(typed) if typed else columns.figures[0]
    rows.frame = rows.frame.assign(amount=amounts.figures[heading], period=nan)
    yearbook.as_series(rows, amounts.figures, others)
    rows.leave_out(~(rows.frame["amount"] >= 0), Text("No scrap."))
    plants.check_totals(rows)
    failed = naming.find_by_name(rows, placing.levels, placing.country)
    members, zones = _zone_a_place(rows, rows.frame[["amount"]], failed, placing, options)
    scrap = {"scrap_t" if is_mass(amounts.unit) else "scrap_mw": rows.frame["amount"].groupby(members).sum().round(9)}
    return Zoned("scrap", "scrap", heading, zones.assign(**scrap), None)


def _zone_a_place(
    rows: Rows, yearly: pd.DataFrame, failed: dict[int, Match], placing: Placing, options: ImportOptions
) -> tuple["pd.Series[int]", pd.DataFrame]:
    totals = overlaps.unnamed_totals(rows.frame, yearly)
    naming.place_roughly(rows, placing.levels, placing.country, totals)
    overlaps.remove_overlaps(rows, yearly, totals)
    naming.leave_out_unplaced(rows, failed, "place" in options.columns)
    if not options.zones and len(rows.frame[["lat", "lon"]].drop_duplicates()) > limits.MOST_ZONES:
        raise too_many_zones()
    return gather(rows.frame, options.zones or limits.MOST_ZONES, by_label=True)
