"""The carbon prices at which the best plan changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from math import inf
from numbers import Real
from typing import Any, Literal

from ..case import Case
from ..case.presets import round_price
from ..formulation.network import build_network
from ..formulation.plan import NoPlan, Plan, Warned
from ..language.errors import InputError
from ..language.i18n import Text
from ..language.units import figure
from ..money import TOP_CARBON_PRICE
from ..scenario import LEVERS, Scenario
from ..solving.budget import Budget
from ..solving.optimiser import Starts
from ..solving.pricing import repriced, under
from ..solving.solve import quick_plan
from .lowest_lines import Line, LowestLines, line_of
from .runner import Runner
from .variants import FAILED, solve_task

_SKETCH_SECONDS = 0.1  # for each price


@dataclass(frozen=True)
class Segment:
    from_price: float
    to_price: float
    plan: Plan  # priced at from_price
    is_proven: bool
    last_shortfall: float = field(default=inf, repr=False)  # the plan's, at to_price

    @property
    def middle(self) -> float:
        """A round price at which this plan, and no neighbour, is the best."""
        exact = (self.from_price + self.to_price) / 2
        rounded = (float(f"{exact:.{digits}g}") for digits in range(1, 12))
        return next((price for price in rounded if self.from_price < price < self.to_price), exact)

    def shortfall_at(self, price: float) -> float:
        part = (price - self.from_price) / ((self.to_price - self.from_price) or 1)
        return (1 - part) * self.plan.shortfall + part * self.last_shortfall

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
class FrontierResult(Warned):
    """The best plan for each stretch of carbon prices, from the lowest price up."""

    segments: tuple[Segment, ...]
    progress: float
    no_plan: NoPlan | None = None  # why there are no segments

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

    def under(self, case: Case, scenario: Scenario) -> "FrontierResult":
        """The same plans with this scenario's accounts, for one that differs only in levers that need no solve."""

        def moved(segment: Segment) -> Segment:
            return replace(segment, plan=under(case, _at_price(scenario, segment.from_price), segment.plan))

        return replace(self, segments=tuple(map(moved, self.segments)))

    def to_dict(self) -> dict[str, Any]:
        head = self.no_plan.to_dict() if self.no_plan else {"status": self.status}
        return head | {"segments": [segment.to_dict() for segment in self.segments], "warnings": self.warnings}


def unpriced(scenario: Scenario) -> Scenario:
    """All that a frontier depends on."""
    return _at_price(scenario, 0.0)


def _at_price(scenario: Scenario, price: float) -> Scenario:
    return scenario.in_year().changed({"carbon_price": price, "objective": "cost"})


def _line(plan: Plan) -> Line:
    return line_of(plan, plan.emissions_t, without="carbon")


def _unchecked(found: LowestLines, top: float) -> list[float]:
    return sorted({price for stretch in found.stretches(top) for price in stretch[:2]} - found.checked.keys())


def sketch_frontier(case: Case, scenario: Scenario, starts: Starts, budget: Budget) -> list[Line]:
    """Valid plans for the whole range of prices, by the same crossings but with short searches, and no proof."""
    top, found = round_price(case, TOP_CARBON_PRICE), LowestLines()
    prices = [0.0, top]
    while prices and not budget.is_spent:
        price = prices.pop(0)
        short = Budget.of(min(_SKETCH_SECONDS, budget.seconds_left), budget.is_cancelled)
        plan = quick_plan(build_network(case, _at_price(scenario, price)), [*found.starts(price), *starts], short)
        found.checked[price] = False
        if plan:
            found.add(_line(plan), price)
        if found.lines and not prices:
            prices = _unchecked(found, top)
    return found.lines


def trace_frontier(
    case: Case, scenario: Scenario, runner: Runner, max_price: float | None = None, sketch: Sequence[Line] = ()
) -> Iterator[FrontierResult]:
    """The frontier so far, after each solve. A `sketch` is shown first, and then proven or bettered."""
    max_price = round_price(case, TOP_CARBON_PRICE) if max_price is None else max_price
    most = LEVERS["carbon_price"].most
    if not (isinstance(max_price, Real) and 0 <= max_price <= most):
        raise InputError(
            Text("The highest price cannot be {value}. Use 0 to {most}.", value=max_price, most=figure(most))
        )
    top, found = float(max_price), LowestLines(list(sketch))
    prices, progress = sorted({0.0, top}), 0.0

    @cache
    def priced(line: Line, price: float, shortfall: float | None) -> Plan:
        return repriced(line.plan, build_network(case, _at_price(scenario, price)), shortfall)

    def so_far() -> FrontierResult:
        segments = [
            Segment(
                start,
                end,
                priced(line, start, found.shortfall(line, start)),
                all(found.checked.get(price) for price in (start, end)),
                inf if (last := found.shortfall(line, end)) is None else last,
            )
            for start, end, line in found.stretches(top)
        ]
        return FrontierResult(tuple(segments), progress)

    if found.lines:
        yield so_far()
    while prices:
        calls = [(case, _at_price(scenario, price), found.starts(price), runner.seconds) for price in prices]
        refusal = NoPlan(scenario, "unknown", FAILED.messages)
        for at, result in runner.each(solve_task, calls):
            found.add_solved(_line(result) if isinstance(result, Plan) else None, prices[at])
            refusal = result if isinstance(result, NoPlan) else refusal
            if found.lines:
                done, waiting = len(found.checked), len(_unchecked(found, top))
                progress = max(progress, done / (done + 3 * waiting))  # a crossing often opens two more
                yield so_far()
        if not found.lines:
            yield FrontierResult((), 1, refusal)
            return
        prices = _unchecked(found, top)
