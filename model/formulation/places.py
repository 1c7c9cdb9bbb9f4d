"""The sites of the network, tier by tier: the case's candidates, and after them what the recyclers add.

A recycler stands in the dismantling tier, and has all its prices there. What it passes on goes to one free site in each
of the last two tiers, which nothing else can reach. So the solvers need know nothing of recyclers.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..tiers import TIERS

CHAIN_ENDS = {tier: f" recyclers' {tier}" for tier in ("remanufacturing", "disposal")}  # no id of a case starts so


def existing_ids(case: Case, tier: str) -> list[str]:
    """The sites that the recyclers add to this tier."""
    if tier == "dismantling":
        return case.recycler_ids
    return [CHAIN_ENDS[tier]] if case.recycler_ids and tier in CHAIN_ENDS else []


def network_ids(case: Case, tier: str) -> list[str]:
    return case.ids[tier] + existing_ids(case, tier)


@lru_cache(maxsize=40)
def site_figures(case: Case, column: str) -> dict[str, Floats]:
    """A column of the sites table, for each tier. A blank is NaN, and the recyclers' sites have 0."""
    figures, tiers = case.sites[column].to_numpy(float), case.sites["tier"].to_numpy()
    return {tier: np.append(figures[tiers == tier], np.zeros(len(existing_ids(case, tier)))) for tier in TIERS}


def by_site(case: Case, tier: str, figures: Mapping[str, float]) -> Floats:
    """These figures in the tier's order, with 0 for the other sites."""
    return np.array([figures.get(site, 0.0) for site in network_ids(case, tier)])
