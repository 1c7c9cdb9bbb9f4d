"""A good plan quickly, with no proof: known plans re-priced, then improved one move at a time."""

from collections.abc import Iterable
from time import perf_counter

import numpy as np

from ...formulation.network import Network
from ..budget import Budget, OutOfTimeError
from ..highs import SolverError
from ..tolerances import LEAST_GAIN, is_proof
from .moves import moves_from
from .routing import Router, Routing
from .siting import Choices, Siting, ids_of, repair, siting_of

_TRIES = 25  # of the most promising moves, before a plan counts as the best nearby
_WANDER = 0.005  # how much worse than the best a plan may be and still be explored from


class Search:
    """`best` is None until a start is offered. It may use a closed lane or break the emission cap."""

    def __init__(self, network: Network) -> None:
        self.router = Router(network)
        self.best: Routing | None = None
        self.unsettled = [Choices.of(self.router.network)]  # every plan as good as the best is one of these
        self.failure: SolverError | None = None
        self._seen: set[bytes] = set()
        self._slowest = 0.0  # seconds for one routing, which cannot be interrupted

    @property
    def incumbent(self) -> Routing | None:
        """The best routing that obeys every rule."""
        return None if self.best is None or self.best.penalty else self.best

    @property
    def cost(self) -> float:
        return self.incumbent.cost if self.incumbent else np.inf

    @property
    def sites(self) -> list[str]:
        return ids_of(self.router.network, self.best.siting) if self.best else []

    def offer(self, starts: Iterable[Iterable[str]], budget: Budget) -> Routing | None:
        """Fit each set of sites to the scenario and price it. They are tried whatever the time, until one works."""
        network = self.router.network
        routings = []
        for start in starts:
            try:
                siting = repair(network, siting_of(network, start), budget.with_grace())
            except OutOfTimeError:
                break
            if siting is not None and (routing := self._route_if_new(siting)):
                routings.append(routing)
            if siting is None or (budget.is_spent and (self.incumbent or budget.is_cancelled())):
                break
        return min(routings, key=lambda routing: routing.score, default=None)

    def improve(self, starts: Iterable[Iterable[str]], budget: Budget) -> None:
        if routing := self.offer(starts, budget) or self.best:
            self._descend(routing, budget)

    def explore(self, patience: int, budget: Budget) -> None:
        """Shake the plan and descend again, until `patience` shakes in a row bring nothing."""
        random = np.random.default_rng(len(self._seen))
        current, failures = self.best, 0
        while current and (before := self.best) and failures < patience and self._has_time(budget):
            found = self._descend(self._shake(current, random, budget), budget)
            failures = failures + 1 if self.best is before else 0
            if found.score < before.score * (1 + _WANDER):
                current = found

    def _has_time(self, budget: Budget) -> bool:
        return budget.seconds_left > self._slowest and not budget.is_cancelled()

    def _route_if_new(self, siting: Siting) -> Routing | None:
        key = b"|".join(np.sort(chosen).tobytes() for chosen in siting)
        if key in self._seen:
            return None
        self._seen.add(key)
        try:
            return self.evaluate(siting)
        except SolverError as failure:
            self.failure = failure
            return None

    def evaluate(self, siting: Siting) -> Routing | None:
        """Price exactly these sites, and keep them if they are the best so far."""
        started = perf_counter()
        routing = self.router.route(siting)
        self._slowest = max(self._slowest, perf_counter() - started)
        if routing and (self.best is None or _rank(routing, LEAST_GAIN) < _rank(self.best, 0)):
            self.best = routing
        return routing

    def evaluate_sites(self, sites: Iterable[str]) -> Routing | None:
        return self.evaluate(siting_of(self.router.network, sites))

    def _descend(self, routing: Routing, budget: Budget) -> Routing:
        while better := self._better(routing, budget):
            routing = better
        return routing

    def _better(self, routing: Routing, budget: Budget) -> Routing | None:
        if not self._has_time(budget) or is_proof(self.router.least_cost, routing.score):
            return None
        moves = moves_from(self.router, routing)
        target = routing.score * (1 - LEAST_GAIN)
        for move in np.argsort(moves.bounds)[:_TRIES]:
            if moves.bounds[move] >= target or not self._has_time(budget):
                break
            if (found := self._route_if_new(moves.siting(move))) and found.score < target:
                return found
        return None

    def _shake(self, routing: Routing, random: np.random.Generator, budget: Budget) -> Routing:
        for _ in range(random.integers(1, 4)):
            moves = moves_from(self.router, routing)
            if len(moves.bounds) and self._has_time(budget):
                routing = self._route_if_new(moves.siting(int(random.integers(len(moves.bounds))))) or routing
        return routing


def _rank(routing: Routing, handicap: float) -> tuple[bool, float]:
    """Any plan that obeys the rules beats any that does not."""
    return routing.penalty > 0, routing.score * (1 + handicap)
