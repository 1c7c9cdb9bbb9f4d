"""What one unit of each priced instrument adds to the reward for a tonne collected."""

from typing import NamedTuple

import numpy as np

from ..case import Case
from ..formulation.network import Network, build_network
from ..formulation.shares import tier_tonnes
from ..language.i18n import Text
from ..language.units import percent
from ..scenario import Scenario
from .incentives import TERM_OF

_ROUNDING = 14  # decimals


class Reward(NamedTuple):
    least: float  # of the plants and recyclers that may take a tonne
    most: float
    obstacle: Text  # why it may be nothing

    @property
    def is_alike(self) -> bool:
        """Whether one search will do. It does too if the instrument cannot work."""
        return self.most - self.least <= 1e-12 * abs(self.most) or self.most <= 0


def rewards_of(case: Case, scenario: Scenario) -> dict[str, Reward]:
    if case.tables["materials"].empty:
        no_credit = Text("This case has no materials table, so no carbon is counted as saved.")
    else:
        no_credit = Text("With these settings recycling saves no carbon, so it earns no credit.")
    if not scenario.dismantling_rate * scenario.remanufacturing_rate:
        no_tax = Text("Nothing is remanufactured (α or β is 0), so collected scrap is taxed just the same.")
    elif scenario.sold_share:
        no_tax = Text(
            "Owners sell {sold} of the scrap that is not collected, and pay no landfill tax on that. Recycling leaves "
            "at least as much to be taxed, so no tax makes it the cheaper course.",
            sold=percent(scenario.sold_share),
        )
    else:
        no_tax = Text("Nothing is recovered and the residue is taxed, so collected scrap is taxed just the same.")
    obstacles = (Text("Nothing is dismantled (α = 0), so no subsidy is earned."), no_tax, no_credit)
    network = build_network(case, scenario)
    return {
        key: Reward(*_ends(network, term), why) for (key, term), why in zip(TERM_OF.items(), obstacles, strict=True)
    }


def _ends(network: Network, term: str) -> tuple[float, float]:
    """The least and the most, over the ways on: a new plant of each process, or a recycler."""
    case, rates, passing = network.case, network.terms[term][1], tier_tonnes(1.0, network.share)
    paid = {
        name: passing[name] * rates.inflow.get(name, 0.0) * np.ones(len(tier.ids))
        for name, tier in network.tiers.items()
    }
    plants, count = network.to_build("remanufacturing").may_open, len(case.ids["dismantling"])
    at_plants = paid["dismantling"][0] + paid["remanufacturing"][: len(plants)]
    at_recyclers = paid["dismantling"][count:][network.tiers["dismantling"].max_t[count:] > 0]
    ways = np.append(at_plants[plants], at_recyclers)
    rewards = rates.uncollected - paid["disposal"][0] - (ways if len(ways) else at_plants)
    return float(round(rewards.min(), _ROUNDING)), float(round(rewards.max(), _ROUNDING))
