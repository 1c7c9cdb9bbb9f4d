"""The sites to search from when no plan is known."""

from math import inf, sqrt

import numpy as np

from ...formulation.network import Network
from ...formulation.way_out import collecting_all
from .. import tuning
from ..budget import Budget
from .hubs import hub_start
from .routing import Routing
from .search import Search

_MOST_PRICES = 12
_RISE = 4


def first_sites(network: Network, budget: Budget) -> list[str]:
    """The sites of the best hubs. Under a cap, those for the lowest carbon price at which the plan obeys it."""
    if network.emission_cap == inf:
        return hub_start(network, budget)
    price, too_low, enough = 0.0, 0.0, inf  # on top of the scenario's own
    sites: list[str] = []
    for tried in range(_MOST_PRICES):
        priced, share = network.with_cap_priced(price), budget.part(1 / (_MOST_PRICES - tried))
        search = Search(priced)
        search.improve([hub_start(priced, budget)], share)
        if search.best is None:
            break
        emitted = _emissions(network, search.best)
        if emitted <= network.emission_cap:
            sites, enough = search.sites, price
        else:
            sites, too_low = search.sites if enough == inf else sites, price
        if enough <= too_low or budget.is_spent:
            break
        if enough == inf:
            price = max(_RISE * price, search.best.cost / emitted)
        else:
            price = sqrt(too_low * enough) or enough / _RISE
    return sites


def try_all_or_nothing(search: Search, network: Network, budget: Budget) -> None:
    """Where collection is chosen, no single move leads from a network to none, or back. So both ends are tried."""
    if network.may_leave:
        search.offer([()], budget)
        whole = Search(collecting_all(network))
        whole.offer([hub_start(whole.router.network, budget.part(tuning.START_SHARE))], budget)
        search.improve([whole.sites], budget)


def _emissions(network: Network, routing: Routing) -> float:
    km = {(a, b): network.km[a, b][np.ix_(routing.places[a], routing.places[b])] for a, b in routing.flows}
    return network.emissions_per_tonne_km * float(sum((km[leg] * flow).sum() for leg, flow in routing.flows.items()))
