"""The years of a build-out: what arrives, what waits and what is handled in each.

Tonnes here are of scrap, collected or not, as on a Network. Only the collected share of them waits and is handled.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..language.errors import InputError
from ..language.i18n import Text
from ..language.units import figure
from ..scenario import LAST_YEAR, LEVERS, Scenario
from .dummy_sink import with_dummy_sink
from .forecast import first_install_year, forecasting
from .network import Network, build_network, recycler_capacities, tonnage_limits
from .one_landfill import has_free_landfills, with_one_landfill
from .scrap import Scrap, goes_by_vintage, joined, scrap_of
from .terms import is_steered_by_balance

MOST_YEARS = 60
MOST_LANE_YEARS = 3_000_000
_WORTH_STARTING = 0.02  # of the peak year's scrap
_OF_THE_TONNES = {"total_scrap_t", "tonnes_per_mw"}
_ROUNDING = 1e-12  # of all the scrap: what sums over the years may be off by


class YearlyNetworks:
    """Each is built when it is first needed, as a worker often needs only one. Years that are alike share theirs."""

    def __init__(self, first_alike: Sequence[int], build: Callable[[int], Network]) -> None:
        self._first_alike, self._build = first_alike, cache(build)

    def __getitem__(self, at: int) -> Network:
        return self._build(self._first_alike[at])

    def __iter__(self) -> Iterator[Network]:
        return map(self._build, self._first_alike)


@dataclass(frozen=True, eq=False)
class Horizon:
    case: Case
    scenario: Scenario  # as asked for, so its first and last year may be automatic
    years: range
    arrivals: Floats  # years × zones
    scrap: Sequence[Scrap]  # what is handled in each year

    def __reduce__(self) -> tuple[Any, ...]:
        """The networks are large, and quicker to build again than to send to a worker."""
        return Horizon, (self.case, self.scenario, self.years, self.arrivals, self.scrap)

    @cached_property
    def handled(self) -> Floats:
        """Years × zones."""
        return np.array([scrap.tonnes for scrap in self.scrap])

    @cached_property
    def scenarios(self) -> list[Scenario]:
        """Each year's values."""
        return [self.settled.in_year(year) for year in self.years]

    @property
    def out_of_reach(self) -> list[int]:
        """The positions of the years whose target is above τ."""
        return [at for at, scenario in enumerate(self.scenarios) if scenario.is_target_out_of_reach]

    @cached_property
    def may_leave(self) -> bool:
        """If one year may leave scrap, all years' networks have that shape, so that their sites line up."""
        return any(scenario.least_collected < scenario.collection_rate for scenario in self.scenarios)

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def waiting(self) -> Floats:
        """Collected tonnes in store at the end of each year."""
        left = np.cumsum(self.arrivals.sum(axis=1) - self.handled.sum(axis=1))
        return np.where(left > len(self) * _ROUNDING * self.arrivals.sum(), left, 0) * self.scenarios[0].collection_rate

    @cached_property
    def weights(self) -> Floats:
        """What a cost in each year counts for in the total."""
        return (1 + self.scenario.discount_rate) ** -np.arange(len(self), dtype=float)

    def facts(self, at: int) -> tuple[object, ...]:
        """What sets a year's network apart, beside its scenario."""
        room = recycler_capacities(self.case, self.scenarios[at])
        return self.scrap[at].key(), room.tobytes(), self.may_leave

    @cached_property
    def first_alike(self) -> list[int]:
        """For each year, the first with the very same network. Waiting makes years repeat."""
        first: dict[object, int] = {}
        keys = ((self.facts(at), one.model_copy(update={"year": 0})) for at, one in enumerate(self.scenarios))
        return [first.setdefault(key, at) for at, key in enumerate(keys)]

    @property
    def peak(self) -> int:
        """The position of the first of the busiest years."""
        totals = self.handled.sum(axis=1)
        return int(np.argmax(totals >= totals.max() * (1 - 1e-9)))

    @cached_property
    def networks(self) -> YearlyNetworks:
        """Each year as the one-year model."""
        return YearlyNetworks(
            self.first_alike, lambda at: build_network(self.case, self.scenarios[at], self.scrap[at], self.may_leave)
        )

    @cached_property
    def searched(self) -> YearlyNetworks:
        """The same years as the search sees them, each with a known tonnage."""
        simplify = with_one_landfill if self.has_free_landfills else lambda network: network
        return YearlyNetworks(self.first_alike, lambda at: with_dummy_sink(simplify(self.networks[at])))

    @cached_property
    def has_free_landfills(self) -> bool:
        """In every year, as the years' sites must line up. A limit may bind in only some, so there must be none."""
        is_unlimited = np.isinf(self.networks[0].to_build("disposal").max_t).all()
        is_constant = not self.scenario.paths.keys() & {"emission_cap", "fixed_cost_scale", "capacity_scale_disposal"}
        return bool(is_unlimited and is_constant and has_free_landfills(self.networks[0]))

    @property
    def lane_years(self) -> int:
        return len(self) * self.networks[0].lane_count

    @cached_property
    def settled(self) -> Scenario:
        """With nothing left automatic."""
        years = {"first_year": self.years[0], "last_year": self.years[-1], "backlog": _backlog(self.scenario)}
        return forecasting(self.scenario).changed(years)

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
    last = scenario.last_year or LAST_YEAR
    if (scenario.first_year or last) > last:
        raise InputError(Text("first_year is after {year}, so last_year must be set too.", year=str(LAST_YEAR)))
    forecast = forecasting(scenario)
    begin = min(first_install_year(case), scenario.first_year or last, last)
    # A total that is given for every year does not reach back before the first.
    earlier = forecast.changed({"total_scrap_t": None})
    network = build_network(case, earlier)
    retired = {year: scrap_of(case, earlier.in_year(year)) for year in range(begin, last + 1)}
    worth_it = _first_year(network, {year: scrap.tonnes.sum() for year, scrap in retired.items()}) or last
    first = scenario.first_year or min(last, max(worth_it, date.today().year))  # nothing can be built in the past
    if forecast != earlier:
        retired |= {year: scrap_of(case, forecast.in_year(year)) for year in range(first, last + 1)}
    arriving, before = (
        [retired[year] for year in range(first, last + 1)],
        [retired[year] for year in range(begin, first)],
    )
    arriving[0] = joined([arriving[0], *before], np.array([1.0, *[_backlog(scenario)] * len(before)]))
    if scenario.is_chosen or differs_by_year(case, forecast, range(first, last + 1)):  # each year stands by itself
        scenario = scenario.changed({"max_wait": 0})
    arrivals = np.array([scrap.tonnes for scrap in arriving])
    handled = (
        _oldest_first(arriving, even_totals(arrivals.sum(axis=1), scenario.max_wait)) if scenario.max_wait else arriving
    )
    with_scrap = [at for at, scrap in enumerate(handled) if scrap.tonnes.any()]
    count = len(handled) if scenario.last_year else 1 + max(with_scrap, default=0)
    years = range(first, first + count)
    _check_size(years, network.lane_count)
    return Horizon(case, scenario, years, arrivals[:count], handled[:count])


def _backlog(scenario: Scenario) -> float:
    return 1.0 if scenario.backlog is None else scenario.backlog


def differs_by_year(case: Case, scenario: Scenario, years: range) -> bool:
    """Whether anything but the tonnes steers the years' plans differently. Evening out the tonnes then has no sense."""
    each = [scenario.in_year(year) for year in years]
    is_balanced = any(is_steered_by_balance(case, one) for one in each)
    keys = [key for key in scenario.paths.keys() - _OF_THE_TONNES if LEVERS[key].steers(is_balanced, False)]
    return (
        any(len({one.value(key) for one in each}) > 1 for key in keys)
        or bool(case.recyclers["first_year"].between(years.start + 1, years.stop - 1).any())
        or (is_balanced and goes_by_vintage(case, scenario))
    )


def _first_year(network: Network, scrap: Mapping[int, float]) -> int | None:
    """The first in which the scrap so far is worth a start, and can feed the smallest network."""
    enough = _WORTH_STARTING * max(scrap.values(), default=0)
    for name, tonnes in tonnage_limits(network.scenario, 1.0).items():
        if (share := tonnes["most_tonnes"]) and (tier := network.tiers[name]).may_open.any():
            least = max(tier.min_t[tier.must_open].sum(), tier.min_t[tier.may_open].min())
            enough = max(enough, least / share * (1 - _ROUNDING))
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


def _oldest_first(arrivals: Sequence[Scrap], totals: Floats) -> list[Scrap]:
    """Each zone's part of the totals, where one year's arrivals leave in proportion across the zones."""
    arriving = np.array([scrap.tonnes.sum() for scrap in arrivals])
    came, went = np.append(0, np.cumsum(arriving)), np.append(0, np.cumsum(totals))
    overlap = np.minimum.outer(went[1:], came[1:]) - np.maximum.outer(went[:-1], came[:-1])
    overlap[overlap < _ROUNDING * came[-1]] = 0
    handled: list[Scrap] = []
    for own, shares in zip(arrivals, overlap / np.where(arriving > 0, arriving, 1), strict=True):
        # Modules are taken down in the year that they arrive, so their weight for a watt is that year's.
        scrap = replace(joined(arrivals, shares), tonnes_per_mw=own.tonnes_per_mw)
        if handled and np.allclose(scrap.tonnes, handled[-1].tonnes, rtol=1e-11, atol=0):  # it differs only by rounding
            scrap = replace(scrap, tonnes=handled[-1].tonnes)
        handled.append(scrap)
    return handled
