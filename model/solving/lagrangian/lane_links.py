"""Where capacities bind, a lane between two sites carries no more than the smaller allows, and only if both are open.

    flow ≤ most × is_open, at either end

Every plan obeys this. Without it, a third of a large site could serve the whole of a small one.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Mask, Positions
from ...formulation.network import Network
from ...tiers import LEGS, ZONE
from ..strategy import is_nearly_uncapacitated
from .routes import SENDER

SENDING, RECEIVING = 0, 1
End = tuple[int, int]  # a leg's place in LEGS, and one of those two


@dataclass(frozen=True)
class LaneLinks:
    """The links of one leg's lanes to the sites at one end."""

    leg: int
    end: int
    sites: slice
    most: Floats  # tonnes, senders by receivers

    def rent(self, multipliers: Floats) -> Floats:
        """What each of the sites earns by opening."""
        return np.asarray((multipliers * self.most).sum(axis=1 - self.end))

    def excess(self, stops: Positions, tonnes: Floats, is_open: Mask) -> Floats:
        """How far each link is broken, when each zone sends these tonnes along the leg."""
        lanes = stops[SENDER[self.leg]] * self.most.shape[1] + stops[self.leg]
        flows = np.bincount(lanes, tonnes, self.most.size).reshape(self.most.shape)
        return np.asarray(flows - self.most * np.expand_dims(is_open[self.sites], 1 - self.end))


def ends_to_link(network: Network) -> list[End]:
    """Those where some site is larger than its lane needs. At any other, its capacity already says as much."""
    if is_nearly_uncapacitated(network):
        return []
    ends = []
    for leg, (a, b) in enumerate(LEGS):
        if a != ZONE and (a, b) in network.used_legs:
            sent, held = _sizes(network, leg)
            ends += [(leg, SENDING)] * bool((sent > held).any()) + [(leg, RECEIVING)] * bool((sent < held).any())
    return ends


def lane_links(network: Network, ends: Iterable[End]) -> list[LaneLinks]:
    return [LaneLinks(leg, end, network.spans[LEGS[leg][end]], np.minimum(*_sizes(network, leg))) for leg, end in ends]


def _sizes(network: Network, leg: int) -> tuple[Floats, Floats]:
    """The most that each sender sends, as a column, and that each receiver holds, as a row."""
    a, b = LEGS[leg]
    return network.share[a, b] * network.tiers[a].capacity[:, None], network.tiers[b].capacity[None, :]
