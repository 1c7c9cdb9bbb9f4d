"""What it takes to reach a collection target.

A subsidy is a multiple of one reward for a tonne collected. So are a landfill tax and a carbon credit where all
processes are alike, and then one search prices all three. Otherwise each has a search in its own level.
"""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil, floor, inf, log10
from typing import Any, Literal

from cachetools import LRUCache

from ..case import Case
from ..files.editing.key_figures import at_range_end, open_ranges
from ..formulation.balance import Balance
from ..formulation.distances import roads_record
from ..formulation.plan import NoPlan, Plan, Warned
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import INSTRUMENTS, LEVERS, Scenario
from ..solving.budget import Budget
from ..solving.solve import import_pyomo
from .incentives import MANDATE, SAME_SHARE, Incentives, Step, share_of
from .lowest_lines import LowestLines
from .rewards import rewards_of
from .runner import Runner

DEFAULT_TARGET = 0.8
_MOST_KEPT = 24
_FINE_STEP, _FINE_CROSSINGS = 0.03, 8  # of the share. After so many solves, a smaller step is left as it is
_MOST_CROSSINGS = 40  # for the threshold, and as many again for the curve
_BEYOND_REASON = 1e3  # times the level that would do if every process earned the most
_ANSWERED = 0.5  # the progress at which the threshold is known


@dataclass(frozen=True)
class InstrumentResult:
    """One instrument by itself. Its plan and figures are those of `round_level`, which is the level to quote."""

    instrument: str
    level: float | None  # the least that reaches the target, or None if it cannot work
    plan: Plan | None = None
    obstacle: Text | None = None
    curve: tuple[Step, ...] = field(default=(), kw_only=True, repr=False)  # in its own unit. A mandate has none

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
    estimated_subsidy: float | None = field(default=None, kw_only=True)  # with no proof, until the levels are known
    ends: Mapping[str, "PolicyResult"] = field(default_factory=dict)  # the answer at the "cheap" and the "dear" end

    @property
    def without_policy(self) -> Balance | None:
        return self.base.balance if self.base else None

    def option(self, instrument: str | None = None) -> InstrumentResult | None:
        """That instrument's result, or else that of the first that works."""
        named = (one for one in self.options if (one.instrument == instrument if instrument else one.level is not None))
        return next(named, None)

    def applied_in(self, scenario: Scenario) -> str | None:
        """The one instrument that the scenario uses, if it uses one alone."""
        used = [key for key in INSTRUMENTS if scenario.in_year().value(key)]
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


class KnownLines:
    """The plans and proofs of earlier studies. They hold for any target, so a new one starts from them."""

    def __init__(self) -> None:
        self._known: LRUCache[tuple[str, Scenario], LowestLines] = LRUCache(_MOST_KEPT)
        self._lock = threading.Lock()

    def recall(self, search: Incentives) -> LowestLines:
        with self._lock:
            return self._known.get((search.case.fingerprint, search.scenario), LowestLines()).proven_part()

    def keep(self, search: Incentives) -> None:
        with self._lock:
            self._known[search.case.fingerprint, search.scenario] = search.found.proven_part()


def find_policy(
    case: Case, scenario: Scenario, target: float, runner: Runner, in_full: bool = True, known: KnownLines | None = None
) -> Iterator[PolicyResult]:
    """The study so far: an estimate, the proven levels and, `in_full`, the ends of the costs' range and the curve."""
    search, known = Incentives(case, scenario.in_year().changed(WITHOUT_POLICY), target, runner), known or KnownLines()
    search.found = known.recall(search)
    runner.executor.submit(import_pyomo)  # one worker starts meanwhile. More would take the core from the estimate
    study = _Study(search)
    if target <= (most := search.scenario.collection_rate) and (search.found.lines or search.sketch(0.0)):
        for mandate in (most, target):  # a plan that collects all is the quicker to find
            if not search.has_threshold:
                search.sketch(0.0, mandate)
    if not search.has_threshold and (refusal := _refusal(search)):
        yield refusal
        return
    for tried in range(_MOST_CROSSINGS):
        search.sketch_threshold()
        if not (levels := study.to_prove(search)):
            break
        yield study.estimate(_ANSWERED * tried / (tried + 3))
        search.solve([(level, 0.0) for level in levels])
    known.keep(search)
    if not search.mandated.checked:
        yield study.answer(_ANSWERED)
        search.solve([(0.0, target)])
    for key, reward in study.rewards.items():
        if not reward.is_alike and search.threshold().start:
            own = study.own[key] = search.for_instrument(key)
            for _ in range(_MOST_CROSSINGS):
                own.sketch_threshold()
                if not (levels := study.to_prove(own)):
                    break
                yield study.answer(_ANSWERED)
                own.solve([(level, 0.0) for level in levels])
    if in_full:
        yield study.answer(_ANSWERED)
        for name in ("cheap", "dear") if open_ranges(case) else ():
            end = _at_end(case, scenario, name == "cheap")
            *_, study.ends[name] = find_policy(*end, target, runner, False, known)
            yield study.answer(_ANSWERED)
        for progress in _refine(study, Budget.of(runner.seconds)):
            yield study.answer(_ANSWERED + (1 - _ANSWERED) * progress)
    known.keep(search)
    yield study.answer(1.0)


def _refusal(search: Incentives) -> PolicyResult | None:
    """Where the short searches find no plan that reaches the target, full solves find one or say why there is none."""
    free, mandated = search.solve([(0.0, 0.0), (0.0, search.target)])
    if not isinstance(refusal := free if isinstance(free, NoPlan) else mandated, NoPlan) or search.has_threshold:
        return None
    options = tuple(InstrumentResult(key, None, obstacle=refusal.messages[0]) for key in INSTRUMENTS)
    base = free if isinstance(free, Plan) else None
    return PolicyResult(search.target, 1, refusal.status, base, options=options, no_plan=refusal)


class _Study:
    """The search for the reward, those for single instruments, and the answer that they give so far."""

    def __init__(self, search: Incentives) -> None:
        self.search, self.rewards = search, rewards_of(search.case, search.scenario)
        self.own: dict[str, Incentives] = {}
        self.ends: dict[str, PolicyResult] = {}

    def to_prove(self, search: Incentives) -> list[float]:
        """The threshold and no policy at all, and the levels as they are quoted, since rounding up may cross a step."""
        threshold, checked = search.threshold(), search.found.checked
        wanted = [threshold.start] if search.instrument else [threshold.start, 0.0]
        if search.instrument and not search.reaches(threshold.line) and threshold.start in checked:
            beyond = _BEYOND_REASON * self.search.threshold().start / self.rewards[search.instrument].most
            wanted.append(min(beyond, LEVERS[search.instrument].most))
        keys = [search.instrument] if search.instrument else [key for key, one in self.rewards.items() if one.is_alike]
        quoted = [level for option, level in map(self._priced, keys) if option.plan and option.plan.status != "optimal"]
        # A proof at the highest of them often holds for those between.
        wanted.append(max((level for level in quoted if level not in checked), default=threshold.start))
        return [level for level in dict.fromkeys(wanted) if level not in checked]

    def _priced(self, key: str) -> tuple[InstrumentResult, float]:
        """An instrument's result, and where its quoted level lies in the search that found it."""
        reward, search = self.rewards[key], self.search
        if (incentive := search.threshold().start) and reward.most <= 0:
            return InstrumentResult(key, None, obstacle=reward.obstacle), 0.0
        if incentive and not reward.is_alike:
            search = self.own.get(key) or search.for_instrument(key)
        threshold, unit = search.threshold(), 1.0 if search.instrument else reward.most
        if search.instrument and not search.reaches(threshold.line):
            too_little = Text(
                "It rewards only some processes, and their plants cannot take enough scrap to reach the target."
            )
            return InstrumentResult(key, None, obstacle=too_little), 0.0
        if (quoted := _rounded_up(level := threshold.start and threshold.start / unit)) > LEVERS[key].most:
            too_high = Text("There is so little scrap that no level within reason would pay for a plant.")
            return InstrumentResult(key, None, obstacle=too_high), 0.0
        return InstrumentResult(key, level, search.plan_under({key: quoted}, quoted * unit)), quoted * unit

    def _curve(self, key: str) -> tuple[Step, ...]:
        if (unit := self.rewards[key].most) <= 0:
            return ()
        if not self.rewards[key].is_alike:
            return (self.own.get(key) or self.search.for_instrument(key)).curve()
        return tuple(
            replace(step, from_incentive=step.from_incentive / unit, to_incentive=step.to_incentive / unit)
            for step in self.search.curve()
        )

    def estimate(self, progress: float) -> PolicyResult:
        search, reward = self.search, self.rewards["recycling_subsidy"].most
        subsidy = search.threshold().start / reward if reward > 0 else None
        base, curve = search.plan_under({}, 0.0), search.curve()
        return PolicyResult(search.target, progress, "feasible", base, curve=curve, estimated_subsidy=subsidy)

    def answer(self, progress: float) -> PolicyResult:
        search = self.search
        mandate = InstrumentResult(MANDATE, search.target, search.plan_under({MANDATE: search.target}, 0.0))
        options = (*(replace(self._priced(key)[0], curve=self._curve(key)) for key in self.rewards), mandate)
        statuses = {end.status for end in self.ends.values()} | {one.plan.status for one in options if one.plan}
        searches = (search, *self.own.values())
        is_proven = all(one.is_all_proven and one.threshold().start in one.found.checked for one in searches)
        return PolicyResult(
            target=search.target,
            progress=progress,
            status="optimal" if is_proven and statuses == {"optimal"} else "feasible",
            base=search.plan_under({}, 0.0),
            incentive_per_t=search.threshold().start,
            options=options,
            curve=search.curve(),
            ends=dict(self.ends),
        )


def _at_end(case: Case, scenario: Scenario, is_cheap: bool) -> tuple[Case, Scenario]:
    """The case at one end of its book's ranges, with the levers that were moved still moved."""
    other = at_range_end(case, is_cheap)
    return other, other.measured_for(other.scenario(scenario.differences(case.default_scenario)))


def _refine(study: _Study, budget: Budget) -> Iterator[float]:
    """Solves for the rest of the curve, widest step first, and gives its progress."""
    search = study.search
    most = search.scenario.collection_rate
    is_full = share_of(search.found.stretches()[-1].line) >= most - SAME_SHARE
    if not is_full and isinstance(search.solve([(0.0, most)])[0], NoPlan):
        search.solve([(2 * search.top(), 0.0)])
    for tried in range(0, _MOST_CROSSINGS, search.runner.workers):
        steps = pairwise(search.found.stretches())
        rises = {after.start: share_of(after.line) - share_of(before.line) for before, after in steps}
        rises |= dict.fromkeys(study.to_prove(search), inf)  # a better plan than an unproven one has moved the answer
        waiting = sorted(rises.keys() - search.found.checked.keys(), key=lambda start: -rises[start])
        is_fine = len(waiting) > _FINE_CROSSINGS <= tried and rises[waiting[0]] < _FINE_STEP
        if not waiting or is_fine:
            return
        if budget.is_spent and rises[waiting[0]] < inf:
            search.runner.ran_out_of_time.set()
            return
        search.solve([(incentive, 0.0) for incentive in waiting[: search.runner.workers]])
        yield (tried + 1) / (tried + 2 + 2 * len(waiting))
