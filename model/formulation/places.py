"""The candidate sites' figures, tier by tier."""

from functools import lru_cache

from ..arrays import Floats
from ..case import Case
from ..tiers import TIERS


@lru_cache(maxsize=40)
def site_figures(case: Case, column: str) -> dict[str, Floats]:
    """A column of the sites table, for each tier. A blank is NaN."""
    figures, tiers = case.sites[column].to_numpy(float), case.sites["tier"].to_numpy()
    return {tier: figures[tiers == tier] for tier in TIERS}
