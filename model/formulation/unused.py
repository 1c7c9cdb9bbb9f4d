"""The inputs that cannot act on a result, each with the reason. Every other input acts."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

import numpy as np

from ..case import Case
from ..files.editing.cost_books import book_of
from ..files.editing.ownership import OUR_SOURCES, books_cells, setting_sources
from ..language.i18n import Listed, Text
from ..scenario import INSTRUMENTS, LEVERS, Scenario
from ..tiers import TIERS
from .distances import lanes_of
from .forecast import FORECAST_LEVERS

Question = Literal["plan", "policy", "frontier", "build-out", "forecast"]
Reason = tuple[tuple[str, ...], Text]  # some settings, and why they do not act

OF_THE_YEARS = tuple(key for key, lever in LEVERS.items() if not lever.is_for_one_year)
_OF_MATERIALS = ("material_price_scale", "thin_film_share", "treatment_emissions", "carbon_credit", "module_kg")


@lru_cache(maxsize=64)
def unused_inputs(
    case: Case, scenario: Scenario, question: Question = "plan", beside: tuple[str, ...] = ()
) -> tuple[Text, ...]:
    """Of the settings that were moved, those `beside` apart, and of those that the user gave the case."""
    moved = set(scenario.differences(case.default_scenario)) - set(beside)
    given = moved | (_users_settings(case) if question != "forecast" else set())
    found, named = [], set[str]()
    for keys, reasons in ((moved, _by_question(case, scenario, question)), (given, _by_data(case, scenario))):
        for idle, reason in reasons:
            if unused := [key for key in idle if key in keys - named]:
                settings = Listed(Text("“{name}”", name=LEVERS[key].label) for key in unused)
                found.append(Text("Not used here: {settings}. {reason}", settings=settings, reason=reason))
                named.update(unused)
    return (*found, *_unused_columns(case, scenario, question, given))


def _users_settings(case: Case) -> set[str]:
    """A book's setting that no longer holds the book's value was typed over."""
    sources, usual = setting_sources(case), Scenario()
    own = {key for key, source in sources.items() if source not in (*OUR_SOURCES, "imported")}
    own |= {"landfill_cost"} - set(books_cells(case)["row"]) if book_of(case) else set()
    return {key for key in own & LEVERS.keys() if getattr(case.default_scenario, key) != getattr(usual, key)}


def _by_question(case: Case, scenario: Scenario, question: Question) -> Iterator[Reason]:
    if question == "forecast":
        others = tuple(key for key in LEVERS if key not in (*FORECAST_LEVERS, "tonnes_per_mw"))
        yield others, Text("A forecast depends only on the capacity installed, and on the modules' life and weight.")
    elif question == "build-out":
        yield ("year",), Text("A plan over the years runs from its first year to its last.")
        if scenario.is_chosen:
            yield ("max_wait", "storage_cost"), Text("Nothing waits where the share collected is chosen.")
        elif not scenario.max_wait:
            yield ("storage_cost",), Text("No scrap may wait.")
    else:
        has_build_costs = bool((case.sites["build_cost"] > 0).any())
        years = tuple(key for key in OF_THE_YEARS if not LEVERS[key].steers(False, has_build_costs))
        yield years, Text("This result is for one year, and only a plan over the years needs that.")
        if scenario.scrap_model == "table":
            yield FORECAST_LEVERS[1:], _why_no_forecast(case)
    if question == "policy":
        yield (*INSTRUMENTS, "objective"), Text("This study starts from no policy, and finds each level itself.")
    elif question == "frontier":
        yield ("carbon_price", "objective"), Text("This study tries every carbon price, at the least cost.")
    if question != "policy" and not scenario.is_chosen and not scenario.is_target_out_of_reach:
        yield ("collection_target",), Text("A fixed share is collected, which already meets the target.")


def _why_no_forecast(case: Case) -> Text:
    if case.forecast_obstacle:
        return Text("The scrap comes from the zones table, and this case has no installed capacity to forecast from.")
    return Text("The scrap comes from the zones table. To plan another year, let it come from a forecast.")


def _by_data(case: Case, scenario: Scenario) -> Iterator[Reason]:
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
    is_forecast = scenario.scrap_model != "table" or question in ("build-out", "forecast")
    is_typed = zones[["scrap_mw", "scrap_t"]].notna().any(axis="columns") & ~zones["source"].isin(OUR_SOURCES)
    if is_forecast and case.has_installs_by_zone and is_typed.any():
        yield Text(
            "The scrap in the zones table is not used ({zones}), because it is forecast from each zone's installed "
            "capacity. Edit that capacity, or give every zone its scrap and let it come from the table.",
            zones=Listed((case.names[zone] for zone in zones["id"][is_typed]), 3),
        )
    if "landfill_cost" in given and has_own_fee.any() and not has_own_fee.all() and question != "forecast":
        yield Text(
            "“{name}” does not apply in the zones that have a fee of their own: {zones}.",
            name=LEVERS["landfill_cost"].label,
            zones=Listed((case.names[zone] for zone in zones["id"][has_own_fee]), 3),
        )
