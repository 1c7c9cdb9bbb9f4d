"""The sites to search from when no plan is known."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from ...formulation.network import Network
from ...formulation.places import existing_ids
from ..budget import Budget
from ..strategy import is_nearly_uncapacitated
from .cap_pricing import CapPricing
from .hubs import hub_start, plants_first_start


def first_sites(network: Network, budget: Budget) -> list[list[str]]:
    """Some sets of sites, for a search's own network. Under a cap, those for the lowest carbon price that meets it."""
    if network.emission_cap == inf:
        return uncapped_starts(network, budget)
    pricing = CapPricing(network)
    pricing.sketch(budget)
    return [pricing.sites, *(uncapped_starts(network, budget) if network.has_dummy_sink else ())]


def uncapped_starts(network: Network, budget: Budget) -> list[list[str]]:
    """No single move leads from a network to none, or from new plants to recyclers, or back. So each end is tried."""
    builders = [hub_start, *([plants_first_start] if is_nearly_uncapacitated(network) else [])]
    tries = [(build, variant) for variant in _variants(network) for build in reversed(builders)]
    starts = [build(variant, budget.part(1 / (len(tries) - done))) for done, (build, variant) in enumerate(tries)]
    return [*filter(None, starts), []]


def _variants(network: Network) -> Iterator[Network]:
    """The network, and the same without what has limited room: the dummy sink, the recyclers, or both."""
    recyclers = [site for name in network.tiers for site in existing_ids(network.case, name)]
    sinks = [tier.ids[-1] for tier in network.tiers.values()] if network.has_dummy_sink else []
    for left_out in dict.fromkeys(map(tuple, (recyclers + sinks, recyclers, sinks, []))):
        tiers = {}
        for name, tier in network.tiers.items():
            is_kept = ~np.isin(tier.ids, list(left_out))
            tiers[name] = replace(tier, may_open=tier.may_open & is_kept, must_open=tier.must_open & is_kept)
        yield replace(network, tiers=tiers)
