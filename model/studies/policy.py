"""What it takes to reach a collection target.

With a reward for each tonne collected, a plan's total is a straight line in that incentive, and the best total is the
lowest of those lines. Solving where two known lines cross either finds a lower one, or proves the step between them.
A subsidy, a landfill tax and a carbon credit are each a multiple of the reward, so one search prices all three.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, floor, inf, log10
from typing import Any, Literal

from ..case import Case
from ..formulation.balance import Balance
from ..formulation.network import build_network
from ..formulation.plan import NoPlan, Plan, Result
from ..formulation.shares import leg_shares, tier_tonnes
from ..formulation.terms import Rates, recycling_emissions
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import INSTRUMENTS, Scenario
from ..solving.budget import Budget
from ..solving.optimiser import Starts
from ..solving.solve import solve_network
from .runner import Runner, task_budget
from .variants import FAILED

DEFAULT_TARGET = 0.8
MANDATE = "collection_target"
_SAME_SHARE = 1e-9
_LEAST_GAIN = 1e-9  # of what siting can change
_MOST_CROSSINGS = 40  # for the threshold, and as many again for the curve
_PAST_THE_LAST_STEP = 1.25  # how far the curve runs on
_ANSWERED = 0.5  # the progress at which the threshold is known


@dataclass(frozen=True)
class Step:
    """A stretch of incentives over which one plan is the best."""

    from_incentive: float
    to_incentive: float
    collected_share: float
    is_proven: bool  # if not, more steps may lie within it


@dataclass(frozen=True)
class Option:
    """One instrument by itself, at the least level that reaches the target."""

    instrument: str
    level: float | None  # None if it cannot work
    plan: Plan | None = None
    obstacle: Text | None = None

    @property
    def reason(self) -> str | None:
        return str(self.obstacle) if self.obstacle else None

    @property
    def balance(self) -> Balance | None:
        return self.plan.balance if self.plan else None

    @property
    def net_emissions_t(self) -> float | None:
        return self.balance.net_emissions_t if self.balance else None

    @property
    def round_level(self) -> float:
        """The level to quote and apply. At the exact one, the plans on both sides of the step cost the same."""
        if not self.level or self.instrument == MANDATE:
            return self.level or 0.0
        decimals = max(0, 2 - floor(log10(self.level)))
        return round(ceil(self.level * (1 + 1e-5) * 10.0**decimals) / 10.0**decimals, decimals)

    @property
    def changes(self) -> dict[str, Any]:
        return WITHOUT_POLICY | {self.instrument: self.round_level}

    def to_dict(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in ("instrument", "level", "reason", "net_emissions_t")}
        return figures | {"balance": self.balance and self.balance.to_dict()}


@dataclass(frozen=True)
class PolicyResult:
    """What reaches the target. Attributes are named as in the command's JSON, which `to_dict` gives."""

    target: float
    progress: float
    status: Literal["optimal", "feasible", "infeasible", "unknown"] = "unknown"
    base: Plan | None = None  # with no policy
    incentive_per_t: float | None = None  # None until it is known, and if nothing reaches the target
    options: tuple[Option, ...] = ()
    curve: tuple[Step, ...] = ()
    no_plan: NoPlan | None = None

    @property
    def without_policy(self) -> Balance | None:
        return self.base.balance if self.base else None

    def to_dict(self) -> dict[str, Any]:
        return (self.no_plan.to_dict() if self.no_plan else {}) | {
            "status": self.status,
            "target": self.target,
            "incentive_per_t": self.incentive_per_t,
            "without_policy": self.without_policy and self.without_policy.to_dict(),
            "options": [option.to_dict() for option in self.options],
            "curve": [dict(vars(step)) for step in self.curve],
        }


WITHOUT_POLICY: dict[str, Any] = {"collection": "chosen", "objective": "cost", **dict.fromkeys(INSTRUMENTS, 0.0)}


def checked_target(target: Any) -> float:
    """The target as a share. It is read as the mandate is, so "80%" will do."""
    try:
        return Scenario(collection_target=target).collection_target
    except InputError:
        message = Text("The target cannot be {value}. Use a share from 0 to 1, such as 0.8 or 80%.", value=target)
        raise InputError(message) from None


def rewarded_task(case: Case, scenario: Scenario, incentive: float, starts: Starts, seconds: float) -> Result:
    """The best plan under this reward for each tonne collected. Its costs leave the reward out."""
    budget, network = task_budget(seconds), build_network(case, scenario)
    rewarded = network.with_terms({**network.terms, "reward": (incentive, Rates(collected=-1.0))})
    result = solve_network(rewarded, starts, budget)
    return replace(result, costs={t: result.costs[t] for t in network.terms}) if isinstance(result, Plan) else result


def find_policy(
    case: Case, scenario: Scenario, target: float, runner: Runner, in_full: bool = True
) -> Iterator[PolicyResult]:
    """The study so far, after each solve: first the threshold, then the rest of the curve, widest step first."""
    search = _Search(case, scenario.changed(WITHOUT_POLICY), target, runner)
    free, mandated = search.solve([(0.0, 0.0), (0.0, target)])
    if isinstance(refusal := free if isinstance(free, NoPlan) else mandated, NoPlan) and not search.reaching():
        options = tuple(Option(key, None, obstacle=refusal.messages[0]) for key in INSTRUMENTS)
        base = free if isinstance(free, Plan) else None
        yield PolicyResult(target, 1, refusal.status, base, options=options, no_plan=refusal)
        return
    for tried in range(_MOST_CROSSINGS):
        if (threshold := search.threshold()[0]) in search.checked:
            break
        yield search.so_far(_ANSWERED * tried / (tried + 3), is_answered=False)
        search.solve([(threshold, 0.0)])
    if in_full:
        yield search.so_far(_ANSWERED)
        yield from _refined(search, Budget.of(runner.seconds))
    yield search.so_far(1.0)


def _refined(search: "_Search", budget: Budget) -> Iterator[PolicyResult]:
    most = search.scenario.collection_rate
    if _share(search.lowest_lines()[-1][1]) < most - _SAME_SHARE and isinstance(search.solve([(0.0, most)])[0], NoPlan):
        search.solve([(2 * search.top(), 0.0)])
    for tried in range(0, _MOST_CROSSINGS, search.runner.workers):
        # The threshold goes first, since a better plan than an unproven one can move it.
        steps = pairwise(search.lowest_lines())
        rises = {start: _share(plan) - _share(before) for (_, before), (start, plan) in steps}
        rises[search.threshold()[0]] = inf
        waiting = sorted(rises.keys() - search.checked.keys(), key=lambda start: -rises[start])
        if not waiting or (budget.is_spent and rises[waiting[0]] < inf):
            return
        search.solve([(incentive, 0.0) for incentive in waiting[: search.runner.workers]])
        yield search.so_far(_ANSWERED + (1 - _ANSWERED) * (tried + 1) / (tried + 2 + 2 * len(waiting)))


def _share(plan: Plan) -> float:
    return plan.ledger.collected_t / (plan.tonnes["scrap"] or 1)


def _total(plan: Plan, incentive: float) -> float:
    return plan.total - incentive * plan.ledger.collected_t


class _Search:
    def __init__(self, case: Case, scenario: Scenario, target: float, runner: Runner) -> None:
        self.case, self.scenario, self.target, self.runner = case, scenario, target, runner
        self.plans: list[Plan] = []
        self.checked: dict[float, bool] = {}  # whether the lowest known line is proven the lowest at this incentive
        self._is_all_proven = True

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
            self._is_all_proven &= result.status in ("optimal", "infeasible")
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
        return _share(plan) >= self.target - _SAME_SHARE or not plan.tonnes["scrap"]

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
                if _share(plan) > _share(last) + _SAME_SHARE / 10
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

    def so_far(self, progress: float, is_answered: bool = True) -> PolicyResult:
        lines, (incentive, reaching) = self.lowest_lines(), self.threshold()
        is_full = _share(lines[-1][1]) >= self.scenario.collection_rate - _SAME_SHARE
        checked = self.checked | {self.top(): is_full or any(p for at, p in self.checked.items() if at >= self.top())}
        curve = tuple(
            Step(start, end, _share(plan), bool(checked.get(start) and checked.get(end)))
            for (start, plan), (end, _) in pairwise([*lines, (self.top(), lines[-1][1])])
        )
        status: Any = "optimal" if self._is_all_proven and incentive in self.checked else "feasible"
        policy = PolicyResult(self.target, progress, status, replace(lines[0][1], scenario=self.scenario), curve=curve)
        if not is_answered:
            return policy
        cheapest = min(self.reaching(), key=lambda plan: plan.total)
        mandate = Option(
            MANDATE, self.target, replace(cheapest, scenario=self.scenario.changed({MANDATE: self.target}))
        )
        rewards = _rewards(self.case, self.scenario)
        options = [self._option(key, incentive, *rewards[key], reaching) for key in rewards]
        return replace(policy, incentive_per_t=incentive, options=(*options, mandate))

    def _option(self, key: str, incentive: float, reward: float, obstacle: Text, plan: Plan) -> Option:
        if incentive and reward <= 0:
            return Option(key, None, obstacle=obstacle)
        level = incentive / reward if incentive else 0.0
        return Option(key, level, replace(plan, scenario=self.scenario.model_copy(update={key: level})))


def _rewards(case: Case, scenario: Scenario) -> Mapping[str, tuple[float, Text]]:
    """What one unit of each priced instrument adds to the reward for a tonne collected, and why that may be nothing."""
    passing = tier_tonnes(1.0, leg_shares(scenario))
    saved = -sum(passing[tier] * float(rate) for tier, rate in recycling_emissions(case, scenario).inflow.items())
    return {
        "recycling_subsidy": (passing["dismantling"], Text("Nothing is dismantled (α = 0), so no subsidy is earned.")),
        "landfill_tax": (
            passing["remanufacturing"],
            Text("Nothing is remanufactured (α or β is 0), so collected scrap is taxed just the same."),
        ),
        "carbon_credit": (
            saved,
            Text("This case has no materials table, so no carbon is counted as saved.")
            if case.tables["materials"].empty
            else Text("With these settings recycling saves no carbon, so it earns no credit."),
        ),
    }
