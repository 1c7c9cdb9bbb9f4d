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
from ..formulation.plan import NoPlan, Plan, Warned
from ..formulation.shares import leg_shares, tier_tonnes
from ..formulation.terms import TERMS
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import INSTRUMENTS, LEVERS, Scenario
from ..solving.budget import Budget
from .incentives import MANDATE, SAME_SHARE, Incentives, Step, share_of
from .runner import Runner

DEFAULT_TARGET = 0.8
_MOST_CROSSINGS = 40  # for the threshold, and as many again for the curve
_ANSWERED = 0.5  # the progress at which the threshold is known


@dataclass(frozen=True)
class InstrumentResult:
    """One instrument by itself. Its plan and figures are those of `round_level`, which is the level to quote."""

    instrument: str
    level: float | None  # the least that reaches the target, or None if it cannot work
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
        return (self.level or 0.0) if self.instrument == MANDATE else _rounded_up(self.level or 0.0)

    @property
    def changes(self) -> dict[str, Any]:
        return WITHOUT_POLICY | {self.instrument: self.round_level}

    def to_dict(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in ("instrument", "level", "reason", "net_emissions_t")}
        quoted = None if self.level is None else self.round_level
        return figures | {"round_level": quoted, "balance": self.balance and self.balance.to_dict()}


def _rounded_up(level: float) -> float:
    """At the exact level, the plans on both sides of the step cost the same."""
    if not level:
        return 0.0
    decimals = max(0, 2 - floor(log10(level)))
    return round(ceil(level * (1 + 1e-5) * 10.0**decimals) / 10.0**decimals, decimals)


@dataclass(frozen=True)
class PolicyResult(Warned):
    """What reaches the target. Attributes are named as in the command's JSON, which `to_dict` gives."""

    target: float
    progress: float
    status: Literal["optimal", "feasible", "infeasible", "unknown"] = "unknown"
    base: Plan | None = None  # with no policy
    incentive_per_t: float | None = None  # None until it is known, and if nothing reaches the target
    options: tuple[InstrumentResult, ...] = ()
    curve: tuple[Step, ...] = ()
    no_plan: NoPlan | None = None
    ends: Mapping[str, "PolicyResult"] = field(default_factory=dict)  # the answer at the "cheap" and the "dear" end

    @property
    def without_policy(self) -> Balance | None:
        return self.base.balance if self.base else None

    def applied_in(self, scenario: Scenario) -> str | None:
        """The one instrument that the scenario uses, if it uses one alone."""
        used = [key for key in INSTRUMENTS if getattr(scenario, key)]
        return used[0] if len(used) == 1 else None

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
            "warnings": self.warnings,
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
    if isinstance(refusal := free if isinstance(free, NoPlan) else mandated, NoPlan) and not search.mandated.lines:
        options = tuple(InstrumentResult(key, None, obstacle=refusal.messages[0]) for key in INSTRUMENTS)
        base = free if isinstance(free, Plan) else None
        yield PolicyResult(target, 1, refusal.status, base, options=options, no_plan=refusal)
        return
    for tried in range(_MOST_CROSSINGS):
        if (incentive := _next_to_prove(search)) is None:
            break
        yield replace(_answer(search, _ANSWERED * tried / (tried + 3), ends), incentive_per_t=None, options=())
        search.solve([(incentive, 0.0)])
    if in_full:
        yield _answer(search, _ANSWERED, ends)
        for name in ("cheap", "dear") if open_ranges(case) else ():
            *_, ends[name] = find_policy(*_at_end(case, scenario, name == "cheap"), target, runner, in_full=False)
            yield _answer(search, _ANSWERED, ends)
        for progress in _refine(search, Budget.of(runner.seconds)):
            yield _answer(search, _ANSWERED + (1 - _ANSWERED) * progress, ends)
    yield _answer(search, 1.0, ends)


def _next_to_prove(search: Incentives) -> float | None:
    """The threshold, and then each level as it is quoted, since rounding up may cross the next step."""
    if (threshold := search.threshold().start) not in search.found.checked:
        return threshold
    waiting = [
        incentive
        for option, incentive in _priced_options(search)
        if option.plan and option.plan.status != "optimal" and incentive not in search.found.checked
    ]
    return max(waiting, default=None)


def _priced_options(search: Incentives) -> Iterator[tuple[InstrumentResult, float]]:
    """The subsidy, the tax and the credit, each with the incentive that its quoted level comes to."""
    threshold = search.threshold().start
    for key, (reward, obstacle) in _rewards(search.case, search.scenario).items():
        if threshold and reward <= 0:
            yield InstrumentResult(key, None, obstacle=obstacle), 0.0
        elif (quoted := _rounded_up(level := threshold and threshold / reward)) > LEVERS[key].most:
            too_high = Text("There is so little scrap that no level within reason would pay for a plant.")
            yield InstrumentResult(key, None, obstacle=too_high), 0.0
        else:
            yield InstrumentResult(key, level, search.plan_under({key: quoted}, quoted * reward)), quoted * reward


def _answer(search: Incentives, progress: float, ends: Mapping[str, PolicyResult]) -> PolicyResult:
    incentive = search.threshold().start
    mandate = InstrumentResult(MANDATE, search.target, search.plan_under({MANDATE: search.target}, 0.0))
    options = (*(option for option, _ in _priced_options(search)), mandate)
    statuses = {end.status for end in ends.values()} | {option.plan.status for option in options if option.plan}
    is_proven = search.is_all_proven and incentive in search.found.checked
    return PolicyResult(
        target=search.target,
        progress=progress,
        status="optimal" if is_proven and statuses == {"optimal"} else "feasible",
        base=search.plan_under({}, 0.0),
        incentive_per_t=incentive,
        options=options,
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
    is_full = share_of(search.found.stretches()[-1].line) >= most - SAME_SHARE
    if not is_full and isinstance(search.solve([(0.0, most)])[0], NoPlan):
        search.solve([(2 * search.top(), 0.0)])
    for tried in range(0, _MOST_CROSSINGS, search.runner.workers):
        steps = pairwise(search.found.stretches())
        rises = {after.start: share_of(after.line) - share_of(before.line) for before, after in steps}
        if (doubted := _next_to_prove(search)) is not None:  # a better plan than an unproven one has moved the answer
            rises[doubted] = inf
        waiting = sorted(rises.keys() - search.found.checked.keys(), key=lambda start: -rises[start])
        if not waiting or (budget.is_spent and rises[waiting[0]] < inf):
            return
        search.solve([(incentive, 0.0) for incentive in waiting[: search.runner.workers]])
        yield (tried + 1) / (tried + 2 + 2 * len(waiting))


def _rewards(case: Case, scenario: Scenario) -> Mapping[str, tuple[float, Text]]:
    """What one unit of each priced instrument adds to the reward for a tonne collected, and why that may be nothing."""
    passing = tier_tonnes(1.0, leg_shares(scenario))

    def reward(term: str) -> float:
        rates = TERMS[term].rates(case, scenario)
        return float(rates.uncollected) - sum(passing[tier] * float(rate) for tier, rate in rates.inflow.items())

    no_credit = (
        Text("This case has no materials table, so no carbon is counted as saved.")
        if case.tables["materials"].empty
        else Text("With these settings recycling saves no carbon, so it earns no credit.")
    )
    no_tax = Text("Nothing is remanufactured (α or β is 0), so collected scrap is taxed just the same.")
    return {
        "recycling_subsidy": (reward("subsidy"), Text("Nothing is dismantled (α = 0), so no subsidy is earned.")),
        "landfill_tax": (round(reward("tax"), 14), no_tax),
        "carbon_credit": (reward("credit"), no_credit),
    }
