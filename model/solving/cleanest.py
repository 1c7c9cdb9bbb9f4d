"""The least that haulage can emit."""

from dataclasses import dataclass

from ..formulation.network import Network
from ..formulation.plan import OPTIMAL_GAP
from .budget import Budget
from .heuristic.siting import ids_of
from .optimiser import optimise


@dataclass(frozen=True)
class Cleanest:
    sites: list[str]
    emissions_t: float
    bound: float

    @property
    def is_proven(self) -> bool:
        return self.emissions_t * (1 - OPTIMAL_GAP) <= self.bound <= self.emissions_t


def cleanest(network: Network, budget: Budget) -> Cleanest | None:
    """Ignores the emission cap. None if no plan was found."""
    outcome = optimise(network.emissions_alone(), [], budget)
    best = outcome.incumbent
    return Cleanest(ids_of(network, best.siting), best.cost, outcome.bound) if best else None
