"""The inputs that cannot act on a result, each with the reason. Every other input acts."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Literal

import numpy as np

from ..case import Case
from ..case.schema import PROCESS
from ..files.editing.cost_books import book_of
from ..files.editing.ownership import OUR_SOURCES, books_cells, setting_sources
from ..files.editing.processes import PROCESSES
from ..language.i18n import Listed, Text
from ..paths import dated, undated
from ..scenario import INSTRUMENTS, LAST_YEAR, LEVERS, Scenario
from ..tiers import TIERS
from .distances import lanes_of
from .forecast import FORECAST_LEVERS, forecasting
from .fund import FUND_LEVERS
from .horizon import differs_by_year
from .scrap import goes_by_vintage

Question = Literal["plan", "policy", "frontier", "build-out", "scheme", "forecast"]
Reason = tuple[tuple[str, ...], Text]  # some settings, and why they do not act

OF_THE_YEARS = tuple(key for key, lever in LEVERS.items() if not lever.is_for_one_year)
_OF_MATERIALS: tuple[str, ...] = (
    "material_price_scale",
    "thin_film_share",
    "treatment_emissions",
    "carbon_credit",
    "module_kg",
)
_OF_MATERIALS += ("recovery_standard", "residue_landfilled")
_OVER_THE_YEARS = ("build-out", "scheme")


@lru_cache(maxsize=64)
def unused_inputs(
    case: Case, scenario: Scenario, question: Question = "plan", beside: tuple[str, ...] = ()
) -> tuple[Text, ...]:
    """Of the settings that were moved, those `beside` apart, and of those that the user gave the case."""
    moved = set(map(undated, scenario.differences(case.default_scenario))) - set(beside)
    years = _years_of(scenario, question)
    given = moved | (_users_settings(case) if question != "forecast" else set())
    found, named = [], set[str]()
    by_data = _by_data(case, scenario, [scenario.in_year(year) for year in years], question)
    for keys, reasons in ((moved, _by_question(case, scenario, question, years)), (given, by_data)):
        for idle, reason in reasons:
            if unused := [key for key in idle if key in keys - named]:
                settings = Listed(Text("“{name}”", name=LEVERS[key].label) for key in unused)
                found.append(Text("Not used here: {settings}. {reason}", settings=settings, reason=reason))
                named.update(unused)
    return (*found, *_unused_by_year(case, scenario, years, named), *_unused_columns(case, scenario, question, given))


def _years_of(scenario: Scenario, question: Question) -> range:
    """Those whose values the result may take."""
    if question in _OVER_THE_YEARS:
        return range(scenario.first_year or date.today().year, (scenario.last_year or LAST_YEAR) + 1)
    return (
        range(date.today().year, LAST_YEAR + 1) if question == "forecast" else range(scenario.year, scenario.year + 1)
    )


def _unused_by_year(case: Case, scenario: Scenario, years: range, named: set[str]) -> Iterator[Text]:
    """A path that starts too late, and a plain value that its path replaces."""
    moved = scenario.differences(case.default_scenario)
    for key, path in scenario.paths.items():
        facts = {"name": LEVERS[key].label, "year": str(min(path))}
        if key not in named and min(path) >= years.stop and dated(key, min(path)) in moved:
            yield Text("The values by year of “{name}” start only in {year}, so they are not used here.", **facts)
        elif key not in named and min(path) <= years.start and key in moved:
            yield Text(
                "“{name}” has values by year from {year}, and those are used in place of its single value.", **facts
            )


def _users_settings(case: Case) -> set[str]:
    """A book's setting that no longer holds the book's value was typed over."""
    sources, usual = setting_sources(case), Scenario()
    own = {key for key, source in sources.items() if source not in (*OUR_SOURCES, "imported")}
    own |= {"landfill_cost"} - set(books_cells(case)["row"]) if book_of(case) else set()
    return {key for key in own & LEVERS.keys() if getattr(case.default_scenario, key) != getattr(usual, key)}


def _by_question(case: Case, scenario: Scenario, question: Question, years: range) -> Iterator[Reason]:
    if question == "forecast":
        others = tuple(key for key in LEVERS if key not in (*FORECAST_LEVERS, "tonnes_per_mw", "total_scrap_t"))
        yield others, Text("A forecast depends only on the capacity installed, and on the modules' life and weight.")
    elif question in _OVER_THE_YEARS:
        yield ("year",), Text("A plan over the years runs from its first year to its last.")
        if question == "build-out":
            yield FUND_LEVERS, Text("Only a scheme has a fund.")
        if scenario.is_chosen or question == "scheme":
            yield (
                ("max_wait", "storage_cost"),
                Text("Scrap is not stored for later years when owners choose how much is collected."),
            )
        elif scenario.max_wait and differs_by_year(case, forecasting(scenario), years):
            yield (
                ("max_wait", "storage_cost"),
                Text("Scrap is not stored for later years when prices, rules or recyclers differ by year."),
            )
        elif not scenario.max_wait:
            yield ("storage_cost",), Text("No scrap may wait.")
    else:
        has_build_costs = bool((case.sites["build_cost"] > 0).any())
        others = tuple(key for key in OF_THE_YEARS if not LEVERS[key].steers(False, has_build_costs))
        yield others, Text("This result is for one year, and only a plan over the years needs that.")
        if scenario.scrap_model == "table":
            goes_by_year = scenario.points or case.recyclers["first_year"].notna().any()
            yield FORECAST_LEVERS[2 if goes_by_year else 1 :], _why_no_forecast(case)
    if question == "policy":
        yield (*INSTRUMENTS, "objective"), Text("This study starts from no policy, and finds each level itself.")
    elif question == "frontier":
        yield ("carbon_price", "objective"), Text("This study tries every carbon price, at the least cost.")
    is_met = not any(scenario.in_year(year).is_target_out_of_reach for year in years)
    if question not in ("policy", "scheme") and not scenario.is_chosen and is_met:
        yield ("collection_target",), Text("A fixed share is collected, which already meets the target.")


def _why_no_forecast(case: Case) -> Text:
    if case.forecast_obstacle:
        return Text("The scrap comes from the zones table, and this case has no installed capacity to forecast from.")
    return Text("The scrap comes from the zones table. To plan another year, let it come from a forecast.")


def _by_data(case: Case, scenario: Scenario, years: list[Scenario], question: Question) -> Iterator[Reason]:
    if not any(year.sold_share for year in years):
        yield ("sale_price",), Text("No scrap is sold at present. To use a price, first give the share that is sold.")
    if all(year.sold_share == 1 for year in years):
        yield ("landfill_cost", "landfill_cost_scale"), Text("All scrap that is left is sold.")
    if not any(year.landfill_tax for year in years) and question != "policy":
        yield ("residue_landfilled",), Text("There is no landfill tax.")
    if goes_by_vintage(case, forecasting(scenario) if question in (*_OVER_THE_YEARS, "forecast") else scenario):
        yield ("tonnes_per_mw",), Text("Modules weigh what the table of years of make says.")
    if case.zones["landfill_cost"].notna().all():
        why = Text(
            "Every zone has a fee of its own. Multiply those with “{scale}”, or replace them under the five figures on "
            "the Data page.",
            scale=LEVERS["landfill_cost_scale"].label,
        )
        yield ("landfill_cost",), why
    if case.tables["materials"].empty:
        yield _OF_MATERIALS, Text("This case has no materials table.")
    elif not (case.tables["materials"]["price_per_t"] > 0).any():
        yield ("material_price_scale",), Text("No material has a price.")
    if not (case.zones["distributed_share"] > 0).any():
        yield ("removal_cost_distributed",), Text("No zone gives a share of small systems.")
    limits = case.sites[(case.sites["min_t"] > 0) | (case.sites["max_t"] < float("inf"))]
    unlimited = tuple(f"capacity_scale_{tier}" for tier in TIERS if tier not in set(limits["tier"]))
    yield unlimited, Text("Those sites have no limits on their tonnes to multiply.")
    if scenario.distances == "roads" and scenario.detour_factor != Scenario().detour_factor:
        lanes = lanes_of(case, scenario).values()
        if all((np.isfinite(np.asarray(leg.road_km)) | (leg.km == 0)).all() for leg in lanes):
            yield ("detour_factor",), Text("Every distance is measured by road.")
    if len(case.tables["lanes"]):
        lanes = lanes_of(case, scenario).values()
        if all(((leg.own_cost >= 0) | leg.closed).all() for leg in lanes):
            yield ("freight_rate",), Text("Every lane has a cost of its own.")
        if all(((leg.own_km >= 0) | leg.closed).all() for leg in lanes):
            yield ("detour_factor", "distances"), Text("Every lane has a distance of its own.")


def _unused_columns(case: Case, scenario: Scenario, question: Question, given: set[str]) -> Iterator[Text]:
    zones, has_own_fee = case.zones, case.zones["landfill_cost"].notna()
    is_forecast = scenario.scrap_model != "table" or question in (*_OVER_THE_YEARS, "forecast")
    is_typed = zones[["scrap_mw", "scrap_t"]].notna().any(axis="columns") & ~zones["source"].isin(OUR_SOURCES)
    if is_forecast and case.has_installs_by_zone and is_typed.any():
        yield Text(
            "The scrap in the zones table is not used ({zones}), because it is forecast from each zone's installed "
            "capacity. Edit that capacity, or give every zone its scrap and let it come from the table.",
            zones=Listed((case.names[zone] for zone in zones["id"][is_typed]), 3),
        )
    if not is_forecast and len(case.tables["vintages"]):
        yield Text("The modules by year of make are not used, because the scrap comes from the zones table.")
    if forced := [case.names[site] for site in case.recycler_ids if site in scenario.open_sites]:
        yield Text("A recycler exists already, so forcing it open changes nothing: {names}.", names=Listed(forced))
    if not case.processes and PROCESS.name in case.sites and case.sites[PROCESS.name].isin(PROCESSES).any():
        yield Text("The sites' processes are not used, because the materials table has no column such as yield_bulk.")
    lanes = case.tables["lanes"]
    if case.recycler_ids and len(onward := lanes.loc[lanes["from"].isin(case.recycler_ids), "from"]):
        names = Listed(case.names[recycler] for recycler in onward.unique())
        yield Text(
            "A recycler's fee covers all that comes after it, so the lanes from {names} are not used.", names=names
        )
    if "landfill_cost" in given and has_own_fee.any() and not has_own_fee.all() and question != "forecast":
        yield Text(
            "“{name}” does not apply in the zones that have a fee of their own: {zones}.",
            name=LEVERS["landfill_cost"].label,
            zones=Listed((case.names[zone] for zone in zones["id"][has_own_fee]), 3),
        )
