"""The years of a build-out: what arrives, what waits and what is handled in each.

Tonnes here are of scrap, collected or not, as on a Network. Only the collected share of them waits and is handled.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..language.errors import InputError
from ..language.i18n import Text
from ..language.units import figure
from ..scenario import LAST_YEAR, Scenario
from .dummy_sink import with_dummy_sink
from .forecast import forecasting, zone_retirements_mw
from .network import Network, build_network

MOST_YEARS = 60
MOST_LANE_YEARS = 3_000_000
_WORTH_STARTING = 0.02  # of the peak year's scrap
_ROUNDING = 1e-12  # of all the scrap: what sums over the years may be off by


@dataclass(frozen=True, eq=False)
class Horizon:
    case: Case
    scenario: Scenario  # as asked for, so its first and last year may be automatic
    years: range
    arrivals: Floats  # years × zones
    handled: Floats  # years × zones

    def __reduce__(self) -> tuple[Any, ...]:
        """The networks are large, and quicker to build again than to send to a worker."""
        return Horizon, (self.case, self.scenario, self.years, self.arrivals, self.handled)

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def waiting(self) -> Floats:
        """Collected tonnes in store at the end of each year."""
        left = np.cumsum(self.arrivals.sum(axis=1) - self.handled.sum(axis=1))
        return np.where(left > len(self) * _ROUNDING * self.arrivals.sum(), left, 0) * self.scenario.collection_rate

    @cached_property
    def weights(self) -> Floats:
        """What a cost in each year counts for in the total."""
        return (1 + self.scenario.discount_rate) ** -np.arange(len(self), dtype=float)

    @cached_property
    def first_alike(self) -> list[int]:
        """For each year, the first with the very same tonnes. Waiting makes years repeat."""
        first: dict[bytes, int] = {}
        return [first.setdefault(scrap.tobytes(), at) for at, scrap in enumerate(self.handled)]

    @property
    def peak(self) -> int:
        """The position of the first of the busiest years."""
        totals = self.handled.sum(axis=1)
        return int(np.argmax(totals >= totals.max() * (1 - 1e-9)))

    @cached_property
    def networks(self) -> list[Network]:
        """Each year as the one-year model. Identical years share theirs."""
        base = build_network(self.case, forecasting(self.scenario))
        distinct = {at: base.with_scrap(self.handled[at]) for at in set(self.first_alike)}
        return [distinct[at] for at in self.first_alike]

    @cached_property
    def searched(self) -> list[Network]:
        """The same years as the search sees them, each with a known tonnage."""
        distinct = {at: with_dummy_sink(self.networks[at]) for at in set(self.first_alike)}
        return [distinct[at] for at in self.first_alike]

    @property
    def lane_years(self) -> int:
        return len(self) * self.networks[0].lane_count

    @cached_property
    def settled(self) -> Scenario:
        """With nothing left automatic."""
        return forecasting(self.scenario).changed({"first_year": self.years[0], "last_year": self.years[-1]})

    def changed(self, changes: Mapping[str, Any]) -> "Horizon":
        return build_horizon(self.case, self.scenario.changed(changes))


def build_horizon(case: Case, scenario: Scenario) -> Horizon:
    """Raises InputError if the case has no forecast, or the years are too many."""
    if obstacle := case.forecast_obstacle:
        raise InputError(obstacle)
    if scenario.objective != "cost":
        raise InputError(
            Text("A build-out aims at the least cost. Set objective to cost, and use a carbon price or a cap instead.")
        )
    scenario = scenario.changed({"max_wait": 0}) if scenario.is_chosen else scenario  # each year chooses for itself
    last = scenario.last_year or LAST_YEAR
    if (scenario.first_year or last) > last:
        raise InputError(Text("first_year is after {year}, so last_year must be set too.", year=str(LAST_YEAR)))
    network = build_network(case, forecasting(scenario))
    retired = zone_retirements_mw(case, scenario, last) * scenario.tonnes_per_mw
    worth_it = _first_year(network, retired.sum(axis=1).to_dict()) or last
    first = scenario.first_year or min(last, max(worth_it, date.today().year))  # nothing can be built in the past
    arrivals = retired.reindex(range(first, last + 1), fill_value=0.0).to_numpy(copy=True)
    arrivals[0] = retired[retired.index <= first].sum().to_numpy()
    handled = _oldest_first(arrivals, even_totals(arrivals.sum(axis=1), scenario.max_wait))
    count = len(handled) if scenario.last_year else 1 + int(np.flatnonzero(handled.any(axis=1)).max(initial=0))
    years = range(first, first + count)
    _check_size(years, network.lane_count)
    return Horizon(case, scenario, years, arrivals[:count], handled[:count])


def _first_year(network: Network, scrap: Mapping[Any, float]) -> int | None:
    """The first in which the scrap so far is worth a start, and can feed the smallest network."""
    enough = _WORTH_STARTING * max(scrap.values(), default=0)
    for tier in network.with_scrap(np.full(len(network.scrap), 1 / len(network.scrap))).tiers.values():
        if tier.most_tonnes and tier.may_open.any():  # its tonnes are now its share of the scrap
            least = max(tier.min_t[tier.must_open].sum(), tier.min_t[tier.may_open].min())
            enough = max(enough, least / tier.most_tonnes * (1 - _ROUNDING))
    so_far = np.cumsum(list(scrap.values()))
    return next(
        (int(year) for year, tonnes in zip(scrap, so_far, strict=True) if tonnes > 0 and tonnes >= enough), None
    )


def _check_size(years: range, lane_count: int) -> None:
    span = {"first": str(years[0]), "last": str(years[-1]), "count": len(years)}
    if len(years) > MOST_YEARS:
        message = Text(
            "{first} to {last} is {count} years, and the limit is {most}. Set a later first_year or an earlier "
            "last_year.",
            **span,
            most=MOST_YEARS,
        )
        raise InputError(message)
    if len(years) * lane_count > MOST_LANE_YEARS:
        message = Text(
            "{first} to {last} is {count} years. With its {lanes} possible lanes, this case can be planned over {most} "
            "at most. Set a later first_year or an earlier last_year, or keep fewer candidate sites.",
            **span,
            lanes=figure(lane_count),
            most=MOST_LANE_YEARS // lane_count,
        )
        raise InputError(message)


def even_totals(arriving: Floats, max_wait: int) -> Floats:
    """The yearly totals with the least sum of squares, with nothing handled early, late or after the last year.

    Their running sum is a taut string between two others: of what has arrived, and of what may wait no longer.
    """
    count = len(arriving)
    most = np.append(0, np.cumsum(arriving))
    least = np.append(np.zeros(max_wait), most)[: count + 1]
    least[-1] = most[-1]
    totals, start, level = np.zeros(count), 0, 0.0
    while start < count:
        steps = np.arange(1, count - start + 1)
        steepest, flattest = (most[start + 1 :] - level) / steps, (least[start + 1 :] - level) / steps
        blocked = np.flatnonzero(np.maximum.accumulate(flattest) > np.minimum.accumulate(steepest))
        if not len(blocked):
            end, reached = count, most[-1]
        elif flattest[blocked[0]] > steepest[: blocked[0]].min():  # it must rise faster later, so it bends up
            end = start + 1 + int(steepest[: blocked[0]].argmin())
            reached = most[end]
        else:
            end = start + 1 + int(flattest[: blocked[0]].argmax())
            reached = least[end]
        totals[start:end] = max(0.0, reached - level) / (end - start)
        start, level = end, reached
    return totals


def _oldest_first(arrivals: Floats, totals: Floats) -> Floats:
    """Each zone's part of the totals, where one year's arrivals leave in proportion across the zones."""
    arriving = arrivals.sum(axis=1)
    came, went = np.append(0, np.cumsum(arriving)), np.append(0, np.cumsum(totals))
    overlap = np.minimum.outer(went[1:], came[1:]) - np.maximum.outer(went[:-1], came[:-1])
    overlap[overlap < _ROUNDING * came[-1]] = 0
    handled: Floats = overlap @ (arrivals / np.where(arriving > 0, arriving, 1)[:, None])
    for at in range(1, len(handled)):  # years that differ only by rounding are made the same
        if np.allclose(handled[at], handled[at - 1], rtol=1e-11, atol=0):
            handled[at] = handled[at - 1]
    return handled
