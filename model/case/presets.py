"""Ready-made changes to a scenario."""

from math import ceil
from typing import Any

from ..language.i18n import Text
from ..scenario import MARKET_CARBON_PRICE, PRICES_CURRENCY, Scenario
from ..tiers import TIERS
from .case import Case

NONE_FORCED: dict[str, Any] = {"open_sites": (), "closed_sites": (), "plan": None}

_PAPER_RATES = ("collection_rate", "dismantling_rate", "remanufacturing_rate", "removal_basis", "tonnes_per_mw")
MONEY_LEVERS = ("carbon_price", "freight_rate", "removal_cost")


def presets(case: Case) -> dict[Text, dict[str, Any]]:
    """Those that fit the case: prices in CNY mean nothing in another currency."""
    in_yuan = case.currency == PRICES_CURRENCY
    keys = [*_PAPER_RATES, *((*MONEY_LEVERS, "removal_cost_distributed") if in_yuan else ())]
    paper = {key: getattr(Scenario(), key) for key in keys}
    found = {Text("Paper's settings"): paper}
    if in_yuan:
        found[Text("Market carbon price")] = {"carbon_price": MARKET_CARBON_PRICE}
    return found


def has_forced_sites(scenario: Scenario) -> bool:
    return any(getattr(scenario, key) for key in NONE_FORCED)


def force(scenario: Scenario, site: str, is_open: bool | None) -> dict[str, Any]:
    """Force a site open or closed, or with None leave it to the optimiser."""
    return {
        "open_sites": {*scenario.open_sites, site} if is_open is True else set(scenario.open_sites) - {site},
        "closed_sites": {*scenario.closed_sites, site} if is_open is False else set(scenario.closed_sites) - {site},
    }


def hold(case: Case, sites: tuple[str, ...]) -> dict[str, Any]:
    """Keep exactly these sites, whatever else changes."""
    return {"open_sites": sites, "closed_sites": set(case.tier_of) - set(sites), "plan": None}


def is_held(case: Case, scenario: Scenario) -> bool:
    return len(scenario.open_sites) + len(scenario.closed_sites) == len(case.tier_of)


def same_counts(case: Case, plan_name: str) -> dict[str, Any]:
    """Limit each tier to as many sites as a named plan has, and leave the choice free."""
    tiers = [case.tier_of[site] for site in case.plans[plan_name]]
    return NONE_FORCED | {f"max_{tier}": tiers.count(tier) for tier in TIERS}


def single_aims() -> dict[Text, dict[str, Any]]:
    """The paper's two objectives, each by itself."""
    alone = {"carbon_price": 0, "emission_cap": None}
    return {
        Text("Least cost"): alone | {"objective": "cost"},
        Text("Least emissions"): alone | {"objective": "emissions"},
    }


def cap_between(cheapest_t: float, cleanest_t: float) -> float:
    """A round emission cap to start from."""
    return max(float(f"{(cheapest_t + cleanest_t) / 2:.2g}"), float(ceil(cleanest_t)))
