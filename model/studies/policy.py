"""What it takes to reach a collection target.

A subsidy, a landfill tax and a carbon credit are each a multiple of one reward for a tonne collected, so one search
prices all three.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil, floor, inf, log10
from typing import Any, Literal

from ..case import Case
from ..files.editing.key_figures import at_range_end, open_ranges
from ..formulation.balance import Balance
from ..formulation.distances import roads_record
from ..formulation.plan import NoPlan, Plan
from ..formulation.shares import leg_shares, tier_tonnes
from ..formulation.terms import recycling_emissions
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import INSTRUMENTS, Scenario
from ..solving.budget import Budget
from .incentives import MANDATE, SAME_SHARE, Incentives, Step, share_of
from .runner import Runner

DEFAULT_TARGET = 0.8
_MOST_CROSSINGS = 40  # for the threshold, and as many again for the curve
_ANSWERED = 0.5  # the progress at which the threshold is known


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
    ends: Mapping[str, "PolicyResult"] = field(default_factory=dict)  # the answer at the "cheap" and the "dear" end

    @property
    def without_policy(self) -> Balance | None:
        return self.base.balance if self.base else None

    def to_dict(self) -> dict[str, Any]:
        return (self.no_plan.to_dict() if self.no_plan else {}) | {
            "status": self.status,
            **(roads_record(self.base.scenario) if self.base else {}),
            "target": self.target,
            "incentive_per_t": self.incentive_per_t,
            "without_policy": self.without_policy and self.without_policy.to_dict(),
            "options": [option.to_dict() for option in self.options],
            "curve": [dict(vars(step)) for step in self.curve],
            "ends": {name: end.to_dict() for name, end in self.ends.items()},
        }


WITHOUT_POLICY: dict[str, Any] = {"collection": "chosen", "objective": "cost", **dict.fromkeys(INSTRUMENTS, 0.0)}


def checked_target(target: Any) -> float:
    """The target as a share. It is read as the mandate is, so "80%" will do."""
    try:
        return Scenario(collection_target=target).collection_target
    except InputError:
        message = Text("The target cannot be {value}. Use a share from 0 to 1, such as 0.8 or 80%.", value=target)
        raise InputError(message) from None


def find_policy(
    case: Case, scenario: Scenario, target: float, runner: Runner, in_full: bool = True
) -> Iterator[PolicyResult]:
    """The study so far, after each solve: the threshold and, `in_full`, the ends of the costs' range and the curve."""
    search, ends = Incentives(case, scenario.changed(WITHOUT_POLICY), target, runner), dict[str, PolicyResult]()
    free, mandated = search.solve([(0.0, 0.0), (0.0, target)])
    if isinstance(refusal := free if isinstance(free, NoPlan) else mandated, NoPlan) and not search.reaching():
        options = tuple(Option(key, None, obstacle=refusal.messages[0]) for key in INSTRUMENTS)
        base = free if isinstance(free, Plan) else None
        yield PolicyResult(target, 1, refusal.status, base, options=options, no_plan=refusal)
        return
    for tried in range(_MOST_CROSSINGS):
        if (threshold := search.threshold()[0]) in search.checked:
            break
        yield replace(_answer(search, _ANSWERED * tried / (tried + 3), ends), incentive_per_t=None, options=())
        search.solve([(threshold, 0.0)])
    if in_full:
        yield _answer(search, _ANSWERED, ends)
        for name in ("cheap", "dear") if open_ranges(case) else ():
            *_, ends[name] = find_policy(*_at_end(case, scenario, name == "cheap"), target, runner, in_full=False)
            yield _answer(search, _ANSWERED, ends)
        for progress in _refine(search, Budget.of(runner.seconds)):
            yield _answer(search, _ANSWERED + (1 - _ANSWERED) * progress, ends)
    yield _answer(search, 1.0, ends)


def _answer(search: Incentives, progress: float, ends: Mapping[str, PolicyResult]) -> PolicyResult:
    scenario, (incentive, reaching) = search.scenario, search.threshold()

    def option(key: str, level: float, plan: Plan) -> Option:
        return Option(key, level, replace(plan, scenario=scenario.model_copy(update={key: level})))

    options = [
        Option(key, None, obstacle=obstacle)
        if incentive and reward <= 0
        else option(key, incentive and incentive / reward, reaching)
        for key, (reward, obstacle) in _rewards(search.case, scenario).items()
    ]
    options.append(option(MANDATE, search.target, min(search.reaching(), key=lambda plan: plan.total)))
    is_proven = (
        search.is_all_proven and incentive in search.checked and all(end.status == "optimal" for end in ends.values())
    )
    return PolicyResult(
        target=search.target,
        progress=progress,
        status="optimal" if is_proven else "feasible",
        base=replace(search.lowest_lines()[0][1], scenario=scenario),
        incentive_per_t=incentive,
        options=tuple(options),
        curve=search.curve(),
        ends=dict(ends),
    )


def _at_end(case: Case, scenario: Scenario, is_cheap: bool) -> tuple[Case, Scenario]:
    """The case at one end of its book's ranges, with the levers that were moved still moved."""
    other = at_range_end(case, is_cheap)
    return other, other.measured_for(other.scenario(scenario.differences(case.default_scenario)))


def _refine(search: Incentives, budget: Budget) -> Iterator[float]:
    """Solves for the rest of the curve, widest step first, and gives its progress."""
    most = search.scenario.collection_rate
    if share_of(search.lowest_lines()[-1][1]) < most - SAME_SHARE and isinstance(
        search.solve([(0.0, most)])[0], NoPlan
    ):
        search.solve([(2 * search.top(), 0.0)])
    for tried in range(0, _MOST_CROSSINGS, search.runner.workers):
        # The threshold goes first, since a better plan than an unproven one can move it.
        steps = pairwise(search.lowest_lines())
        rises = {start: share_of(plan) - share_of(before) for (_, before), (start, plan) in steps}
        rises[search.threshold()[0]] = inf
        waiting = sorted(rises.keys() - search.checked.keys(), key=lambda start: -rises[start])
        if not waiting or (budget.is_spent and rises[waiting[0]] < inf):
            return
        search.solve([(incentive, 0.0) for incentive in waiting[: search.runner.workers]])
        yield (tried + 1) / (tried + 2 + 2 * len(waiting))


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
