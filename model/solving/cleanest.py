"""The least that haulage can emit."""

from dataclasses import dataclass

from ..formulation.network import Network
from ..formulation.plan import OPTIMAL_GAP
from .budget import Budget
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
    """The plan that emits least, whatever the cap. None if no plan was found."""
    attempt = optimise(network.emissions_alone(), [], budget)
    if (best := attempt.incumbent) is None:
        return None
    return Cleanest([site for sites in best.open.values() for site in sites], best.siting_cost, attempt.bound)
