"""The share collected as a reward for each tonne rises.

A plan's total is a straight line in that incentive, and the best total is the lowest of those lines. Solving where two
known lines cross either finds a lower one, or proves the step between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..case import Case
from ..formulation.network import build_network
from ..formulation.plan import NoPlan, Plan, Result
from ..formulation.terms import Rates
from ..scenario import Scenario
from ..solving.optimiser import Starts
from ..solving.solve import solve_network
from .runner import Runner, task_budget
from .variants import FAILED

MANDATE = "collection_target"
SAME_SHARE = 1e-9
_LEAST_GAIN = 1e-9  # of what siting can change
_PAST_THE_LAST_STEP = 1.25  # how far the curve runs on


@dataclass(frozen=True)
class Step:
    """A stretch of incentives over which one plan is the best."""

    from_incentive: float
    to_incentive: float
    collected_share: float
    is_proven: bool  # if not, more steps may lie within it


def rewarded_task(case: Case, scenario: Scenario, incentive: float, starts: Starts, seconds: float) -> Result:
    """The best plan under this reward for each tonne collected. Its costs leave the reward out."""
    budget, network = task_budget(seconds), build_network(case, scenario)
    rewarded = network.with_terms({**network.terms, "reward": (incentive, Rates(collected=-1.0))})
    result = solve_network(rewarded, starts, budget)
    return replace(result, costs={t: result.costs[t] for t in network.terms}) if isinstance(result, Plan) else result


def share_of(plan: Plan) -> float:
    return plan.ledger.collected_t / (plan.tonnes["scrap"] or 1)


def _total(plan: Plan, incentive: float) -> float:
    return plan.total - incentive * plan.ledger.collected_t


class Incentives:
    """The plans found so far, as lines in the incentive."""

    def __init__(self, case: Case, scenario: Scenario, target: float, runner: Runner) -> None:
        self.case, self.scenario, self.target, self.runner = case, scenario, target, runner
        self.plans: list[Plan] = []
        self.checked: dict[float, bool] = {}  # whether the lowest known line is proven the lowest at this incentive
        self.is_all_proven = True

    def solve(self, points: Sequence[tuple[float, float]]) -> list[Result]:
        """The result at each pair of an incentive and a mandate."""
        distinct = list(dict.fromkeys(points))
        calls = [
            (self.case, self.scenario.changed({MANDATE: mandate}), at, self._starts(at), self.runner.seconds)
            for at, mandate in distinct
        ]
        found = dict(self.runner.each(rewarded_task, calls))
        results = {}
        for number, (incentive, mandate) in enumerate(distinct):  # in order, so that a tie always ends the same way
            result = results[incentive, mandate] = found[number] or NoPlan(self.scenario, "unknown", FAILED.messages)
            self.is_all_proven &= result.status in ("optimal", "infeasible")
            if not mandate:
                self.checked[incentive] = result.status == "optimal"
            if isinstance(result, Plan) and (mandate or self._is_lower(result, incentive)):
                self.plans.append(result)
        return [results[point] for point in points]

    def _starts(self, incentive: float) -> Starts:
        return [plan.sites for plan in sorted(self.plans, key=lambda plan: _total(plan, incentive))[:2]]

    def _is_lower(self, plan: Plan, incentive: float) -> bool:
        margin = _LEAST_GAIN * plan.siting_cost + 1e-14 * abs(plan.total)
        return all(_total(plan, incentive) < _total(other, incentive) - margin for other in self.plans)

    def _reaches(self, plan: Plan) -> bool:
        return share_of(plan) >= self.target - SAME_SHARE or not plan.tonnes["scrap"]

    def reaching(self) -> list[Plan]:
        return list(filter(self._reaches, self.plans))

    def lowest_lines(self) -> list[tuple[float, Plan]]:
        """Each plan that is the best somewhere, with the incentive from which it is."""
        lines = [(0.0, min(self.plans, key=lambda plan: plan.total))]
        while True:
            start, last = lines[-1]
            crossings = [
                ((plan.total - last.total) / (plan.ledger.collected_t - last.ledger.collected_t), at)
                for at, plan in enumerate(self.plans)
                if share_of(plan) > share_of(last) + SAME_SHARE / 10
            ]
            if not crossings:
                return lines
            crossing, following = min(crossings)
            if crossing <= start * (1 + _LEAST_GAIN):  # the last is the best at one point only
                crossing = lines.pop()[0]
            lines.append((crossing, self.plans[following]))

    def threshold(self) -> tuple[float, Plan]:
        lines = self.lowest_lines()
        return next((line for line in lines if self._reaches(line[1])), lines[-1])

    def top(self) -> float:
        """Where the curve ends: past its last step, or else at the network's cost of a tonne."""
        start, plan = self.lowest_lines()[-1]
        return _PAST_THE_LAST_STEP * start or abs(plan.ledger.mean_cost_per_t or 0) or 1.0

    def curve(self) -> tuple[Step, ...]:
        lines, top = self.lowest_lines(), self.top()
        is_full = share_of(lines[-1][1]) >= self.scenario.collection_rate - SAME_SHARE
        checked = self.checked | {top: is_full or any(is_proven for at, is_proven in self.checked.items() if at >= top)}
        return tuple(
            Step(start, end, share_of(plan), bool(checked.get(start) and checked.get(end)))
            for (start, plan), (end, _) in pairwise([*lines, (top, lines[-1][1])])
        )
