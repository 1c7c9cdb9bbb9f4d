"""An emission cap, met by a carbon price in its place. Without the cap, a plan is far quicker to find and to prove."""

from dataclasses import dataclass
from itertools import product
from math import isclose

import numpy as np

from ...formulation.network import Network
from ..budget import Budget
from .hubs import hub_start
from .routing import Routing
from .search import Search

_MOST_SKETCHES = 12
_RISE = 4
_SAME_PRICE = 1e-3


@dataclass(frozen=True)
class PricedPlan:
    sites: list[str]
    cost: float  # without the price
    excess: float  # tonnes emitted above the cap, or below it if negative

    def at(self, price: float) -> float:
        return self.cost + price * self.excess


class CapPricing:
    """The plans found at each price, which is on top of the scenario's own."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._plans: list[PricedPlan] = []

    def note(self, search: Search, price: float) -> None:
        """Keeps the best plan of a search at this price."""
        if search.best:
            emitted = _emissions(self._network, search.best)
            cost, excess = search.best.cost - price * emitted, emitted - self._network.emission_cap
            self._plans.append(PricedPlan(search.sites, cost, excess))

    def next_price(self, tried: list[float]) -> float | None:
        """The price that promises the highest bound (Kelley's cutting planes). None if it has been tried."""
        over, within = ([plan for plan in self._plans if (plan.excess > 0) == side] for side in (True, False))
        if over and not within:
            last = over[-1]
            price = max(_RISE * max(tried, default=0), last.cost / (last.excess + self._network.emission_cap))
        else:
            crossings = [(b.cost - a.cost) / (a.excess - b.excess) for a, b in product(over, within)]
            price = max([0.0, *(price for price in crossings if price > 0)], key=self._promise)
        return None if any(isclose(price, other, rel_tol=_SAME_PRICE) for other in tried) else price

    def _promise(self, price: float) -> float:
        return min((plan.at(price) for plan in self._plans), default=0.0)

    def starts(self, price: float) -> list[list[str]]:
        """The sites of the two best plans at this price."""
        return [plan.sites for plan in sorted(self._plans, key=lambda plan: plan.at(price))[:2]]

    @property
    def sites(self) -> list[str]:
        """Of the cheapest plan within the cap, or else of the cleanest."""
        best = min(self._plans, key=lambda plan: (max(plan.excess, 0), plan.cost), default=None)
        return best.sites if best else []

    def sketch(self, budget: Budget) -> None:
        """Quick plans from hubs, at one price after another."""
        tried: list[float] = []
        while len(tried) < _MOST_SKETCHES and (price := self.next_price(tried)) is not None:
            priced = self._network.with_cap_priced(price)
            search, share = Search(priced), budget.part(1 / (_MOST_SKETCHES - len(tried)))
            search.improve([hub_start(priced, budget)], share)
            self.note(search, price)
            tried.append(price)
            if budget.is_spent:
                break


def _emissions(network: Network, routing: Routing) -> float:
    km = {(a, b): network.km[a, b][np.ix_(routing.places[a], routing.places[b])] for a, b in routing.flows}
    return network.emissions_per_tonne_km * float(sum((km[leg] * flow).sum() for leg, flow in routing.flows.items()))
