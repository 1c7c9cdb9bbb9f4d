"""The sites to search from when no plan is known."""

from math import inf

from ...formulation.dummy_sink import collecting_all
from ...formulation.network import Network
from .. import tuning
from ..budget import Budget
from .cap_pricing import CapPricing
from .hubs import hub_start
from .search import Search


def first_sites(network: Network, budget: Budget) -> list[str]:
    """The sites of the best hubs. Under a cap, those for the lowest carbon price at which the plan obeys it."""
    if network.emission_cap == inf:
        return hub_start(network, budget)
    pricing = CapPricing(network)
    pricing.sketch(budget)
    return pricing.sites


def try_all_or_nothing(search: Search, network: Network, budget: Budget) -> None:
    """Where collection is chosen, no single move leads from a network to none, or back. So both ends are tried."""
    if network.may_leave:
        search.offer([()], budget)
        whole = Search(collecting_all(network))
        whole.offer([hub_start(whole.router.network, budget.part(tuning.START_SHARE))], budget)
        search.improve([whole.sites], budget)
