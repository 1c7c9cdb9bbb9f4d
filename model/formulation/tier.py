"""One tier's candidate sites, and whether a set of them can take its tonnes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Mask, Positions

_FIT_TOLERANCE = 1e-11  # of the tonnes


@dataclass(frozen=True)
class Tier:
    ids: list[str]
    fixed_cost: Floats  # all that the objective charges for an open site
    extra_unit_cost: Floats  # and for a tonne into it, above the tier's cheapest site
    min_t: Floats
    max_t: Floats  # infinite where unlimited
    must_open: Mask
    may_open: Mask
    limit: float
    least_tonnes: float  # that the open sites must have room for
    most_tonnes: float  # that can arrive
    at_least: int = 0  # sites that are open, in one branch of a proof
    useful_tonnes: float = np.inf  # some best plan sends no more than this to the tier's real sites

    def only(self, kept: Mask, opened: Mask) -> "Tier":
        """The tier with just the sites kept, and with those opened forced open."""
        figures = {name: getattr(self, name)[kept] for name in ("fixed_cost", "extra_unit_cost", "min_t", "max_t")}
        ids = [self.ids[at] for at in np.flatnonzero(kept)]
        return replace(
            self, ids=ids, must_open=(self.must_open | opened)[kept], may_open=self.may_open[kept], **figures
        )

    @cached_property
    def capacity(self) -> Floats:
        """The most that each site can take, which is never more than the whole tier does."""
        return np.minimum(self.max_t, self.most_tonnes)

    @cached_property
    def is_unlimited(self) -> Mask:
        return np.asarray((self.min_t == 0) & (self.max_t >= self.most_tonnes))

    @cached_property
    def usable(self) -> Mask:
        return np.asarray(self.may_open & self.can_feed(self.min_t))

    @property
    def tolerance(self) -> float:
        """The tonnes forgiven, so that rounding cannot turn an exact fit into a misfit."""
        return _FIT_TOLERANCE * self.most_tonnes

    def has_room(self, capacity: Any) -> Any:
        """Whether sites with this capacity between them are enough. For a figure, or an array of them."""
        return capacity >= self.least_tonnes - self.tolerance

    def can_feed(self, minimum: Any) -> Any:
        """Whether enough can arrive for sites with this minimum between them."""
        return minimum <= self.most_tonnes + self.tolerance

    def fits(self, chosen: Positions, is_used: Mask | bool = True) -> Any:
        """Whether these sites can be the open ones. With rows of `chosen`, an answer for each row."""
        used = np.broadcast_to(is_used, chosen.shape)
        capacity, minimum = ((figures[chosen] * used).sum(axis=-1) for figures in (self.capacity, self.min_t))
        is_allowed = (used.sum(axis=-1) <= self.limit) & (self.may_open[chosen] | ~used).all(axis=-1)
        return self.has_room(capacity) & self.can_feed(minimum) & is_allowed

    @cached_property
    def least_count(self) -> int:
        """How many sites it takes to hold the tonnes: those forced open, then the largest."""
        largest = np.sort(self.capacity[self.usable & ~self.must_open])[::-1]
        held = np.cumsum(np.append(self.capacity[self.must_open].sum(), largest))
        return max(self.at_least, int(self.must_open.sum() + (~self.has_room(held)).sum()))
