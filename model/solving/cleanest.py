"""The least that haulage can emit."""

from dataclasses import dataclass

from ..network import Network
from ..plan import OPTIMAL_GAP
from .budget import Budget
from .optimiser import optimise
from .siting import ids_of


@dataclass(frozen=True)
class Cleanest:
    sites: list[str]
    emissions_t: float
    bound: float

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.emissions_t * (1 - OPTIMAL_GAP)


def cleanest(network: Network, budget: Budget) -> Cleanest | None:
    """Ignores the emission cap. None if no siting holds the tonnes."""
    search, bound = optimise(network.emissions_alone(), [], budget)
    return Cleanest(ids_of(network, search.best.siting), search.best.cost, bound) if search.best else None
