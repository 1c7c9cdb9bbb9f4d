"""The steps of an import, in order."""

from contextlib import suppress
from dataclasses import replace
from math import nan

import pandas as pd

from ...case import limits
from ...case.checks import WORLD_SCRAP_T
from ...language.errors import InputError
from ...language.i18n import Text
from ...language.units import figure
from ...places.gazetteer import Match, nearest_towns
from ...scenario import Scenario
from ..cells.dates import split_period
from ..cells.units import UNIT_SIZES, is_mass, unit_in
from ..cells.words import is_total, is_total_of_places, words
from . import naming, plants, region, selection, yearbook
from . import vocabulary as says
from .amounts import read_amounts, warn_of_stand_in
from .building import build_case, too_many_zones
from .columns import choose_columns
from .coordinates import read_coordinates
from .dating import add_months, read_periods
from .options import DEFAULT_ZONES, UNITS, ImportOptions, OpenQuestion, not_used
from .overlaps import join_spellings, remove_overlaps
from .result import ImportResult, Shape
from .rows import Rows
from .table import PublishedTable
from .transposing import with_places_down
from .zoning import gather, renamed

_MOST_TRIED, _MOST_ROWS_TRIED = 8, 500_000  # of a question's choices, and rows over them all
_WORLD_MW = 10e6  # several times all that is installed


def import_table(table: PublishedTable, options: ImportOptions) -> ImportResult:
    """Raises OpenQuestion where the table can be read in several ways, and InputError where in none."""
    options.check()
    try:
        return _Import(table, options).result()
    except OpenQuestion as asked:
        hints = (*asked.hints, *(w.message for w in table.warnings if w.message not in asked.hints))
        totals = _totals_under(asked, table, options)
        raise OpenQuestion(asked.question, asked.option, asked.choices, asked.key, hints, totals) from None


def _totals_under(question: OpenQuestion, table: PublishedTable, options: ImportOptions) -> dict[str, Text]:
    """What the table comes to under each choice that settles it."""
    totals: dict[str, Text] = {}
    if question.option == "costs":
        return totals
    for choice in question.choices[: min(_MOST_TRIED, _MOST_ROWS_TRIED // len(table.rows))]:
        answered = options.answered(question, [choice] if question.option == "where" else choice)
        with suppress(InputError):
            totals[choice] = _Import(table, replace(answered, zones=1)).total()
    return totals


class _Import:
    def __init__(self, table: PublishedTable, options: ImportOptions) -> None:
        table = with_places_down(selection.filtered(table, options.where), options)
        self.table, self.options = table, options
        self.rows = Rows(table, warnings=list(table.warnings))
        self.chosen = {
            heading for heading in table.headings for typed in options.where if words(typed) == words(heading)
        }
        self.columns = choose_columns(table, options)
        self.free = [heading for heading in table.headings if heading not in self.columns.in_use]
        self.amounts, self.unit, self.stood_in = read_amounts(self.rows, self.columns, options)
        self.figures = self._stated_figures()
        self._read_rows()
        self._read_places()
        self.shape = self._shape()
        self.totals: pd.DataFrame | None = None  # the cumulative MW, as zones × years
        if self.shape == "scrap":
            self.zones = self._scrap_zones()
        else:
            self.zones, self.totals = self._plant_zones() if self.shape == "plants" else self._yearbook_zones()
        self.amount = (self.zones if self.totals is None else self.totals).iloc[:, -1]  # each zone's
        self._check_size()

    def total(self) -> Text:
        amount = figure(self.amount.sum(), 6)
        if self.totals is None:
            return Text("{amount} {unit} of scrap", amount=amount, unit="t" if is_mass(self.unit) else "MW")
        return Text("{amount} MW by {year}", amount=amount, year=int(self.totals.columns[-1]))

    def _check_size(self) -> None:
        mw = self.amount.sum() * self._mw_each
        if mw > (WORLD_SCRAP_T / Scenario().tonnes_per_mw if self.totals is None else _WORLD_MW):
            doubt = Text("It comes to {total}, more than the whole world has. Check the unit.", total=self.total())
            if not self.options.unit:
                units = [unit for unit in UNIT_SIZES if is_mass(unit) == is_mass(self.unit)]
                raise OpenQuestion(doubt, "unit", [u for u in units if u in ("W", *UNITS, "kg", self.unit)])
            self.rows.warn(doubt)

    @property
    def _mw_each(self) -> float:
        return 1 / Scenario().tonnes_per_mw if is_mass(self.unit) else 1

    def _warn_of_unused(self) -> None:
        """Of each option that the reading had no use for."""
        rows, options, roles = self.rows, self.options, self._roles()
        for role, typed in options.columns.items():
            if typed and role not in roles and role in ("place", "year"):
                why = (
                    Text("The coordinates place every row.")
                    if role == "place"
                    else Text("The headings give the years.")
                )
                rows.warn(not_used(f"--column {role}", why))
        if (
            options.built
            and self.shape != "plants"
            and (self.totals is None or int(self.totals.columns[-1]) != options.built)
        ):
            rows.warn(not_used("--built", Text("It is for plants, or for one year's capacity.")))
        if self.country and options.country and self.has_coordinates:
            towns = nearest_towns(rows.frame[["lat", "lon"]])
            if abroad := sum(town.country != self.country for town in towns):
                message = Text(
                    "Rows kept that seem to lie outside {country}: {rows}. No column gives their country, so "
                    "filter by another.",
                    country=self.country,
                    rows=figure(abroad),
                )
                rows.warn(message)

    def result(self) -> ImportResult:
        rows, zones, totals = self.rows, self.zones, self.totals
        warn_of_stand_in(rows, self.columns, self.stood_in)
        self._warn_of_unused()
        is_of_plants = self.options.costs and self.shape == "plants"
        thin_film = region.thin_film_share(rows, self.free) if is_of_plants else None
        case = build_case(self.table.file, zones, totals, self.options, thin_film)
        return ImportResult(
            case=case,
            shape=self.shape,
            rows_used=int(rows.frame["count"].sum()),
            capacity_mw=0.0 if totals is None else round(float(self.amount.sum()), 6),
            last_year=None if totals is None else int(totals.columns[-1]),
            columns=self._roles(),
            unit=self.unit,
            figures=self.figures or "added",
            left_out=rows.left_out(self.figures == "cumulative", self._mw_each),
            warnings=(*rows.warnings, *(w for w in case.warnings if w.table != "sites")),  # sites repeat the zones
            places=zones[["id", "name", "name_zh", "lat", "lon"]].assign(mw=self.amount.to_numpy() * self._mw_each),
            fitting_book=region.fitting_book(zones),
            capacity_by_year={} if totals is None else {int(str(y)): round(mw, 6) for y, mw in totals.sum().items()},
        )

    def _roles(self) -> dict[str, str]:
        """Of a column for each period, the latest stands for all."""
        columns = self.columns
        roles = {"place": self.place, "capacity": columns.figures[-1], "year": columns.year}
        roles |= {"lat": columns.lat, "lon": columns.lon} if self.has_coordinates else {}
        return {role: heading for role in says.SCORES if (heading := roles.get(role))}

    def _stated_figures(self) -> str | None:
        heading, given = self.columns.figures[-1], self.options.figures
        if is_mass(self.unit):
            if given not in (None, "scrap") or (
                not given and says.is_capacity(heading) and not says.figures_in(heading)
            ):
                raise InputError(Text("Capacity cannot be in tonnes. Use kW, MW or GW, or --figures scrap for scrap."))
            return "scrap"
        if stated := given or says.figures_in(heading):
            return stated
        titled = says.figures_in(" ".join((*self.table.titles, self.table.sheet)))
        return None if titled == "scrap" else titled  # a study of scrap may well list capacity

    def _read_rows(self) -> None:
        table, columns = self.table, self.columns
        self.names = naming.name_columns(table, self.free)
        totals = pd.Series(False, self.amounts.index)
        for heading in {*self.names, table.headings[0]} & {*self.free, columns.year}:
            texts = table.texts(heading)
            names_plants = says.is_plant_heading(heading) or (says.place_score(heading) == 1 and len(self.names) > 1)
            totals |= texts.isin(list(filter(is_total if names_plants else is_total_of_places, texts.unique())))
        self.rows.frame = pd.DataFrame(
            {
                "amount": self.amounts.ffill(axis="columns").iloc[:, -1],
                "period": read_periods(self.rows, columns.year, self.options.dates),
                "count": 1,
                "is_total": totals,
            }
        )
        if columns.year:
            add_months(self.rows, self.free)
        self.rows.leave_out_slipped()
        if not unit_in(columns.figures[-1]):
            selection.keep_measured(self.rows, self.chosen)
        self.every_amount = float(self.rows.frame.loc[~totals, "amount"].sum())
        selection.keep_solar(self.rows, self.free, self.chosen)
        if self.figures != "scrap":
            selection.keep_running(self.rows, self.free, self.chosen)

    def _read_places(self) -> None:
        rows, given = self.rows, self.options.columns.get("place")
        self.country = selection.keep_country(rows, self.free, self.options.country)
        self.has_coordinates = read_coordinates(rows, self.columns, self.country)
        self.place = self.table.heading(given) if given else None
        names = [] if given == "" else self.names
        self.levels = []
        if (rows.frame["lat"].isna() & ~rows.frame["is_total"]).any():
            self.levels = naming.place_levels(rows, names, self.options, self.country)
        if self.has_coordinates:
            self.levels = [level for level in self.levels if not level.is_of_countries]
            self.place = self.place or next(iter(names), None)
        elif self.levels:
            self.place = self.levels[0].heading
        else:
            raise naming.which_place(rows, self.free, self.options.country)
        frame = rows.frame
        label = rows.texts(self.place) if self.place else pd.Series("", frame.index, object)
        beside = (
            [frame["lat"], frame["lon"]]
            if self.has_coordinates
            else [rows.texts(level.heading) for level in self.levels]
        )
        is_total = frame["is_total"] & (frame["lat"].isna() | (frame["amount"] >= self.every_amount * 0.998))
        finer = pd.Series("", frame.index, object)
        if not self.has_coordinates and self.place in names and not given:
            before = names[: names.index(self.place)]
            for heading in [h for h in before if says.place_score(h) > 1 and rows.texts(h).nunique() > label.nunique()]:
                finer += rows.texts(heading)
                message = Text(
                    "The places under “{heading}” are not known, so each row stands at its “{other}”.",
                    heading=heading,
                    other=self.place,
                )
                rows.warn(message)
        keys = [key.map(_spelling) if key.dtype == object else key for key in (label, finer, *beside)]
        area = frame.groupby(keys, dropna=False, sort=False).ngroup()
        rows.frame = frame.assign(label=label, finer=finer, area=area, is_total=is_total)
        rows.check_any_left()

    def _shape(self) -> Shape:
        columns, frame = self.columns, self.rows.frame
        if self.figures == "scrap":
            return "scrap"
        if len(columns.figures) > 1:
            return "yearbook"
        others = [heading for heading in self.free if heading != self.place]
        is_of_plants = any(map(says.is_plant_heading, self.free))
        if columns.year:
            is_series = yearbook.is_by_place_and_year(self.rows, others) or (
                not is_of_plants
                and not self.has_coordinates
                and not frame.duplicated(["area", "period"]).any()
                and self.figures
            )
            if is_series or (self.figures == "cumulative" and (not is_of_plants or self.options.figures)):
                return "yearbook"
            is_told = self.figures == "added" or says.is_start(columns.year)
            if not is_told and yearbook.may_be_running_totals(self.rows, self.free):
                question = Text(
                    "The same places come back year after year, with figures that never fall. Are these running "
                    "totals, or what was added each year?"
                )
                raise OpenQuestion(question, "figures", ("cumulative", "added"))
            return "plants"
        is_of_places = not is_of_plants and frame["area"].duplicated().mean() < 0.5 and not self.has_coordinates
        return "yearbook" if columns.periods or is_of_places else "plants"

    def _plant_zones(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        rows, self.figures = self.rows, "added"
        plants.check_totals(rows, self.every_amount)
        rows.leave_out(~(rows.frame["amount"] > 0), Text("No capacity."))
        year = self.columns.year
        plants.check_years(rows, year, self.options, year in self.chosen or "year" in self.options.columns)
        naming.leave_out_unplaced(rows, naming.find_by_name(rows, self.levels, self.country), self._is_place_given)
        if not (rows.frame["name"] != "").any():
            self.place = None
        elif self.levels:
            self.place = self.levels[0].heading
        plants.warn_of_repeats(rows)
        plants.warn_of_regions(rows)
        members, zones = gather(rows.frame, self.options.zones or DEFAULT_ZONES, by_label=False)
        if self.options.costs and (counties := region.county_names(rows, self.table.headings, members)):
            zones = renamed(zones, counties)
        added = plants.yearly_additions(rows, members, self.options.built)
        years = range(int(added.columns[0]) - 1, int(added.columns[-1]) + 1)
        return zones, added.reindex(columns=years, fill_value=0.0).cumsum(axis="columns")

    def _yearbook_zones(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        rows, columns = self.rows, self.columns
        wide = None if columns.year else self.amounts.set_axis(self._periods(), axis="columns")
        series = yearbook.as_series(rows, wide, [h for h in self.free if h != self.place], self.chosen)
        rows.leave_out(series.isna().all(axis="columns") & ~rows.frame["is_total"], Text("No capacity."))
        if not self.figures:
            labels = [columns.figures[-1], self.table.headings[0], *self.table.titles]
            labels += [rows.texts(h).iloc[0] for h in self.free if says.is_measure_heading(h)]
            is_capacity = any(map(says.is_capacity, labels))
            self.figures = yearbook.infer_figures(rows, series, is_capacity or self.options.built is not None)
        is_running = self.figures == "cumulative" or any(map(says.is_year_to_date, columns.figures))
        yearly = yearbook.by_year(series, is_running)
        failed = naming.find_by_name(rows, self.levels[:1], self.country)
        yearly = join_spellings(rows, yearly)
        latest = (
            yearly.ffill(axis="columns").iloc[:, -1] if self.figures == "cumulative" else yearly.sum(axis="columns")
        )
        rows.frame = rows.frame.assign(amount=latest)
        members, zones = self._zone_a_place(yearly, failed)
        totals = yearbook.running_totals(rows, yearly.loc[rows.frame.index], self.figures, int(series.columns[-1]))
        if totals.shape[1] == 1:
            year = self.options.built or int(totals.columns[0])
            totals.columns = pd.Index([year])
            rows.warn(Text("The table covers one year, so all its capacity was taken as built in {year}.", year=year))
        if not totals.iloc[:, -1].sum() > 0:
            raise InputError(self.table.problem(Text("Every figure is 0, so there is nothing to plan for.")))
        return zones, totals.groupby(members).sum()

    def _periods(self) -> list[int]:
        """A lone column of figures has its year in its heading or the title, or else from the user."""
        if self.columns.periods:
            return [period.number for period in self.columns.periods.values()]
        if self.options.built:
            return [100 * self.options.built + 12]
        titled = {found[0] for title in self.table.titles if (found := split_period(title))}
        if len(titled) != 1:
            raise plants.which_year(len(self.rows.frame), self.every_amount)
        return [titled.pop().number]

    def _scrap_zones(self) -> pd.DataFrame:
        rows, columns = self.rows, self.columns
        question = Text("A scrap list is for one year. Which?")
        if len(columns.figures) > 1:
            if not (typed := self.options.columns.get("capacity")):
                raise OpenQuestion(question, "columns", columns.figures, "capacity")
            columns = self.columns = replace(columns, figures=(self.table.heading(typed),))
        if columns.year and (rows.frame["period"] // 100).nunique() > 1 and columns.year not in self.chosen:
            raise OpenQuestion(question, "where", self.table.distinct(columns.year), columns.year)
        rows.frame = rows.frame.assign(amount=self.amounts[columns.figures[0]], period=nan)
        others = [heading for heading in self.free if heading != self.place]
        yearbook.as_series(rows, self.amounts, others, self.chosen)
        rows.leave_out(~(rows.frame["amount"] >= 0), Text("No scrap."))
        plants.check_totals(rows, self.every_amount)
        failed = naming.find_by_name(rows, self.levels[:1], self.country)
        members, zones = self._zone_a_place(rows.frame[["amount"]], failed)
        column = "scrap_t" if is_mass(self.unit) else "scrap_mw"
        return zones.assign(**{column: rows.frame["amount"].groupby(members).sum().round(9)})

    @property
    def _is_place_given(self) -> bool:
        return "place" in self.options.columns

    def _zone_a_place(self, yearly: pd.DataFrame, failed: dict[int, Match]) -> tuple["pd.Series[int]", pd.DataFrame]:
        rows = self.rows
        remove_overlaps(rows, yearly)
        naming.leave_out_unplaced(rows, failed, self._is_place_given)
        if not self.options.zones and len(rows.frame[["lat", "lon"]].drop_duplicates()) > limits.MOST_ZONES:
            raise too_many_zones()
        return gather(rows.frame, self.options.zones or limits.MOST_ZONES, by_label=True)


def _spelling(name: str) -> str:
    return " ".join(name.casefold().split())
