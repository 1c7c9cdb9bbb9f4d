"""A case's zones and candidate sites, tier by tier."""

from functools import lru_cache

import pandas as pd

from ..arrays import Floats
from ..case import Case
from ..tiers import TIERS, ZONE


@lru_cache(maxsize=8)
def places_of(case: Case) -> dict[str, pd.DataFrame]:
    """The rows of the zones, and of each tier's sites."""
    return {ZONE: case.zones} | {tier: case.sites[case.sites["tier"] == tier] for tier in TIERS}


@lru_cache(maxsize=8)
def place_ids(case: Case) -> dict[str, list[str]]:
    return {tier: list(table["id"]) for tier, table in places_of(case).items()}


@lru_cache(maxsize=40)
def site_figures(case: Case, column: str) -> dict[str, Floats]:
    """A column of the sites table, for each tier. A blank is NaN."""
    return {tier: places_of(case)[tier][column].to_numpy(float) for tier in TIERS}
