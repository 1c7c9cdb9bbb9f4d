"""The carbon prices at which the best plan changes.

A plan's total is a straight line in the price, and the best total is the lowest of those lines. Solving at a
price where two known lines cross either finds a lower line, or proves that there is none between them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal

from ..case import Case
from ..case.presets import round_price
from ..formulation.network import build_network
from ..formulation.plan import NoPlan, Plan, at_price
from ..language.errors import InputError
from ..language.i18n import Text
from ..language.units import figure
from ..money import TOP_CARBON_PRICE
from ..scenario import LEVERS, Scenario
from ..solving.budget import Budget
from ..solving.optimiser import Starts
from ..solving.solve import quick_plan
from .runner import Runner
from .variants import FAILED, solve_task

_LEAST_GAIN = 1e-9  # of what siting can change
_SKETCH_SECONDS = 0.1  # for each price


@dataclass(frozen=True)
class Segment:
    from_price: float
    to_price: float
    plan: Plan  # priced at from_price
    is_proven: bool

    @property
    def middle(self) -> float:
        """A round price at which this plan, and no neighbour, is the best."""
        exact = (self.from_price + self.to_price) / 2
        rounded = (float(f"{exact:.{digits}g}") for digits in range(1, 12))
        return next((price for price in rounded if self.from_price < price < self.to_price), exact)

    @property
    def cost(self) -> float:
        return self.plan.cost_without_carbon

    @property
    def extra_cost(self) -> float:
        return self.plan.balance.extra_cost

    @property
    def emissions_t(self) -> float:
        return self.plan.emissions_t

    @property
    def open(self) -> Mapping[str, tuple[str, ...]]:
        return self.plan.open

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.is_proven else "feasible"

    def to_dict(self) -> dict[str, Any]:
        return {
            "from_price": self.from_price,
            "to_price": self.to_price,
            "cost": self.cost,
            "extra_cost": self.extra_cost,
            "emissions_t": self.emissions_t,
            "open": {tier: list(sites) for tier, sites in self.open.items()},
            "status": self.status,
        }


@dataclass(frozen=True)
class Frontier:
    segments: Sequence[Segment]
    progress: float
    no_plan: NoPlan | None = None

    @property
    def is_proven(self) -> bool:
        return all(segment.is_proven for segment in self.segments)

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible", "unknown"]:
        if self.no_plan:
            return self.no_plan.status
        return "optimal" if self.is_proven else "feasible"

    def position_at(self, price: float) -> int:
        return sum(segment.from_price <= price for segment in self.segments) - 1

    def under(self, scenario: Scenario) -> "Frontier":
        """The same plans with this scenario's accounts, for one that differs only in levers that need no solve."""

        def moved(segment: Segment) -> Segment:
            own = unpriced(scenario).changed({"carbon_price": segment.from_price})
            return replace(segment, plan=replace(segment.plan, scenario=own))

        return replace(self, segments=list(map(moved, self.segments)))


def unpriced(scenario: Scenario) -> Scenario:
    """All that a frontier depends on."""
    return scenario.changed({"carbon_price": 0, "objective": "cost"})


def sketch_frontier(case: Case, scenario: Scenario, starts: Starts, budget: Budget) -> list[Plan]:
    """Valid plans for the whole range of prices, by the same crossings but with short searches, and no proof."""
    top, plans, tried = round_price(case, TOP_CARBON_PRICE), list[Plan](), dict[float, bool]()
    prices = [0.0, top]
    while prices and not budget.is_spent:
        price = prices.pop(0)
        network = build_network(case, unpriced(scenario).changed({"carbon_price": price}))
        seconds = min(_SKETCH_SECONDS, budget.seconds_left)
        plan = quick_plan(network, [*_starts(plans, price), *starts], Budget.of(seconds, budget.is_cancelled))
        tried[price] = False
        if plan and _is_lower(plan, plans):
            plans.append(plan)
        if plans and not prices:
            prices = _unchecked(_lowest_lines(plans, top, tried), tried)
    return plans


def trace_frontier(
    case: Case, scenario: Scenario, runner: Runner, max_price: float | None = None, sketch: Sequence[Plan] = ()
) -> Iterator[Frontier]:
    """The frontier so far, after each solve. A `sketch` is shown first, and then proven or bettered."""
    max_price = round_price(case, TOP_CARBON_PRICE) if max_price is None else max_price
    most = LEVERS["carbon_price"].most
    if not (isinstance(max_price, Real) and 0 <= max_price <= most):
        raise InputError(
            Text("The highest price cannot be {value}. Use 0 to {most}.", value=max_price, most=figure(most))
        )
    max_price = float(max_price)
    plans = list(sketch)
    checked: dict[float, bool] = {}  # whether the lowest known line is proven the lowest at this price
    prices, progress = sorted({0.0, max_price}), 0.0
    if plans:
        yield Frontier(_lowest_lines(plans, max_price, checked), progress)
    while prices:
        calls = [
            (case, unpriced(scenario).changed({"carbon_price": price}), _starts(plans, price), runner.seconds)
            for price in prices
        ]
        refusal = NoPlan(scenario, "unknown", FAILED.messages)
        for at, result in runner.each(solve_task, calls):
            price = prices[at]
            checked[price] = result is not None and result.status == "optimal"
            if isinstance(result, NoPlan):
                refusal = result
            elif result and _is_lower(result, plans):
                plans.append(result)
            if plans:
                segments = _lowest_lines(plans, max_price, checked)
                waiting = len(_unchecked(segments, checked))
                progress = max(progress, len(checked) / (len(checked) + 3 * waiting))  # a crossing often opens two more
                yield Frontier(segments, progress)
        if not plans:
            yield Frontier([], 1, refusal)
            return
        prices = _unchecked(segments, checked)


def _is_lower(plan: Plan, others: list[Plan]) -> bool:
    price = plan.scenario.carbon_price
    return all(plan.total < _total(other, price) - _LEAST_GAIN * plan.siting_cost for other in others)


def _total(plan: Plan, price: float) -> float:
    return plan.cost_without_carbon + price * plan.emissions_t


def _starts(plans: list[Plan], price: float) -> list[tuple[str, ...]]:
    return [plan.sites for plan in sorted(plans, key=lambda plan: _total(plan, price))[:2]]


def _unchecked(segments: list[Segment], checked: Mapping[float, bool]) -> list[float]:
    return sorted({price for segment in segments for price in (segment.from_price, segment.to_price)} - checked.keys())


def _lowest_lines(plans: list[Plan], max_price: float, checked: Mapping[float, bool]) -> list[Segment]:
    """A plan that is the best at both ends of a stretch is the best all along it."""
    segments: list[Segment] = []
    start, plan = 0.0, min(plans, key=lambda plan: (plan.cost_without_carbon, plan.emissions_t))
    while True:
        crossings = [
            ((other.cost_without_carbon - plan.cost_without_carbon) / (plan.emissions_t - other.emissions_t), at)
            for at, other in enumerate(plans)
            if other.emissions_t < plan.emissions_t
        ]
        crossing, following = min(crossings, default=(max_price, 0))
        end = min(max(crossing, start), max_price)
        is_rounding = (end - start) * plan.emissions_t <= _LEAST_GAIN * plan.siting_cost / 100 and end < max_price
        if not is_rounding:
            segments.append(Segment(start, end, at_price(plan, start), all(checked.get(p) for p in (start, end))))
            start = end
        if end == max_price:
            return segments
        plan = plans[following]
