"""What to build when. A first schedule at once, then each year by itself for a bound, then better schedules."""

import threading
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from time import monotonic
from typing import Any

import numpy as np
from cachetools import LRUCache

from ..formulation.horizon import Horizon
from ..formulation.plan import NoPlan
from ..formulation.schedule import Schedule, with_bounds
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from ..solving.bounds import simple_bound
from ..solving.budget import Budget, OutOfTimeError
from ..solving.build_out.diagnosis import find_fixes, in_year, joint_reason, plain_reasons
from ..solving.build_out.improving import Found, OwnPlan, explore, own_plan, prove
from ..solving.build_out.min_uptime import Openings, mask_of
from ..solving.build_out.nesting import first_search
from ..solving.highs import SolverError
from ..solving.optimiser import Starts
from ..solving.strategy import search_applies
from .runner import Runner, task_budget
from .variants import as_solved

_MAIN_SHARE = 0.8  # of the time, where the rest goes to the same years with no waiting
_YEARS_SHARE = 0.75  # of what is left, for the years by themselves
_FIRST_SECONDS = 1.5
_FIX_SECONDS = 10.0
_ROUNDS = 12  # of search that the time limit would hold
_LEAST_ROUND_SECONDS = 0.3
_LANE_YEARS_A_SECOND = 250_000  # a round builds every year's network anew, and must be long enough to repay that
_PATIENCE = 2  # rounds
_SMALL_LANE_YEARS = 12_000  # up to which HiGHS may prove the whole
_BUILDABLE_LANE_YEARS = 150_000
_HANDOVER_SECONDS = 0.3  # for a worker to price its best and send it
_MOST_YEARS_KEPT = 2_000
_COMPARED_KEYS = ("status", "total", "bound", "gap", "reasons")


@dataclass(frozen=True)
class BuildOut:
    progress: float
    result: Schedule | NoPlan
    peak_year: int  # the first of those that handle most
    peak_plan: OwnPlan | None = None  # that year's, by itself
    without_waiting: Schedule | NoPlan | None = None  # None until it is known, and if nothing waits

    def to_dict(self) -> dict[str, Any]:
        if isinstance(self.result, NoPlan):
            return self.result.to_dict()
        other = self.without_waiting and self.without_waiting.to_dict()
        return self.result.to_dict() | {
            "peak_year": self.peak_year,
            "peak_sites": self.peak_plan and list(self.peak_plan.sites),
            "without_waiting": other and {key: other[key] for key in other if key in _COMPARED_KEYS},
        }


class OwnPlans:
    """The years' own plans, kept from one build-out to the next. Most of its levers leave some years as they were."""

    def __init__(self) -> None:
        self._known: LRUCache[Hashable, OwnPlan] = LRUCache(_MOST_YEARS_KEPT)
        self._lock = threading.Lock()

    def recall(self, horizon: Horizon, at: int) -> OwnPlan | None:
        with self._lock:
            return self._known.get(_year_key(horizon, at))

    def keep(self, horizon: Horizon, at: int, plan: OwnPlan) -> None:
        with self._lock:
            self._known[_year_key(horizon, at)] = plan


def _year_key(horizon: Horizon, at: int) -> Hashable:
    settings = as_solved(horizon.case, horizon.scenarios[at]).model_copy(update={"year": 0})
    return horizon.case.fingerprint, settings, horizon.facts(at)


def plan_build_out(
    horizon: Horizon,
    runner: Runner,
    seconds: float | None = None,
    starts: Starts = (),
    known: OwnPlans | None = None,
    earlier: Schedule | None = None,
) -> Iterator[BuildOut]:
    """Each better answer as it comes, all within `seconds`, or else within the runner's.

    `starts` are sets of sites to try for the peak year, and `earlier` a schedule of this horizon to go on from.
    """
    if not search_applies(network := horizon.networks[0]):
        rules = Listed(sorted(network.rules))
        raise InputError(Text("A plan over the years cannot obey all of these rules yet: {rules}.", rules=rules))
    started, seconds = monotonic(), runner.seconds if seconds is None else seconds
    budget, known = Budget.of(seconds, runner.stop.is_set), known or OwnPlans()
    main = _Planning(horizon, runner, known)
    if earlier:
        openings = np.array([mask_of(horizon.searched[0], year.sites) for year in earlier.years])
        main.take(Found(openings, earlier, earlier.siting_bound))

    def step(without_waiting: Schedule | NoPlan | None = None) -> BuildOut:
        spent = monotonic() - started
        progress = min(0.99, spent / seconds) if seconds else 0.99
        result, peak = replace(main.result, seconds=spent), horizon.peak
        return BuildOut(progress, result, horizon.years[peak], main.own.get(horizon.first_alike[peak]), without_waiting)

    at_once = None
    if horizon.waiting.any():
        years = {"first_year": horizon.years[0], "last_year": horizon.years[-1]}
        at_once = _Planning(horizon.changed(years | {"max_wait": 0}), runner, known)
        at_once.check(Budget.of(0).with_grace())
    for _ in main.run(starts, budget.part(_MAIN_SHARE) if at_once and not at_once.is_settled else budget):
        yield step(at_once.result if at_once and at_once.is_settled else None)
    if main.result.status == "infeasible":
        yield step()
        fixing = Budget.of(min(_FIX_SECONDS, budget.seconds_left), runner.stop.is_set)
        for _, fixes in runner.each(_task, [(find_fixes, _task_seconds(fixing), horizon)], budget):
            main.result = replace(main.result, fixes=tuple(fixes or ()))
    elif at_once and not at_once.is_settled and isinstance(main.result, Schedule) and not budget.is_spent:
        for _ in at_once.run([main.result.years[horizon.peak].sites], budget):
            yield step()
    yield replace(step(at_once.result if at_once else None), progress=1.0)


def _task(function: Any, seconds: float, *arguments: Any) -> Any:
    return function(*arguments, task_budget(seconds))


def _task_seconds(budget: Budget, share: float = 1.0) -> float:
    return max(0.0, min(share * budget.seconds_left, budget.seconds_left - _HANDOVER_SECONDS))


class _Planning:
    """One horizon's best schedule and best bound so far."""

    def __init__(self, horizon: Horizon, runner: Runner, known: OwnPlans) -> None:
        self.horizon, self._known = horizon, known
        self._runner = replace(runner, width=runner.workers)  # a task that waited its turn would overrun the time
        self.own = {at: plan for at in set(horizon.first_alike) if (plan := known.recall(horizon, at))}
        undecided = Text("The search ended before it found a plan or ruled one out. Allow more time.")
        self.result: Schedule | NoPlan = NoPlan(horizon.scenario, "unknown", (undecided,))
        self._openings: Openings | None = None
        self._floors = {at: simple_bound(horizon.networks[at]) for at in set(horizon.first_alike)}
        self._whole_bound = 0.0

    def check(self, budget: Budget) -> None:
        """Rule it out if the tiers' capacities and minimums do."""
        with suppress(OutOfTimeError, SolverError):
            if reasons := plain_reasons(self.horizon, budget):
                self._rule_out(reasons)

    def run(self, starts: Starts, budget: Budget) -> Iterator[None]:
        """Pauses whenever there may be something new to show."""
        for _ in range(self._runner.workers if _task_seconds(budget) else 0):
            self._runner.executor.submit(int)  # a worker takes seconds to start, and can do that meanwhile
        with suppress(OutOfTimeError, SolverError):
            self._begin(starts, budget)
        if self.result.status == "infeasible":
            return
        yield
        yield from self._solve_years(_YEARS_SHARE if not self._is_small else 0.3, budget)
        yield from self._improve(budget)
        yield from self._solve_years(1.0, budget)

    @property
    def is_settled(self) -> bool:
        return self.result.status in ("optimal", "infeasible")

    @property
    def _is_small(self) -> bool:
        return self.horizon.lane_years <= _SMALL_LANE_YEARS

    def _begin(self, starts: Starts, budget: Budget) -> None:
        """Here, not in a worker, so that it waits for nobody. It uses no Pyomo."""
        quick = Budget.of(min(_FIRST_SECONDS, budget.seconds_left / 2), budget.is_cancelled)
        if search := first_search(self.horizon, starts, quick):
            self.take(Found(search.best, search.schedule()))
        else:
            self.check(Budget.of(max(budget.seconds_left, _FIRST_SECONDS), budget.is_cancelled))

    def _solve_years(self, share: float, budget: Budget) -> Iterator[None]:
        """The years' own optima add up to a bound. The lightest go first, and leave their spare time to the rest."""
        horizon, peak = self.horizon, self.horizon.first_alike[self.horizon.peak]
        stakes = dict.fromkeys(horizon.first_alike, 0.0)
        for at, alike in enumerate(horizon.first_alike):
            stakes[alike] += horizon.weights[at] * horizon.handled[at].sum()
        wanted = [at for at in stakes if not (at in self.own and self.own[at].is_proven)]
        years = sorted((at for at in wanted if not self.is_settled or at == peak), key=stakes.__getitem__)
        if self.result.status == "infeasible" or not _task_seconds(budget):
            return
        stage = budget.part(share)

        def calls() -> Iterator[tuple[Any, ...]]:
            for done, at in enumerate(years):
                seconds = _task_seconds(stage, min(1, self._runner.width / (len(years) - done)))
                yield own_plan, seconds, horizon, at, self._openings, self.own.get(at)

        for done, plan in self._runner.each(_task, calls(), budget):
            if isinstance(plan, OwnPlan):
                self.own[years[done]] = plan
                self._known.keep(horizon, years[done], plan)
                self.take(Found())
                yield
            elif plan and plan.status == "infeasible" and isinstance(self.result, NoPlan):
                self._rule_out(in_year(horizon, years[done], list(plan.messages)))
                return

    def _improve(self, budget: Budget) -> Iterator[None]:
        """Rounds of search from the years' own plans, until they bring nothing. HiGHS then takes a small case whole."""
        horizon, seconds, stalled, seed = self.horizon, budget.seconds_left / _ROUNDS, 0, 0
        seconds = 0 if self._is_small else max(seconds, horizon.lane_years / _LANE_YEARS_A_SECOND)
        seconds = max(seconds, _LEAST_ROUND_SECONDS)
        while stalled < (1 if self._is_small else _PATIENCE) and not self.is_settled and _task_seconds(budget):
            before, seeds = self._cost, range(seed, seed := seed + self._runner.width)
            allowed = min(seconds, _task_seconds(budget))
            calls = [(explore, allowed, horizon, self._openings, self.own, each) for each in seeds]
            yield from self._gather(calls, budget)
            stalled = 0 if self._cost < before and not self._is_small else stalled + 1
        is_needed = self._cost == inf and horizon.lane_years <= _BUILDABLE_LANE_YEARS
        if (self._is_small or is_needed) and not self.is_settled and _task_seconds(budget):
            yield from self._gather([(prove, _task_seconds(budget), horizon, self._openings)], budget)
        if self._whole_bound == inf and self._cost == inf:
            call = (joint_reason, _task_seconds(budget, 0.3), horizon)
            for _, reason in self._runner.each(_task, [call], budget):
                self._rule_out([reason or joint_reason(horizon, Budget.of(0))])

    def _gather(self, calls: Sequence[tuple[Any, ...]], budget: Budget) -> Iterator[None]:
        for _, found in self._runner.each(_task, calls, budget):
            self.take(found or Found())
            yield

    @property
    def _cost(self) -> float:
        return self.result.siting_cost if isinstance(self.result, Schedule) else inf

    def take(self, found: Found) -> None:
        if found.schedule and found.schedule.siting_cost < self._cost:
            self.result, self._openings = found.schedule, found.openings
        elif self._cost == inf and found.openings is not None:
            self._openings = found.openings
        self._whole_bound = max(self._whole_bound, found.bound)
        if isinstance(self.result, Schedule):
            floors = self._floors | {at: max(self._floors[at], plan.bound) for at, plan in self.own.items()}
            by_year = float(self.horizon.weights @ [floors[alike] for alike in self.horizon.first_alike])
            self.result = with_bounds(self.result, by_year, self._whole_bound)

    def _rule_out(self, reasons: list[Text]) -> None:
        self.result = NoPlan(self.horizon.scenario, "infeasible", tuple(reasons))
