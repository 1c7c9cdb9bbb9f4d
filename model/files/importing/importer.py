"""The steps of an import, in order."""

import re
from dataclasses import replace
from math import nan

import pandas as pd

from ...case import limits
from ...language.errors import InputError
from ...language.i18n import Text
from ...scenario import Scenario
from . import naming, plants, selection, yearbook
from . import vocabulary as says
from .amounts import read_amounts, warn_of_stand_in
from .building import build_case, too_many_zones
from .columns import choose_columns
from .coordinates import read_coordinates
from .options import DEFAULT_ZONES, ImportOptions, OpenQuestion
from .overlaps import remove_overlaps
from .periods import last_month, read_period, split_period
from .result import ImportResult, Shape
from .rows import Rows
from .table import PublishedTable
from .turning import with_places_down
from .zoning import gather


def import_table(table: PublishedTable, options: ImportOptions) -> ImportResult:
    """Raises OpenQuestion where the table can be read in several ways, and InputError where in none."""
    options.check()
    return _Import(with_places_down(selection.filtered(table, options.where), options), options).result()


class _Import:
    def __init__(self, table: PublishedTable, options: ImportOptions) -> None:
        self.table, self.options = table, options
        self.rows = Rows(table, warnings=list(table.warnings))
        self.chosen = {
            heading for heading in table.headings for typed in options.where if says.words(typed) == says.words(heading)
        }
        self.columns = choose_columns(table, options)
        self.free = [heading for heading in table.headings if heading not in self.columns.in_use]
        self.amounts, self.unit, self.stood_in = read_amounts(self.rows, self.columns, options)
        self.figures = self._stated_figures()
        self._read_rows()
        self._read_places()

    def result(self) -> ImportResult:
        rows, totals = self.rows, None
        shape = self._shape()
        if shape == "scrap":
            zones = self._scrap_zones()
        else:
            zones, totals = self._plant_zones() if shape == "plants" else self._yearbook_zones()
        warn_of_stand_in(rows, self.columns, self.stood_in)
        case = build_case(self.table.file, zones, totals, self.options)
        mw = 0.0 if totals is None else totals.iloc[:, -1].to_numpy()
        mw_each = 1 / Scenario().tonnes_per_mw if says.is_mass(self.unit) else 1
        places = zones[["id", "name", "name_zh", "lat", "lon"]]
        return ImportResult(
            case=case,
            shape=shape,
            rows_used=int(rows.frame["count"].sum()),
            capacity_mw=0.0 if totals is None else round(float(totals.iloc[:, -1].sum()), 6),
            last_year=None if totals is None else int(totals.columns[-1]),
            columns=self._roles(),
            unit=self.unit,
            figures=self.figures or "added",
            left_out=rows.left_out(self.figures == "cumulative", mw_each),
            warnings=(*rows.warnings, *(w for w in case.warnings if w.table != "sites")),  # sites repeat the zones
            places=places.assign(mw=zones.iloc[:, -1] * mw_each if totals is None else mw),
        )

    def _roles(self) -> dict[str, str]:
        """Of a column for each period, the latest stands for all."""
        columns = self.columns
        roles = {"place": self.place, "capacity": columns.figures[-1], "year": columns.year}
        roles |= {"lat": columns.lat, "lon": columns.lon} if self.has_coordinates else {}
        return {role: heading for role in says.SCORES if (heading := roles.get(role))}

    def _stated_figures(self) -> str | None:
        heading, given = self.columns.figures[-1], self.options.figures
        if says.is_mass(self.unit):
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
        is_total = pd.Series(False, self.amounts.index)
        for heading in {*self.names, table.headings[0]} & {*self.free, columns.year}:
            texts = table.texts(heading)
            is_total |= texts.isin([text for text in texts.unique() if says.may_be_total(text)])
        cells = table.cells(columns.year) if columns.year else []
        periods = {cell: period.number for cell in set(cells) if (period := read_period(cell))}
        self.rows.frame = pd.DataFrame(
            {
                "amount": self.amounts.ffill(axis="columns").iloc[:, -1],
                "period": [periods.get(cell, nan) for cell in cells] if cells else nan,
                "count": 1,
                "is_total": is_total,
            }
        )
        self._read_months()
        self.rows.leave_out_slipped()
        if not says.unit_in(columns.figures[-1]):
            selection.keep_measured(self.rows, self.chosen)
        self.every_amount = float(self.rows.frame.loc[~is_total, "amount"].sum())
        selection.keep_solar(self.rows, self.free, self.chosen)
        if self.figures != "scrap":
            selection.keep_running(self.rows, self.free, self.chosen)

    def _read_months(self) -> None:
        frame = self.rows.frame
        heading = next(filter(says.is_part_of_year, self.free), None)
        if heading and self.columns.year and (frame["period"].dropna() % 100 == 12).all():
            texts, is_quarter = self.table.texts(heading), bool(re.search("q|季", heading.lower()))
            months = texts.map({text: last_month(text, is_quarter) or 12 for text in texts.unique()})
            frame["period"] += months - 12
            self.free.remove(heading)

    def _read_places(self) -> None:
        rows, given = self.rows, self.options.columns.get("place")
        self.country = selection.keep_country(rows, self.free, self.options.country)
        self.has_coordinates = read_coordinates(rows, self.columns, self.country)
        self.place = self.table.heading(given) if given else None
        names = [] if given == "" else self.names
        self.levels = []
        if (rows.frame["lat"].isna() & ~rows.frame["is_total"]).any():
            self.levels = naming.place_levels(rows, names, self.place, self.country)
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
        area = frame.groupby([label, *beside], dropna=False, sort=False).ngroup()
        rows.frame = frame.assign(label=label, area=area, is_total=is_total)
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
            return (
                "yearbook"
                if is_series or (self.figures == "cumulative" and (not is_of_plants or self.options.figures))
                else "plants"
            )
        is_of_places = not is_of_plants and frame["area"].duplicated().mean() < 0.5 and not self.has_coordinates
        return "yearbook" if columns.periods or is_of_places else "plants"

    def _plant_zones(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        rows, self.figures = self.rows, "added"
        plants.check_totals(rows, self.every_amount)
        rows.leave_out(~(rows.frame["amount"] > 0), Text("No capacity."))
        naming.leave_out_unplaced(rows, naming.find_by_name(rows, self.levels, self.country))
        if not (rows.frame["name"] != "").any():
            self.place = None
        elif self.levels:
            self.place = self.levels[0].heading
        plants.warn_of_repeats(rows)
        plants.warn_of_regions(rows)
        members, zones = gather(rows.frame, self.options.zones or DEFAULT_ZONES, by_label=False)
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
        latest = (
            yearly.ffill(axis="columns").iloc[:, -1] if self.figures == "cumulative" else yearly.sum(axis="columns")
        )
        rows.frame = rows.frame.assign(amount=latest)
        members, zones = self._zone_a_place(yearly)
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
        members, zones = self._zone_a_place(rows.frame[["amount"]])
        column = "scrap_t" if says.is_mass(self.unit) else "scrap_mw"
        return zones.assign(**{column: rows.frame["amount"].groupby(members).sum().round(9)})

    def _zone_a_place(self, yearly: pd.DataFrame) -> tuple["pd.Series[int]", pd.DataFrame]:
        rows = self.rows
        failed = naming.find_by_name(rows, self.levels[:1], self.country)
        remove_overlaps(rows, yearly)
        naming.leave_out_unplaced(rows, failed)
        if not self.options.zones and len(rows.frame[["lat", "lon"]].drop_duplicates()) > limits.MOST_ZONES:
            raise too_many_zones()
        return gather(rows.frame, self.options.zones or limits.MOST_ZONES, by_label=True)
