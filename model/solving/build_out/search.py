"""Better openings, one move at a time: a change that helps one year is carried to the run of years that gains most."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
from cachetools import LRUCache

from ...arrays import Floats, Mask, Positions
from ...formulation.horizon import Horizon
from ...formulation.schedule import Schedule, schedule_of
from ..budget import Budget
from ..heuristic.moves import moves_from
from ..heuristic.routing import Router, Routing
from ..highs import SolverError
from ..pricing import plan_from_flows, usage_of
from ..tolerances import LEAST_GAIN
from .min_uptime import Openings, kept_open, sites_in, siting_in

Move = tuple[tuple[int, ...], tuple[int, ...]]  # the sites to close, and those to open

_TRIES = 40  # of each year's most promising moves
_MOST_KEPT = 100_000
_SOLVERS_A_YEAR = 2  # each holds some megabytes on a large region


class YearsSearch:
    """`best` keeps the sites' lives, but some of its years may use a closed lane or break the emission cap.

    `floors` are the least that each year is thought to cost by itself. They only save trying hopeless moves.
    """

    def __init__(self, horizon: Horizon, floors: Sequence[float] | None = None) -> None:
        self.horizon = horizon
        routers = {alike: Router(horizon.searched[alike], _SOLVERS_A_YEAR) for alike in set(horizon.first_alike)}
        self._routers = [routers[alike] for alike in horizon.first_alike]
        self._floors = np.maximum(floors or 0.0, [router.least_cost for router in self._routers])
        self._priced: LRUCache[tuple[int, bytes], tuple[float, bool]] = LRUCache(_MOST_KEPT)
        self._moves: LRUCache[tuple[int, bytes], list[Move]] = LRUCache(_MOST_KEPT // _TRIES)
        self.best: Openings | None = None
        self._rank = (True, np.inf)

    @property
    def cost(self) -> float:
        """The part that siting can change. Infinite until some openings obey every rule."""
        is_broken, score = self._rank
        return np.inf if is_broken else score

    @property
    def scale(self) -> float:
        """Near the best cost, for HiGHS."""
        return next(
            (cost for cost in (self.cost, float(self.horizon.weights @ self._floors)) if 0 < cost < np.inf), 1.0
        )

    def broken_years(self, openings: Openings) -> list[int]:
        return [at for at, is_open in enumerate(openings) if self._price(at, is_open)[1]]

    def offer(self, openings: Openings) -> Floats:
        """Each year's score. The openings are kept if they are the best so far."""
        scores, broken = zip(*(self._price(at, is_open) for at, is_open in enumerate(openings)), strict=True)
        rank = (any(broken), float(self.horizon.weights @ scores))
        if self.best is None or rank < self._rank:
            self.best, self._rank = openings, rank
        return np.array(scores)

    def descend(self, openings: Openings, random: np.random.Generator, budget: Budget) -> Openings:
        """Until no year has a move that helps the whole."""
        scores, is_improving = self.offer(openings), True
        while is_improving:
            is_improving = False
            for at in random.permutation(len(openings)).tolist():
                for move in (
                    ()
                    if budget.is_spent
                    else self._promising(at, openings[at]) + self._copy_adjacent_year_moves(openings, at)
                ):
                    if (moved := self._apply_over_best_years(openings, scores, at, move, budget)) is not None:
                        openings, scores, is_improving = moved, self.offer(moved), True
        return openings

    def perturb(self, openings: Openings, random: np.random.Generator) -> Openings:
        """With a move that one year would like made over some run of years, whatever it costs the others."""
        for at in random.permutation(len(openings)).tolist():
            moves = self._promising(at, openings[at])
            for pick in random.permutation(len(moves))[:5]:
                if len(runs := self._runs(openings, at, moves[pick])):
                    moved = _moved(openings, moves[pick], *runs[random.integers(len(runs))])
                    if all(self._price(year, is_open)[0] < np.inf for year, is_open in enumerate(moved)):
                        return moved
        return openings

    def schedule(self) -> Schedule | None:
        """The best openings, priced. None if they break a rule."""
        if self.best is None or self.cost == np.inf:
            return None
        horizon, found = self.horizon, (self._route(at, is_open) for at, is_open in enumerate(self.best))
        routings = [routing for routing in found if routing and not routing.penalty]
        if len(routings) < len(horizon):
            return None
        usages = list(map(usage_of, horizon.networks, routings, horizon.searched))
        # A site that costs nothing may be open for no reason. It is left out wherever its life allows.
        ids, searched = horizon.networks[0].site_ids, horizon.searched[0].site_ids
        in_use = np.array([np.concatenate(list(usage.is_open.values())) for usage in usages])
        needed, column = kept_open(in_use, horizon.scenario.site_life), dict(zip(searched, self.best.T, strict=True))
        chosen = np.array([column.get(site, years) for site, years in zip(ids, needed.T, strict=True)]).T
        openings, plans = np.where((needed <= chosen).all(axis=0), needed, chosen), []
        for usage, is_open in zip(usages, openings, strict=True):
            kept = replace(usage, network=usage.network.with_open(sites_in(usage.network, is_open)))
            plans.append((kept, plan_from_flows(kept, 0.0)))
        return schedule_of(horizon, plans)

    def _route(self, at: int, is_open: Mask) -> Routing | None:
        router = self._routers[at]
        with suppress(SolverError):
            return router.route(siting_in(router.network, is_open))
        return None

    def _price(self, at: int, is_open: Mask) -> tuple[float, bool]:
        """The year's score with these sites, and whether they break a rule."""
        key = (self.horizon.first_alike[at], np.packbits(is_open).tobytes())
        if key not in self._priced:
            routing = self._route(at, is_open)
            self._priced[key] = (routing.score, routing.penalty > 0) if routing else (np.inf, True)
        return self._priced[key]

    def _promising(self, at: int, is_open: Mask) -> list[Move]:
        key = (self.horizon.first_alike[at], np.packbits(is_open).tobytes())
        if key not in self._moves:
            self._moves[key] = list(self._moves_of(at, is_open))
        return self._moves[key]

    def _moves_of(self, at: int, is_open: Mask) -> Iterator[Move]:
        if not is_open.any() or (routing := self._route(at, is_open)) is None:
            return
        moves, spans = moves_from(self._routers[at], routing), self.horizon.searched[at].spans.values()
        before = set(np.flatnonzero(is_open).tolist())
        for move in np.argsort(moves.bounds)[:_TRIES]:
            if moves.bounds[move] <= routing.score:
                chosen = [span.start + sites for span, sites in zip(spans, moves.siting(move), strict=True)]
                after = set(np.concatenate(chosen).tolist())
                yield tuple(before - after), tuple(after - before)

    def _copy_adjacent_year_moves(self, openings: Openings, at: int) -> list[Move]:
        """Where collection is chosen, the moves that make a year like the one before or after it, or close all."""
        if not (network := self.horizon.searched[at]).has_dummy_sink:
            return []
        now, others = openings[at], [network.by_site("must_open"), *openings[max(0, at - 1) : at + 2]]
        changes = [(now & ~other, other & ~now) for other in others if (other != now).any()]
        return [(tuple(np.flatnonzero(closed)), tuple(np.flatnonzero(opened))) for closed, opened in changes]

    def _runs(self, openings: Openings, at: int, move: Move) -> Positions:
        """The first and last years of each run around this year over which the move keeps the sites' lives."""
        life, count = self.horizon.scenario.site_life, len(openings)
        is_allowed = np.ones((count, count), dtype=bool)
        for sites, state in zip(move, (False, True), strict=True):
            for site in sites:
                is_allowed &= _keeps_life(openings[:, site].tobytes(), state, life)
        runs: Positions = np.argwhere(is_allowed[: at + 1, at:]) + np.array([0, at])
        return runs

    def _apply_over_best_years(
        self, openings: Openings, scores: Floats, at: int, move: Move, budget: Budget
    ) -> Openings | None:
        """The move over its best run of years, if it gains. Years count at their floors until they are priced."""
        if not len(runs := self._runs(openings, at, move)):
            return None
        weights, moved = self.horizon.weights, _moved(openings, move, 0, len(openings) - 1)
        is_priced = (moved == openings).all(axis=1)
        gains = np.where(is_priced, 0, weights * np.maximum(scores - self._floors, 0))
        worthwhile, year = len(weights) * LEAST_GAIN * (weights @ scores), at
        while not budget.is_spent:
            gains[year], is_priced[year] = weights[year] * (scores[year] - self._price(year, moved[year])[0]), True
            if not np.isfinite(gains[year]):
                runs, gains[year] = runs[(runs[:, 0] > year) | (runs[:, 1] < year)], 0
            so_far = np.append(0, np.cumsum(gains))
            hoped = so_far[runs[:, 1] + 1] - so_far[runs[:, 0]]
            if gains[at] <= 0 or not hoped.max(initial=0) > worthwhile:
                return None
            first, last = runs[hoped.argmax()]
            unpriced = first + np.flatnonzero(~is_priced[first : last + 1])
            if not len(unpriced):
                return _moved(openings, move, first, last)
            year = int(unpriced[gains[unpriced].argmax()])
        return None


def _moved(openings: Openings, move: Move, first: int, last: int) -> Openings:
    moved = openings.copy()
    moved[first : last + 1, list(move[0])] = False
    moved[first : last + 1, list(move[1])] = True
    return moved


@lru_cache(maxsize=4096)
def _keeps_life(history: bytes, state: bool, life: int) -> Mask:
    """For one site, as first × last years: whether it keeps its lives if it is open, or closed, over that run."""
    is_open = np.frombuffer(history, dtype=bool)
    year, first, last = np.ix_(*[np.arange(len(is_open))] * 3)
    changed = np.where((first <= year) & (year <= last), state, is_open[year])
    return np.asarray((kept_open(changed, life) == changed).all(axis=0))
