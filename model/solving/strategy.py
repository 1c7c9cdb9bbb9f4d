"""When each shortcut applies. The plain path of `milp/plain.py` always does."""

from math import inf

from ..formulation.network import Network
from . import tuning
from .budget import Budget

# The search prices every plan that the tightened model and the Lagrangian find, so those need it too.
_RULES_THE_SEARCH_KNOWS = {"emission cap", "closed lanes", "choice"}


def search_applies(network: Network) -> bool:
    return network.rules <= _RULES_THE_SEARCH_KNOWS


def is_nearly_uncapacitated(network: Network) -> bool:
    """Whether each tier has a site for half its tonnes, so that distance decides how many open, and not capacity."""
    real = slice(-1 if network.has_dummy_sink else None)
    return all(tier.capacity[real].max(initial=0) * 2 >= tier.most_tonnes for tier in network.tiers.values())


def is_large(network: Network) -> bool:
    return network.lane_count > tuning.LARGE_LANE_COUNT


def suits_lagrangian(network: Network) -> bool:
    """Whether that bound goes first. HiGHS alone is quicker on a small case whose capacities bind."""
    return network.lane_count > tuning.TINY_LANE_COUNT if is_nearly_uncapacitated(network) else is_large(network)


def suits_cap_pricing(network: Network) -> bool:
    """Whether carbon prices are tried in place of the cap first. They are quick to prove only on a loose case."""
    return network.emission_cap < inf and is_large(network) and is_nearly_uncapacitated(network)


def is_quick_to_prove(network: Network) -> bool:
    return (
        network.lane_count <= tuning.QUICK_LOOSE_LANE_COUNT
        if is_nearly_uncapacitated(network)
        else not is_large(network)
    )


def can_build_model(network: Network, budget: Budget) -> bool:
    return not is_large(network) or network.lane_count * tuning.BUILD_SECONDS_PER_LANE < budget.seconds_left
