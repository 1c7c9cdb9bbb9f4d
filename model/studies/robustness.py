"""Which sites and plans hold up when the inputs are wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from ..case import Case
from ..places.geography import Floats
from ..scenario import Scenario
from ..solving.heuristic.routing import Router
from ..solving.heuristic.siting import siting_of
from .runner import Runner
from .variants import Batch, Variant, outcome_task, solve_variants, without_noise

MOST_PLANS = 100  # each is priced in every future, so the work would grow with the square
_LARGEST_PLANS = 20
_SOLVING_SHARE = 0.95  # of the time

Sites = tuple[str, ...]


@dataclass(frozen=True)
class Bet:
    """A set of sites, kept open in every future with only its flows free."""

    sites: Sites
    is_current: bool
    best_in: int
    failures: int  # futures in which it is infeasible; they are counted, never averaged
    mean_regret: float | None  # over the futures in which it is feasible
    worst_regret: float | None


@dataclass(frozen=True)
class Robustness:
    futures: Batch
    progress: float
    bets: Sequence[Bet] = ()  # the safest first
    priced: int = 0  # futures in which the bets were priced

    @property
    def open_shares(self) -> dict[str, float]:
        """Among the futures that have a plan."""
        planned = [outcome for _, outcome in self.futures.solved if outcome.total is not None]
        counts = Counter(site for outcome in planned for site in outcome.sites)
        return {site: count / len(planned) for site, count in counts.most_common()}

    @property
    def recommended(self) -> Bet | None:
        return self.bets[0] if self.bets and self.bets[0].failures < self.priced else None


def pricing_task(case: Case, future: Variant, plans: Sequence[Sites]) -> Floats:
    """Each plan's total in this future, or infinity where it is infeasible."""
    network = future.network(case)
    router = Router(network)
    totals = []
    for sites in plans:
        routing = router.route(siting_of(network, sites))
        totals.append(
            without_noise(network.unavoidable_cost + routing.cost) if routing and not routing.penalty else inf
        )
    return np.array(totals)


def study_robustness(
    case: Case, scenario: Scenario, futures: Sequence[Variant], runner: Runner
) -> Iterator[Robustness]:
    """Solve each future, then price the plans found, and the current one, in all of them."""
    [(_, today)] = runner.each(outcome_task, [(case, Variant({}, scenario), (), runner.seconds)])
    current = [today.sites] if today and today.total is not None else []
    for batch in solve_variants(case, futures, runner, current):
        yield Robustness(batch, _SOLVING_SHARE * batch.progress)
    found = Counter(outcome.sites for _, outcome in batch.solved if outcome.total is not None)
    plans = _shortlist(current, found)
    totals: dict[int, Floats] = {}
    for at, priced in runner.each(pricing_task, ((case, future, plans) for future in futures if plans)):
        if priced is not None:
            totals[at] = priced
        yield Robustness(batch, _SOLVING_SHARE + (1 - _SOLVING_SHARE) * len(totals) / (len(futures) + 1))
    bets = []
    if totals:
        table = np.array([totals[at] for at in sorted(totals)])
        optima = [inf if (total := batch.outcomes[at].total) is None else total for at in sorted(totals)]
        best = np.minimum(optima, table.min(axis=1))
        bets = [_bet(sites, sites in current, found[sites], table[:, at], best) for at, sites in enumerate(plans)]
    bets.sort(key=lambda bet: (bet.failures, bet.worst_regret or 0, bet.mean_regret or 0))
    yield Robustness(batch, 1, bets, len(totals))


def _shortlist(current: list[Sites], found: Counter[Sites]) -> list[Sites]:
    """The largest plans, which are most often feasible, and then those most often the best."""
    largest = sorted(found, key=len, reverse=True)[:_LARGEST_PLANS]
    return list(dict.fromkeys([*current, *largest, *(sites for sites, _ in found.most_common())]))[: MOST_PLANS + 1]


def _bet(sites: Sites, is_current: bool, best_in: int, totals: Floats, best: Floats) -> Bet:
    feasible = totals < inf
    regrets = totals[feasible] - best[feasible]
    mean, worst = (without_noise(regrets.mean()), without_noise(regrets.max())) if feasible.any() else (None, None)
    return Bet(sites, is_current, best_in, int((~feasible).sum()), mean, worst)
