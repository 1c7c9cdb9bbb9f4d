"""Results already found, shared by all visitors and bounded in number."""

import threading
from collections import deque
from collections.abc import Iterator
from math import log1p

from cachetools import LRUCache

from ..case import Case
from ..formulation.network import build_network
from ..formulation.plan import Plan, Result
from ..scenario import Scenario
from ..solving.budget import Budget
from ..solving.pricing import repriced, under
from ..studies.frontier import FrontierResult, Segment, sketch_frontier, trace_frontier
from ..studies.runner import Runner
from ..studies.variants import as_solved
from .store.results import Results

MOST_RESULTS = 256
_MOST_FRONTIERS = 32
_MOST_STARTS = 8
_SKETCH_SECONDS = 0.8

Key = tuple[str, Scenario]


class Cache:
    """With a store's `kept` results behind it, it outlasts a restart."""

    def __init__(self, kept: Results | None = None) -> None:
        self._kept = kept
        self._lock = threading.Lock()
        self._results: LRUCache[Key, Result] = LRUCache(MOST_RESULTS)
        self._sitings: deque[tuple[str, Scenario, tuple[str, ...]]] = deque(maxlen=MOST_RESULTS)
        self._frontiers: LRUCache[Key, list[Segment]] = LRUCache(_MOST_FRONTIERS)

    def __len__(self) -> int:
        return len(self._results)

    def keep(self, case: Case, result: Result) -> None:
        self._remember(case, result)
        is_sound = result.failure is None if isinstance(result, Plan) else result.status == "infeasible"
        if self._kept and is_sound:
            self._kept.put(case, ("plan", as_solved(case, result.scenario)), result)

    def _remember(self, case: Case, result: Result) -> None:
        with self._lock:
            self._results[case.fingerprint, as_solved(case, result.scenario)] = result
            if isinstance(result, Plan):
                self._sitings.append((case.fingerprint, result.scenario, result.sites))

    def keep_frontier(self, case: Case, stretches: list[Segment]) -> None:
        if stretches:
            with self._lock:
                self._frontiers[key := _without_price(case, stretches[0].plan.scenario)] = stretches
            if self._kept:
                self._kept.put(case, ("stretches", key[1]), stretches)

    def recall(self, case: Case, scenario: Scenario) -> Result | None:
        """It carries this scenario, and so its accounts, whoever it was solved for."""
        solved = as_solved(case, scenario)
        with self._lock:
            result = self._results.get((case.fingerprint, solved))
        if result is None and self._kept and (kept := self._kept.get(case, ("plan", solved))):
            self._remember(case, result := kept)
        if result is None or result.status in ("feasible", "unknown"):
            price = solved.carbon_price
            for known in self._stretches(case, scenario):
                if known.from_price <= price <= known.to_price:
                    plan = repriced(known.plan, build_network(case, scenario), known.shortfall_at(price))
                    if plan.status == "optimal":
                        return plan
        return result and under(case, scenario, result)

    def _stretches(self, case: Case, scenario: Scenario) -> list[Segment]:
        key = _without_price(case, scenario)
        with self._lock:
            stretches = self._frontiers.get(key)
        if stretches is None and self._kept and (stretches := self._kept.get(case, ("stretches", key[1]))):
            with self._lock:
                self._frontiers.setdefault(key, stretches)
        return stretches or []

    def starts(self, case: Case, scenario: Scenario) -> list[tuple[str, ...]]:
        """The open sites of the known plans whose settings are most like these."""
        with self._lock:
            known = [(solved, sites) for fingerprint, solved, sites in self._sitings if fingerprint == case.fingerprint]
        known.sort(key=lambda entry: _distance(entry[0], scenario))
        return list(dict.fromkeys(sites for _, sites in known))[:_MOST_STARTS]


def cached_frontier(cache: Cache, case: Case, scenario: Scenario, runner: Runner) -> Iterator[FrontierResult]:
    """Each proven stretch goes into the cache, where it answers for every carbon price on it."""
    budget = Budget.of(_SKETCH_SECONDS, runner.stop.is_set)
    sketch = sketch_frontier(case, scenario, cache.starts(case, scenario)[:1], budget)
    for frontier in trace_frontier(case, scenario, runner, sketch=sketch):
        cache.keep_frontier(case, [segment for segment in frontier.segments if segment.is_proven])
        yield frontier


def _without_price(case: Case, scenario: Scenario) -> Key:
    return case.fingerprint, as_solved(case, scenario).model_copy(update={"carbon_price": 0.0})


def _distance(one: Scenario, other: Scenario) -> float:
    return sum(
        abs(log1p(a) - log1p(b)) if isinstance(a, float) and isinstance(b, float) else 0.2
        for a, b in zip(vars(one).values(), vars(other).values(), strict=True)
        if a != b
    )
