"""Answers for a room of visitors: a valid plan at once, and its proof as soon as a worker has it."""

import logging
import threading
from collections.abc import Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial

from cachetools import LRUCache
from loky import cpu_count

from ..case import Case
from ..formulation.network import Network, build_network
from ..formulation.plan import NoPlan, Plan, Result, with_bound
from ..scenario import Scenario
from ..solving.budget import Budget
from ..solving.pricing import under
from ..solving.solve import quick_plan
from ..solving.strategy import is_quick_to_prove
from ..studies.variants import FAILED, as_solved, solve_task
from .cache import Cache, Key
from .next_steps import next_steps
from .workers import WorkerPool

CORES: int = cpu_count()  # within a container's quota
_QUICK_PLAN_SECONDS = 0.05
_FIRST_PLAN_SECONDS = 0.4  # with no known plan of the case to start from
SHORT_SECONDS = 6.0  # the longest that one solve can hold up another visitor's slider
LONG_SECONDS = 20.0
_MOST_ASKERS = 1000
_NO_PLAN_WAIT = 1.0  # a reason usually comes within it, and a blank page would flash

_Asker = tuple[Hashable, str]  # a visitor, and the topic of their question

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Answer:
    result: Result | None  # None only while checking
    is_checking: bool = False
    is_due_soon: bool = False  # while a short solve checks it

    @property
    def plan(self) -> Plan | None:
        return self.result if isinstance(self.result, Plan) else None

    @property
    def ran_out_of_time(self) -> bool:
        return not self.is_checking and self.result is not None and self.result.status in ("feasible", "unknown")


@dataclass
class _Job:
    case: Case
    scenario: Scenario
    visitor: Hashable
    best: Result | None
    stages: list[tuple[WorkerPool, float]]
    askers: set[_Asker] = field(default_factory=set)  # none while it is only a guess at the next question
    future: "Future[Result] | None" = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def is_short(self) -> bool:
        """The long solve is the last stage."""
        return bool(self.stages)


class Planner:
    """Three pools keep short solves, long solves and studies from waiting for each other."""

    def __init__(self, cache: Cache | None = None) -> None:
        self.cache = Cache() if cache is None else cache
        self.short_pool = WorkerPool(max(2, min(CORES - 1, 4)), niceness=2, stay=True)
        self.long_pool = WorkerPool(2, niceness=6)
        self.background_pool = WorkerPool(max(2, min(CORES - 1, 6)), niceness=15)
        self._jobs: dict[Key, _Job] = {}
        self._last_asked: LRUCache[Hashable, Key] = LRUCache(_MOST_ASKERS)
        self._guesses: list[tuple[Case, Scenario]] = []  # to solve once no one is waiting
        self._lock = threading.RLock()

    def close(self) -> None:
        with self._lock:
            self._guesses = []
        for pool in (self.short_pool, self.long_pool, self.background_pool):
            pool.shutdown(cancel_futures=True)

    def ask(self, case: Case, scenario: Scenario, visitor: Hashable, topic: str = "") -> Answer:
        """A visitor's new question on a topic drops their last, unless someone else waits for it too."""
        answer = self._ask(case, as_solved(case, scenario), visitor, topic)
        return replace(answer, result=answer.result and under(case, scenario, answer.result))

    def ask_first(self, case: Case, scenario: Scenario, asker: Hashable, is_new: bool = False) -> Result | None:
        """The result once it is settled. Until then None, and its solve goes ahead of those that wait.

        For a question that `is_new`, a solve that broke off before is tried again.
        """
        answer = self.ask(case, scenario, asker)
        if is_new and answer.ran_out_of_time and not (answer.plan and answer.plan.failure is None):
            self.go_on(case, scenario, asker)
            answer = self.ask(case, scenario, asker)
        if job := self._jobs.get((case.fingerprint, as_solved(case, scenario))):
            for pool in (self.short_pool, self.long_pool):
                pool.hurry(job.visitor)
        return None if answer.is_checking else answer.result

    def _ask(self, case: Case, scenario: Scenario, visitor: Hashable, topic: str) -> Answer:
        key, asker = (case.fingerprint, scenario), (visitor, topic)
        with self._lock:
            self._withdraw(asker, key)
            self._guess_next(case, scenario, asker)
            if answer := self._known(case, scenario, asker):
                self._start_guesses()
                return answer
            self._drop_guesses(key)
        network = build_network(case, scenario)
        starts = self.cache.starts(case, scenario)
        first = quick_plan(network, starts, Budget.of(_QUICK_PLAN_SECONDS if starts else _FIRST_PLAN_SECONDS))
        with self._lock:
            self._withdraw(asker, key)
            if answer := self._known(case, scenario, asker):
                self._start_guesses()
                return answer
            self._drop_guesses(key)
            if job := self._jobs.get(key):  # a good guess, already under way
                job.best, job.askers = first, {asker}
            else:
                job = self._jobs[key] = _Job(case, scenario, visitor, first, self._stages(network), {asker})
                self._start(job)
        if first is None and job.ended.wait(_NO_PLAN_WAIT) and job.best:
            return Answer(job.best)
        return Answer(first, is_checking=True, is_due_soon=job.is_short)

    def go_on(self, case: Case, scenario: Scenario, visitor: Hashable, topic: str = "") -> None:
        """Give a solve that ran out of time twice as long again."""
        scenario = as_solved(case, scenario)
        with self._lock:
            best = self.cache.recall(case, scenario)
            if best and (key := (case.fingerprint, scenario)) not in self._jobs:
                stages = [(self.background_pool, longer_time(best))]
                self._jobs[key] = _Job(case, scenario, visitor, best, stages, {(visitor, topic)})
                self._start(self._jobs[key])

    def leave(self, visitor: Hashable) -> None:
        """Drops the solves that only this visitor waits for."""
        with self._lock:
            for asker in [asker for job in self._jobs.values() for asker in job.askers if asker[0] == visitor]:
                self._withdraw(asker, None)

    def is_checking(self, case: Case, scenario: Scenario) -> bool:
        return (case.fingerprint, as_solved(case, scenario)) in self._jobs

    def _known(self, case: Case, scenario: Scenario, asker: _Asker) -> Answer | None:
        if (job := self._jobs.get((case.fingerprint, scenario))) and job.askers:
            job.askers.add(asker)
            return Answer(job.best if isinstance(job.best, Plan) else None, is_checking=True, is_due_soon=job.is_short)
        result = self.cache.recall(case, scenario)
        return Answer(result) if result else None

    def _withdraw(self, asker: _Asker, kept: Key | None) -> None:
        for key, job in list(self._jobs.items()):
            if key != kept and asker in job.askers:
                job.askers.remove(asker)
                if not job.askers:
                    self._drop(key)

    def _drop(self, key: Key) -> None:
        if future := self._jobs.pop(key).future:
            future.cancel()

    def _guess_next(self, case: Case, scenario: Scenario, asker: _Asker) -> None:
        key = (case.fingerprint, scenario)
        last, self._last_asked[asker] = self._last_asked.get(asker, key), key
        if last != key:
            self._drop_guesses(key)
            steps = next_steps(case, last[1], scenario) if last[0] == case.fingerprint else []
            self._guesses = [(case, step) for step in steps]

    def _drop_guesses(self, kept: Key) -> None:
        for key, job in list(self._jobs.items()):
            if key != kept and not job.askers:
                self._drop(key)

    def _start_guesses(self) -> None:
        while self._guesses and not any(job.askers for job in self._jobs.values()):
            case, scenario = self._guesses.pop(0)
            if (key := (case.fingerprint, scenario)) in self._jobs or self.cache.recall(case, scenario):
                continue
            if is_quick_to_prove(network := build_network(case, scenario)):
                self._jobs[key] = _Job(case, scenario, None, None, self._stages(network))
                self._start(self._jobs[key])

    def _stages(self, network: Network) -> list[tuple[WorkerPool, float]]:
        return [(self.short_pool, SHORT_SECONDS)] * is_quick_to_prove(network) + [(self.long_pool, LONG_SECONDS)]

    def _start(self, job: _Job) -> None:
        pool, seconds = job.stages.pop(0)
        starts = [job.best.sites] if isinstance(job.best, Plan) else self.cache.starts(job.case, job.scenario)
        job.future = pool.submit_for(job.visitor, solve_task, job.case, job.scenario, starts, seconds)
        job.future.add_done_callback(partial(self._finish, job))

    def _finish(self, job: _Job, future: "Future[Result]") -> None:
        if future.cancelled():
            return
        if error := future.exception():
            _log.error("A solve failed: %r", error)
            result: Result = NoPlan(job.scenario, "unknown", FAILED.messages)
        else:
            result = future.result()
        with self._lock:
            if isinstance(job.best, Plan) and job.best.failure in (None, *FAILED.messages):
                # One whose proof broke off says so, and is not stored.
                job.best = replace(job.best, failure=FAILED.messages[0] if error else None)
            job.best = _better(job.best, result)
            is_wanted = self._jobs.get(key := (job.case.fingerprint, job.scenario)) is job
            is_settled = job.best.status in ("optimal", "infeasible") or not job.stages
            if is_settled:
                self.cache.keep(job.case, job.best)
                job.ended.set()
            if is_wanted and (is_settled or not job.askers):
                del self._jobs[key]
                self._start_guesses()
            elif is_wanted:
                self._start(job)


def longer_time(result: Result) -> float:
    return min(600.0, 2 * max(LONG_SECONDS, round(result.seconds, -1)))


def _better(old: Result | None, new: Result) -> Result:
    """Keep the better plan and the better bound."""
    if not isinstance(old, Plan) or new.status == "optimal":
        return new
    if not isinstance(new, Plan):
        return old
    if new.scenario.objective == "emissions":
        return new if new.emissions_t <= old.emissions_t else replace(old, seconds=new.seconds)
    cheaper = min(new, old, key=lambda plan: plan.total)
    return with_bound(replace(cheaper, seconds=new.seconds), max(old.siting_bound, new.siting_bound))
