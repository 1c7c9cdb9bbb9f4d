"""Candidate sites for someone who has only a list of places."""

from dataclasses import replace
from functools import cache, partial
from math import nan

import pandas as pd

from ...case import Case, limits
from ...money import PRICES_CURRENCY, is_yuan
from ...scenario import Scenario
from ...tiers import TIERS
from ..assembly import NoSitesError, assemble
from ..bundle import Contents
from ..case_reader.reading import site_id
from ..loading import DEFAULT_CASE, bundled_case
from .currency import checked_rate, converted_table, in_currency


def usual_figures(rate: float = 1.0) -> pd.DataFrame:
    """A row for each tier: the costs of the default case, and no limit on throughput, so that a plan exists."""
    costs = bundled_case(DEFAULT_CASE).sites.groupby("tier")[["fixed_cost", "unit_cost"]].median()
    return converted_table("sites", costs.loc[list(TIERS)], rate).assign(min_t=0.0, max_t=nan)


def usual_materials() -> pd.DataFrame:
    """The default case's materials table, with its prices in CNY."""
    return bundled_case(DEFAULT_CASE).tables["materials"].copy()


def most_places(zone_count: int) -> int:
    """At how many zones all four tiers can stand, within the limits on sites and lanes."""
    counts = range(min(zone_count, limits.MOST_SITES // len(TIERS)), 0, -1)
    return next((count for count in counts if count * (zone_count + 4 * count) <= limits.MOST_LANES), 0)


def with_proposed_sites(contents: Contents, currency: str | None = None, rate: float | None = None) -> Case:
    """A case with no sites gets candidates, and is put into `currency` or its own, which needs a rate unless CNY."""
    contents.sheets = [(name, cache(read)) for name, read in contents.sheets]
    try:
        return assemble(replace(contents, warnings=[*contents.warnings]))
    except NoSitesError as error:
        own = error.currency or PRICES_CURRENCY
        currency = currency or own
        rate = error.rate if rate is None and currency == own and not is_yuan(own) else rate
        make_sites = partial(propose_sites, figures=usual_figures(checked_rate(currency, rate)))
        return in_currency(assemble(contents, None, make_sites), currency, rate, ["sites"])


def propose_sites(zones: pd.DataFrame, figures: pd.DataFrame | None = None) -> pd.DataFrame:
    """Every tier at every zone, or at those with most scrap if the limits do not allow all."""
    figures = usual_figures() if figures is None else figures
    zones = zones.reset_index(drop=True)
    scrap = zones["scrap_t"].fillna(zones["scrap_mw"] * Scenario().tonnes_per_mw)
    places = zones.loc[scrap.nlargest(most_places(len(zones))).index.sort_values()]
    rows = [
        {
            "id": site_id(place["id"], tier),
            "tier": tier,
            "name": place["name"] or place["name_zh"] or place["id"],
            **{column: place[column] for column in ("name_zh", "lat", "lon")},
            **figures.loc[tier].to_dict(),
            "source": "assumption",
        }
        for tier in TIERS
        for place in places.to_dict("records")
    ]
    return pd.DataFrame(rows)
