"""From sheets to a checked case, or to one list of everything that is wrong."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from ..case import Case, checks, installs, limits
from ..case.coordinates import check_coordinates
from ..case.findings import Findings
from ..case.locating import located, located_recyclers
from ..case.schema import RATE_KEY, TABLES, ZONES
from ..case.sea import sea_warnings
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from ..language.units import figure
from ..places.outline import read_outline
from .bundle import Contents
from .case_reader.currencies import reading_warnings
from .case_reader.headers import find_header, table_of
from .case_reader.labels import Places
from .case_reader.lanes import is_matrix, joined, read_lanes
from .case_reader.processes import WITH_PROCESSES, with_processes
from .case_reader.reading import as_sheet, left_out_as_total, make_table, read_table
from .case_reader.settings import read_settings
from .cells.numbers import decimal_marks
from .cells.words import is_total_of_places
from .editing.book_edits import following_book
from .editing.cost_books import book_of, checked_book
from .editing.currency import without_yuan
from .formats.sheet import Sheet, table_named, tier_named

SiteMaker = Callable[[pd.DataFrame], pd.DataFrame]


class NoSitesError(InputError):
    """The zones are sound, and only the sites are missing."""

    def __init__(self, zones: pd.DataFrame, settings: pd.DataFrame) -> None:
        super().__init__(
            Text(
                "There is no sites table. Add one, or let pvloop propose candidates: "
                "on the Data page, or with convert --propose-sites."
            )
        )
        given = dict(zip(settings["key"], settings["value"], strict=True))
        self.zones, self.currency = zones, str(given.get("currency", ""))
        self.rate = float(given[RATE_KEY]) if given.get(RATE_KEY) else None


def assemble(contents: Contents, base: Case | None = None, make_sites: SiteMaker | None = None) -> Case:
    """Tables that the contents lack come from `base`; sites, failing that, from `make_sites`."""
    findings = Findings(warnings=contents.warnings)
    sheets = _Sheets(contents, base, findings)
    outline, is_book_new = base.outline if base else None, "cost_book" in sheets.given
    try:
        outline = read_outline(contents.outline) if contents.outline else outline
    except InputError as error:
        findings.problems += error.problems

    tables: dict[str, pd.DataFrame | None] = {"installs": sheets.table("installs")}
    needs_scrap = not installs.is_by_zone(tables["installs"])
    tables["zones"] = sheets.places("zones", needs_scrap=needs_scrap)
    sheets.drop_if_empty("sites")
    if (
        make_sites
        and not sheets.has("sites")
        and tables["zones"] is not None
        and not findings.problems
        and _are_sound(tables["zones"], needs_scrap)
    ):
        sheets.by_table["sites"] = [
            as_sheet("sites", make_sites(installs.with_weights(tables["zones"], tables["installs"])))
        ]
    tables["sites"] = sheets.places("sites", tables["zones"])
    tables |= {name: sheets.table(name) for name in ("recyclers", "plans", "materials", "vintages", "cost_book")}
    if (recyclers := tables["recyclers"]) is not None:
        tables["recyclers"] = recyclers = located_recyclers(recyclers, findings, tables["zones"])
    read = {name: table for name in WITH_PROCESSES if (table := tables[name]) is not None}
    if len(read) == len(WITH_PROCESSES):
        tables |= with_processes(read, {name: sheets.dot_is_decimal(name) for name in read}, findings)
    zones, sites = tables["zones"], tables["sites"]
    tables["settings"] = sheets.settings()
    _check(tables, sheets, findings)
    check_coordinates({name: t for name in ("zones", "sites") if (t := tables[name]) is not None}, outline, findings)
    if zones is not None and not sheets.has("sites"):
        if not findings.problems and (settings := tables["settings"]) is not None:
            raise NoSitesError(zones, settings)
    elif zones is not None and sites is not None:
        receivers = (
            sites if recyclers is None or recyclers.empty else pd.concat([sites, recyclers.assign(tier="dismantling")])
        )
        limits.check_lane_count(checks.possible_lanes(zones, sites))
        checks.check_same_region(zones, sites, findings)
        places = Places(zones, receivers)
        tables["lanes"] = read_lanes(sheets.lanes(places), places, findings)

    if findings.problems:
        order = list(TABLES)
        findings.problems.sort(key=lambda p: (order.index(p.table) if p.table in order else -1, p.table, p.row or 0))
        raise InputError(*findings.problems)
    whole = {name: table.reset_index(drop=True) for name in TABLES if (table := tables[name]) is not None}
    case = Case(whole, outline, tuple(findings.warnings))
    _check_own_scenario(case)
    case = following_book(case, book_of(base) if base else None) if is_book_new else case
    case = case if base else without_yuan(case)  # an edit is converted by `following_currency`
    return replace(case, warnings=(*case.warnings, *sea_warnings(case), *reading_warnings(case, sheets.by_table)))


def _are_sound(zones: pd.DataFrame, needs_scrap: bool) -> bool:
    """Sites proposed at faulty zones would only repeat their faults."""
    findings = Findings()
    checks.check_zones(zones, findings, needs_scrap)
    checks.check_duplicates("zones", zones, findings)
    check_coordinates({"zones": zones}, None, findings)
    return not findings.problems


def zones_wanted() -> Text:
    return Text(
        "A list of zones has a row for each place, {most} at most, with the columns name, lat, lon, and one year's "
        "scrap as scrap_t or scrap_mw. Installed capacity is not scrap.",
        most=figure(limits.MOST_ZONES),
    )


def _check(tables: dict[str, pd.DataFrame | None], sheets: "_Sheets", findings: Findings) -> None:
    zones, sites, plans = tables["zones"], tables["sites"], tables["plans"]
    if not sheets.has("zones") and not sheets.has_failed:
        seen = Listed(sheets.names) if sheets.names else Text("nothing")
        message = Text(
            "There is no zones table; found {seen}. Add a sheet or file called zones, as in the template.", seen=seen
        )
        findings.refuse(message)
        if sheets.by_table[None]:
            findings.refuse(zones_wanted())
    elif zones is not None and sheets.has("zones"):
        checks.check_zones(zones, findings, not installs.is_by_zone(tables["installs"]))
        if tables["installs"] is not None:
            tables["installs"] = installs.resolve_zones(
                _without_totals(tables["installs"], zones, findings), zones, findings
            )
    if sites is not None and sheets.has("sites"):
        checks.check_sites(sites, zones, findings)
        if plans is not None:
            tables["plans"] = checks.resolve_plans(plans, sites, findings)
    if (recyclers := tables["recyclers"]) is not None:
        other_ids = {place for table in (zones, sites) if table is not None for place in table["id"]}
        checks.check_recyclers(recyclers, other_ids, findings)
    for name, check in (("installs", installs.check_falls), ("materials", checks.check_materials)):
        if (table := tables[name]) is not None:
            check(table, findings)
    if (book := tables["cost_book"]) is not None and len(book):
        checked_book(book, "cost_book", findings)
    for name, table in tables.items():
        if table is not None:
            checks.check_duplicates(name, table, findings)


def _without_totals(series: pd.DataFrame, zones: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The installs without a total that stands beside the zones' own series."""
    labels = set(series["zone"]) - {*zones["id"], *zones["name"], *zones["name_zh"]}
    is_total = series["zone"].isin(set(filter(is_total_of_places, labels)))
    if is_total.all():
        return series
    for row, label in series.loc[is_total, "zone"].items():
        findings.warn(left_out_as_total(label), "installs", row)
    return series[~is_total]


def _check_own_scenario(case: Case) -> None:
    try:
        case.scenario()
    except InputError as error:
        findings = Findings()
        for problem in error.problems:
            findings.refuse(problem.message, "settings")
        raise InputError(*findings.problems) from None


class _Sheets:
    """The sheets, sorted by table. Lanes, which can be huge, are read last."""

    def __init__(self, contents: Contents, base: Case | None, findings: Findings) -> None:
        self.findings = findings
        self.names = [name for name, _ in contents.sheets]
        self.by_table: dict[str | None, list[Sheet]] = defaultdict(list)
        self.unreadable: set[str | None] = set()
        self._base = base
        self._lane_readers = [(name, read) for name, read in contents.sheets if table_named(name) == "lanes"]
        for name, read in contents.sheets:
            if table_named(name) != "lanes":
                self._load(name, read)
        self.given = set(filter(self.has, TABLES))
        for name in TABLES.keys() - {"lanes"}:
            if base and not self.has(name):
                self.by_table[name] = [as_sheet(name, base.tables[name])]

    @property
    def has_failed(self) -> bool:
        return bool(self.unreadable)

    def has(self, table: str) -> bool:
        return bool(self.by_table[table]) or table in self.unreadable

    def dot_is_decimal(self, table: str) -> bool:
        return all(sheet.dot_is_decimal for sheet in self.by_table[table])

    def drop_if_empty(self, table: str) -> None:
        """A header with nothing below it is as good as no sheet."""
        self.by_table[table] = [
            sheet
            for sheet in self.by_table[table]
            if (header := find_header(sheet, TABLES[table])) is None or header[0] + 1 < len(sheet.rows)
        ]

    def _load(self, name: str, read: Callable[[], Sheet]) -> None:
        try:
            sheet = read()
        except InputError as error:
            self.findings.problems += error.problems
            self.unreadable.add(table_named(name))
            return
        if sheet.rows:
            self.by_table[table_of(sheet)].append(sheet)

    def _read(self, name: str, read: Callable[[Sheet], pd.DataFrame | None]) -> pd.DataFrame | None:
        sheets = self.by_table[name]
        if name in self.unreadable:
            return None
        if not sheets:
            return make_table(TABLES[name], {})
        if len(sheets) > 1 and not all(tier_named(sheet.name) for sheet in sheets):
            message = Text(
                "{sheets} all look like the {table} table. Keep one, or join them.",
                sheets=Listed(s.name for s in sheets),
                table=name,
            )
            self.findings.refuse(message)
            return None
        if sum(len(sheet.rows) for sheet in sheets) > limits.most_rows(name) + limits.SPARE_ROWS:
            raise limits.too_many_rows(sheets[0].name, name)
        parts = [part for sheet in sheets if (part := read(sheet)) is not None]
        if sum(map(len, parts)) > limits.most_rows(name):
            raise limits.too_many_rows(sheets[0].name, name)
        return joined(parts) if len(parts) == len(sheets) else None

    def table(self, name: str, needs_scrap: bool = True) -> pd.DataFrame | None:
        return self._read(
            name, partial(read_table, table=TABLES[name], findings=self.findings, needs_scrap=needs_scrap)
        )

    def places(self, name: str, zones: pd.DataFrame | None = None, needs_scrap: bool = True) -> pd.DataFrame | None:
        table = self.table(name, needs_scrap)
        return None if table is None else located(name, table, self.findings, zones)

    def settings(self) -> pd.DataFrame | None:
        return self._read("settings", partial(read_settings, case_marks=self._zone_marks(), findings=self.findings))

    def _zone_marks(self) -> set[str]:
        """The decimal marks that the zones' latitudes are written with."""
        for sheet in self.by_table["zones"]:
            position, headings = find_header(sheet, ZONES) or (0, [])
            for at, heading in enumerate(headings):
                if heading.column and heading.column.name == "lat":
                    return decimal_marks(
                        (row[at] for _, row in sheet.rows[position + 1 :] if at < len(row)), "latitude"
                    )
        return set()

    def lanes(self, places: Places) -> list[Sheet]:
        for name, read in self._lane_readers:
            self._load(name, read)
        for sheet in self.by_table[None]:
            if is_matrix(sheet, places):
                self.by_table["lanes"].append(sheet)
            else:
                message = Text(
                    "It was not used, as it looks like none of the tables. If it is one, name it {tables}.",
                    tables=Listed(TABLES),
                )
                self.findings.warn(message, sheet.name)
        if self._base and not self.has("lanes"):
            return [as_sheet("lanes", self._base.tables["lanes"])]
        return self.by_table["lanes"]
