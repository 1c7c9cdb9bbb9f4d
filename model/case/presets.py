"""Ready-made changes to a scenario."""

from math import ceil
from typing import Any

from ..language.i18n import Text
from ..money import MARKET_CARBON_PRICE, PAPER_CARBON_PRICE, TOP_CARBON_PRICE, is_yuan
from ..scenario import Scenario, default_settings
from ..tiers import TIERS
from .case import Case

NONE_FORCED: dict[str, Any] = {"open_sites": (), "closed_sites": (), "plan": None}

_PAPER_RATES = ("collection_rate", "dismantling_rate", "remanufacturing_rate", "removal_basis", "tonnes_per_mw")
MONEY_LEVERS = ("carbon_price", "freight_rate", "removal_cost")
# In CNY. Close together at market prices and far apart at the paper's, so that one slider serves both.
_CARBON_STOPS = (
    *(0, 25, 50, 75, 150, 200, 300, 500, 750),
    *range(1000, 10_000, 1000),
    *range(10_000, 20_000, 2500),
    *(20_000, 25_000, 30_000, 40_000, TOP_CARBON_PRICE),
)
_INSTRUMENT_STOPS = (*range(0, 500, 25), *range(500, 2000, 100), *range(2000, 5000, 250), *range(5000, 20_001, 1000))


def presets(case: Case) -> dict[Text, dict[str, Any]]:
    """Those that fit the case: prices in CNY mean nothing in a currency with no rate."""
    if len(case.tables["cost_book"]) and not is_yuan(case.currency):
        return {}
    rate = case.exchange_rate
    keys = [*_PAPER_RATES, *((*MONEY_LEVERS, "removal_cost_distributed") if rate else ())]
    paper = {key: getattr(default_settings(rate or 1.0), key) for key in keys}
    found = {Text("Paper's settings"): paper}
    if rate:
        found[Text("Market carbon price")] = {"carbon_price": case.from_yuan(MARKET_CARBON_PRICE)}
    return found


def other_carbon_price(case: Case, scenario: Scenario) -> tuple[Text, float] | None:
    """The market's, or the paper's for a scenario that has the market's already."""
    if not is_yuan(case.currency):
        return None
    if scenario.carbon_price != (market := case.from_yuan(MARKET_CARBON_PRICE)):
        return Text("Use the market price"), market
    return Text("Use the paper's price"), case.from_yuan(PAPER_CARBON_PRICE)


def round_price(case: Case, yuan: float) -> float:
    """About as much in the case's currency, for the end of a range or a stop on a slider."""
    return float(yuan) if case.exchange_rate in (None, 1) else float(f"{case.from_yuan(yuan):.2g}")


def carbon_stops(case: Case) -> set[float]:
    """The market's price and the paper's are exact, so that a preset lands on a stop."""
    named = (MARKET_CARBON_PRICE, PAPER_CARBON_PRICE)
    exact = map(case.from_yuan, named) if presets(case) else ()
    return {round_price(case, stop) for stop in _CARBON_STOPS if stop not in named} | set(exact)


def instrument_stops(case: Case) -> set[float]:
    return {round_price(case, stop) for stop in _INSTRUMENT_STOPS}


def limit_stops(case: Case, tier: str) -> list[int]:
    """Every small count, which is where a limit bites, and then every tenth."""
    return [count for count in range(list(case.tier_of.values()).count(tier)) if count <= 20 or count % 10 == 0]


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
    return {*scenario.open_sites, *scenario.closed_sites} >= case.tier_of.keys()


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
