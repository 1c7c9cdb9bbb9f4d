"""What a plan does, as arrays. Every result is read from this, and none from the input."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from ..arrays import Floats, Mask
from ..tiers import LEGS, PICKUP, TIERS, Leg
from .network import Network
from .terms import Rates

_NOISE = 1e-9  # of a zone's supply: what adding up its flows may be off by


@dataclass(frozen=True)
class Usage:
    network: Network
    flows: Mapping[Leg, Floats]  # tonnes, senders × receivers
    # In a build-out where scrap waits, the zones' money falls due on what arrives, and the rest on what is handled.
    arriving: Floats | None = None
    stored_t: float = 0.0

    @cached_property
    def inflow(self) -> dict[str, Floats]:
        """The tonnes into each site."""
        return {name: np.sum([self.flows[a, b].sum(axis=0) for a, b in LEGS if b == name], axis=0) for name in TIERS}

    @cached_property
    def is_open(self) -> dict[str, Mask]:
        return {name: (self.inflow[name] > 0) | tier.must_open for name, tier in self.network.tiers.items()}

    @cached_property
    def open(self) -> dict[str, tuple[str, ...]]:
        """The ids of each tier's open sites."""
        candidates = self.network.case.ids  # they come before what the recyclers add
        return {name: tuple(compress(candidates[name], self.is_open[name])) for name in TIERS}

    @cached_property
    def received(self) -> dict[str, float]:
        """The tonnes into each site and recycler, by id."""
        return dict(zip(self.network.site_ids, np.concatenate(list(self.inflow.values())).tolist(), strict=True))

    @property
    def remanufactured_by(self) -> dict[str, float]:
        """The tonnes of each process, at plants and recyclers."""
        case, tonnes = self.network.case, dict[str, float]()
        for site, process in case.process_of.items():
            share = 1.0 if site in case.tier_of else self.network.scenario.remanufacturing_rate
            tonnes[process] = tonnes.get(process, 0.0) + share * self.received[site]
        return tonnes

    @cached_property
    def collected(self) -> Floats:
        """The tonnes that leave each zone."""
        sent, supply = self.flows[PICKUP].sum(axis=1), self.network.supply
        return np.where(abs(sent - supply) <= _NOISE * supply, supply, sent)

    @property
    def uncollected(self) -> Floats:
        return self.network.scrap - self.collected

    def amount(self, rates: Rates) -> float:
        """What these rates come to."""
        scrap = self.network.scrap if self.arriving is None else self.arriving
        collected = self.collected if self.arriving is None else scrap * self.network.scenario.collection_rate
        parts: list[Any] = [rates.collected * collected, rates.uncollected * (scrap - collected)]
        parts += [rates.scrap * scrap, rates.stored * self.stored_t]
        parts += [rate * self.is_open[tier] for tier, rate in rates.opening.items()]
        parts += [rate * self.inflow[tier] for tier, rate in rates.inflow.items()]
        parts += [rate * self.flows[leg] for leg, rate in rates.lanes.items()]
        return float(sum(np.sum(part) for part in parts))

    @cached_property
    def siting_cost(self) -> float:
        """The part of the total that siting can change, which is what the solvers minimise."""
        network = self.network
        leaving = float(network.leaving_cost @ (network.supply - self.collected))
        return leaving + self.amount(
            Rates(
                opening={name: tier.fixed_cost for name, tier in network.tiers.items()},
                inflow={name: tier.extra_unit_cost for name, tier in network.tiers.items()},
                lanes={leg: np.where(network.closed[leg], 0, network.lane_cost[leg]) for leg in LEGS},
            )
        )
