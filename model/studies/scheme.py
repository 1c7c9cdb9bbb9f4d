"""A scheme: the build-out with collection chosen, a target for each year, and nothing waiting."""

from collections.abc import Mapping
from datetime import date
from math import floor, inf
from typing import Any

from ..case import Case
from ..case.schema import SCHEME_KEY
from ..formulation.forecast import forecasting
from ..formulation.network import build_network
from ..formulation.scrap import scrap_of
from ..formulation.shares import leg_shares, tier_tonnes
from ..paths import dated
from ..scenario import LAST_YEAR, LEVERS, Scenario, typed_targets

SCHEME_YEARS = 20
TARGET = "collection_target"
_EXAMPLE = {0: 0.3, 7: 0.85}  # by years from the first


def target_settings(target: Mapping[Any, Any] | float | str | None) -> dict[str, Any]:
    """From {2028: 0.3}, from “2028=30%,2035=85%”, or from one share for all the years."""
    if isinstance(target, Mapping):
        return {dated(TARGET, year): share for year, share in target.items()}
    if isinstance(target, str) and "=" in target:
        return typed_targets(target)
    return {} if target is None else {TARGET: target}


def as_scheme(case: Case, scenario: Scenario) -> Scenario:
    """With a scheme's own defaults for what the scenario leaves open. With no target, it takes the case's."""
    first = scenario.first_year or min(date.today().year + 1, scenario.last_year or int(LEVERS["last_year"].most))
    settings = {
        "collection": "chosen",
        "max_wait": 0,
        "backlog": scenario.backlog or 0.0,
        "first_year": first,
        "last_year": scenario.last_year or min(first + SCHEME_YEARS - 1, int(LEVERS["last_year"].most)),
    }
    return scenario.changed(settings | ({} if has_target(scenario) else target_settings(case.settings.get(SCHEME_KEY))))


def example_scheme(case: Case, scenario: Scenario) -> Scenario:
    """The scheme, with a rising target if it has none, so that a page has something to show at once.

    That target starts once there is enough scrap to run the smallest sites, and stays within what the sites can take.
    """
    if has_target(scheme := as_scheme(case, scenario)):
        return scheme
    collecting = forecasting(scheme).without_paths().changed({"collection": "fixed", "collection_rate": 1.0})
    tiers, passing = build_network(case, collecting).tiers, tier_tonnes(1.0, leg_shares(collecting))
    used = [(tiers[name], share) for name, share in passing.items() if share and tiers[name].may_open.any()]
    least = max((tier.min_t[tier.may_open].min() / share for tier, share in used), default=0.0)
    room = min((tier.max_t[tier.may_open].sum() / share for tier, share in used), default=inf)

    def scrap(years: range) -> dict[int, float]:
        return {year: float(scrap_of(case, forecasting(scheme).in_year(year)).tonnes.sum()) for year in years}

    if scenario.first_year is None:
        ahead = scrap(range(_span(scheme).start, (scenario.last_year or LAST_YEAR) + 1))
        enough = (year for year, tonnes in ahead.items() if tonnes and tonnes * scheme.collection_rate >= least)
        scheme = as_scheme(case, scenario.changed({"first_year": next(enough, scheme.first_year)}))
    fitting = min(1.0, room / (max(scrap(years := _span(scheme)).values()) or 1))
    most, last = min(scheme.collection_rate, floor(20 * fitting) / 20), int(LEVERS["year"].most)
    return scheme.changed(
        target_settings({min(years[0] + at, last): min(share, most) for at, share in _EXAMPLE.items()})
    )


def _span(scheme: Scenario) -> range:
    return range(scheme.first_year or 0, (scheme.last_year or 0) + 1)


def has_target(scenario: Scenario) -> bool:
    return bool(scenario.collection_target) or TARGET in scenario.paths
