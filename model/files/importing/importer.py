"""The steps of an import, in order. Each passes on what it found, and `Rows` keeps the account of them all."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from ...language.errors import InputError
from ...language.i18n import Text
from ...language.units import figure
from ...places.gazetteer import nearest_towns
from ..cells.units import unit_in
from ..cells.words import is_total, is_total_of_places
from . import region, selection
from . import vocabulary as says
from .adding import added_to
from .amounts import Amounts, read_amounts, warn_of_stand_in
from .building import costed, new_case
from .columns import Columns, choose_columns
from .dating import read_periods
from .history import dated_back
from .options import ImportOptions, OpenQuestion, not_used
from .placing import Placing, read_places
from .result import ImportResult
from .rows import Rows
from .shapes import Zoned, zoned
from .splits import ask_about_overlaps, splits_of, warn_of_splits
from .table import PublishedTable
from .transposing import with_names_filled, with_places_down
from .yardstick import check_total

_PLACES_ADDED = 1_000  # so many that each lies close to all its plants
_MOST_TRIED, _MOST_ROWS_TRIED = 8, 500_000  # of a question's choices, and rows over them all


def import_table(table: PublishedTable, options: ImportOptions) -> ImportResult:
    """Raises OpenQuestion where the table can be read in several ways, and InputError where in none."""
    options.check()
    table = with_names_filled(table)
    try:
        return _imported(table, options)
    except OpenQuestion as asked:
        hints = (*asked.hints, *(w.message for w in table.warnings if w.message not in asked.hints))
        totals = _totals_under(asked, table, options)
        raise OpenQuestion(asked.question, asked.option, asked.choices, asked.key, hints, totals) from None


def _imported(table: PublishedTable, options: ImportOptions) -> ImportResult:
    rows, amounts, placing, found = _read(table, replace(options, zones=_PLACES_ADDED) if options.add_to else options)
    splits = splits_of(rows, *_before_filters(rows, found, options), amounts.mw_each)
    share = check_total(rows, amounts, found, splits, options)
    roles = _roles(rows, placing, found)
    warn_of_splits(rows, splits)
    warn_of_stand_in(rows, amounts.stood_in)
    _warn_of_unused(rows, placing, found, roles, options)
    countries = share.countries if share else []
    found = dated_back(rows, found, countries, options.earlier)
    if options.add_to:
        case = added_to(options.add_to, rows, found, countries)
    else:
        is_told = options.costs and found.shape == "plants"
        case = new_case(
            table.file, found, options, region.thin_film_share(rows, rows.columns.free) if is_told else None
        )
    case, zones, totals = costed(case, options), found.zones, found.totals
    return ImportResult(
        case=case,
        shape=found.shape,
        rows_used=int(rows.frame["count"].sum()),
        capacity_mw=0.0 if totals is None else round(float(found.amount.sum()), 6),
        last_year=None if totals is None else int(totals.columns[-1]),
        columns=roles,
        unit=amounts.unit,
        figures=found.figures,
        left_out=rows.left_out(found.figures == "cumulative", amounts.mw_each),
        warnings=(*rows.warnings, *(w for w in case.warnings if w.table != "sites")),  # sites repeat the zones
        places=zones[["id", "name", "name_zh", "lat", "lon"]].assign(mw=found.amount.to_numpy() * amounts.mw_each),
        fitting_book=region.fitting_book(case.zones),
        capacity_by_year={} if totals is None else {int(str(y)): round(mw, 6) for y, mw in totals.sum().items()},
        splits=splits,
        country_share=share,
    )


def _read(table: PublishedTable, options: ImportOptions) -> tuple[Rows, Amounts, Placing, Zoned]:
    table = with_places_down(selection.filtered(table, options.where), options)
    rows, amounts = _rows_of(table, choose_columns(table, options), options)
    selection.keep_solar(rows)
    if amounts.kind != "scrap":
        selection.keep_running(rows)
    placing = read_places(rows, options)
    ask_about_overlaps(rows, [level.heading for level in placing.levels], placing.has_coordinates)
    return rows, amounts, placing, zoned(rows, amounts, placing, options)


def _rows_of(table: PublishedTable, columns: Columns, options: ImportOptions) -> tuple[Rows, Amounts]:
    rows = Rows(table, columns, warnings=list(table.warnings))
    amounts = read_amounts(rows, options)
    totals = pd.Series(False, amounts.figures.index)
    for heading in {*columns.names, table.headings[0]} & {*columns.free, columns.year}:
        texts = table.texts(heading)
        names_plants = says.is_plant_heading(heading) or (says.place_score(heading) == 1 and len(columns.names) > 1)
        totals |= texts.isin(list(filter(is_total if names_plants else is_total_of_places, texts.unique())))
    latest, periods = amounts.figures.ffill(axis="columns").iloc[:, -1], read_periods(rows, options.dates)
    rows.frame = pd.DataFrame({"amount": latest, "period": periods, "is_total": totals})
    rows.frame = rows.frame.assign(count=1, latest=totals.index)
    rows.leave_out_slipped()
    if not unit_in(columns.figures[-1]):
        selection.keep_measured(rows)
    rows.every_amount = float(rows.frame.loc[~totals, "amount"].sum())
    rows.as_read = rows.frame.assign(added=amounts.figures.sum(axis="columns"))
    return rows, amounts


def _before_filters(rows: Rows, found: Zoned, options: ImportOptions) -> tuple[PublishedTable, "pd.Series[float]"]:
    """The whole table and each row's part of its total, unless the rows that were filtered out cannot be read."""
    if rows.table.whole and found.heading in rows.table.whole.headings:
        with suppress(InputError):
            rows, _ = _rows_of(rows.table.whole, rows.columns, options)
    frame = rows.as_read[~rows.as_read["is_total"]]
    is_earlier = (frame["period"] < frame["period"].max()) & (found.figures == "cumulative")
    mw = frame["added" if found.figures == "added" else "amount"].mask(is_earlier, 0.0)
    return rows.table, mw.fillna(0.0).clip(lower=0).reindex(range(len(rows.table.rows)))


def _totals_under(question: OpenQuestion, table: PublishedTable, options: ImportOptions) -> dict[str, Text]:
    """What the table comes to under each choice that settles it."""
    totals: dict[str, Text] = {}
    most = 0 if question.option == "costs" else min(_MOST_TRIED, _MOST_ROWS_TRIED // len(table.rows))
    for choice in question.choices[:most]:
        answered = options.answered(question, [choice] if question.option == "where" else choice)
        with suppress(InputError):
            totals[choice] = _read(table, replace(answered, zones=1))[-1].total()
    return totals


def _roles(rows: Rows, placing: Placing, found: Zoned) -> dict[str, str]:
    columns, place = rows.columns, placing.heading
    if found.shape == "plants":
        place = placing.levels[0].heading if (rows.frame["name"] != "").any() else None
    capacity = " + ".join([found.heading, *(more[columns.figures.index(found.heading)] for more in columns.more)])
    roles = {"place": place, "capacity": capacity, "year": columns.year}
    roles |= {"lat": columns.lat, "lon": columns.lon} if placing.has_coordinates else {}
    return {role: heading for role in says.SCORES if (heading := roles.get(role))}


def _warn_of_unused(rows: Rows, placing: Placing, found: Zoned, roles: dict[str, str], options: ImportOptions) -> None:
    """Of each option that the reading had no use for."""
    whys = {"place": Text("The coordinates place every row."), "year": Text("The headings give the years.")}
    for role, why in whys.items():
        if options.columns.get(role) and role not in roles:
            rows.warn(not_used(f"--column {role}", why))
    is_taken = found.shape == "plants" or (found.totals is not None and options.built in found.totals.columns[-1:])
    if options.built and not is_taken:
        rows.warn(not_used("--built", Text("It is for plants, or for one year's capacity.")))
    for flag in ("zones", "name") if options.add_to else ():
        if getattr(options, flag):
            rows.warn(not_used(f"--{flag}", Text("The case that is added to keeps its own.")))
    if placing.country and options.country and placing.has_coordinates:
        towns = nearest_towns(rows.frame[["lat", "lon"]])
        if abroad := sum(town.country != placing.country for town in towns):
            named = {"country": placing.country, "rows": figure(abroad)}
            rows.warn(
                Text("Rows kept that seem to lie outside {country}: {rows}. Filter them out by a column.", **named)
            )
