"""Which sites and plans hold up when the inputs are wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Literal

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..case.presets import hold
from ..formulation.dummy_sink import SINK_IDS
from ..formulation.network import Network
from ..formulation.places import existing_ids
from ..formulation.plan import Plan
from ..language.i18n import Text, _
from ..language.units import tonnes
from ..scenario import Scenario
from ..solving.heuristic.routing import Router
from ..solving.heuristic.siting import Siting, siting_of
from ..solving.solve import solve_network
from ..solving.strategy import search_applies
from ..tiers import TIER_LABELS, TIERS
from .runner import Runner, task_budget
from .variants import SweepResult, Variant, outcome_task, solve_variants, without_noise

MOST_PLANS = 100  # each is priced in every future, so the work would grow with the square
_LARGEST_PLANS = 20
_NEARLY = 0.05  # of the futures
_SOLVING_SHARE = 0.95  # of the time

Sites = tuple[str, ...]


@dataclass(frozen=True)
class Failure:
    """One reason why a set of sites cannot serve one future."""

    kind: Literal["capacity", "minimum", "count", "cap", "lanes", "tiers", "rule"]
    tier: str = ""
    tonnes: float = 0.0
    limit: float = 0.0


@dataclass(frozen=True)
class Shortfall:
    """The futures that fail in one way, and the worst of them."""

    futures: int
    worst: Failure

    def __str__(self) -> str:
        worst = self.worst
        facts = {"tier": TIER_LABELS.get(worst.tier), "tonnes": tonnes(worst.tonnes), "limit": tonnes(worst.limit)}
        reasons = {
            "capacity": Text("{tier} must take up to {tonnes}, and its sites hold {limit}.", **facts),
            "minimum": Text("{tier} gets as little as {tonnes}, and its sites need {limit} to run.", **facts),
            "count": Text("{tier} has more sites than may open.", **facts),
            "cap": Text("Haulage would emit more than the cap."),
            "lanes": Text("Closed lanes leave some scrap with no way through."),
            "tiers": Text("One tier needs more tonnes to run than another can take."),
            "rule": Text("It would break one of the scenario's rules."),
        }
        return _("{reason} That happens in {count} of the futures.", reason=reasons[worst.kind], count=self.futures)


@dataclass(frozen=True)
class CandidatePlan:
    """A set of sites, kept open in every future with only its flows free."""

    sites: Sites
    is_current: bool
    best_in: int
    failures: int  # futures in which it is infeasible; they are counted, never averaged
    mean_regret: float | None  # over the futures in which it is feasible
    worst_regret: float | None
    _shortfalls: tuple[Shortfall, ...] = field(default=(), repr=False)

    @property
    def reasons(self) -> list[str]:
        """Why it fails where it does, the commonest first. One future may fail in several ways."""
        return [str(shortfall) for shortfall in self._shortfalls]

    def to_dict(self) -> dict[str, Any]:
        figures = ("is_current", "best_in", "failures", "mean_regret", "worst_regret", "reasons")
        return {"sites": list(self.sites)} | {key: getattr(self, key) for key in figures}


@dataclass(frozen=True)
class Robustness:
    futures: SweepResult
    progress: float
    candidates: Sequence[CandidatePlan] = ()  # the safest first
    priced: int = 0  # futures in which the candidates were priced

    @property
    def open_shares(self) -> dict[str, float]:
        """Among the futures that have a plan."""
        planned = [outcome for _, outcome in self.futures.solved if outcome.total is not None]
        counts = Counter(site for outcome in planned for site in outcome.sites)
        return {site: count / len(planned) for site, count in counts.most_common()}

    @property
    def recommended(self) -> CandidatePlan | None:
        return self.candidates[0] if self.candidates and self.candidates[0].failures < self.priced else None

    @property
    def worthwhile(self) -> list[CandidatePlan]:
        """The safest, and then each that no other plan matches in safety, mean regret and size all at once."""
        feasible = [candidate for candidate in self.candidates if candidate.failures < self.priced]
        found = [candidate for candidate in feasible if not any(_outdoes(other, candidate) for other in feasible)]
        return (
            [best, *(candidate for candidate in found if candidate is not best)] if (best := self.recommended) else []
        )

    @property
    def nearly_as_safe(self) -> CandidatePlan | None:
        """The smallest plan that copes with nearly as many futures as the safest, if it is smaller."""
        if (best := self.recommended) is None:
            return None
        most = best.failures + max(1, round(_NEARLY * self.priced))
        near = [
            candidate
            for candidate in self.worthwhile
            if candidate.failures <= most and len(candidate.sites) < len(best.sites)
        ]
        return min(near, key=lambda candidate: (len(candidate.sites), candidate.failures), default=None)


def _outdoes(one: CandidatePlan, other: CandidatePlan) -> bool:
    ours, theirs = (
        (candidate.failures, candidate.mean_regret or 0, len(candidate.sites)) for candidate in (one, other)
    )
    return ours != theirs and all(a <= b for a, b in zip(ours, theirs, strict=True))


def pricing_task(case: Case, future: Variant, plans: Sequence[Sites]) -> list[float | list[Failure]]:
    """Each plan's total in this future, or why it is infeasible."""
    network = future.network(case)
    if not search_applies(network):
        return [_priced_plainly(network, sites) for sites in plans]
    router, existing = Router(network), [site for tier in TIERS for site in existing_ids(case, tier)]
    priced: list[float | list[Failure]] = []
    for sites in plans:
        routing = router.route(siting := siting_of(router.network, [*sites, *existing, *SINK_IDS.values()]))
        is_feasible = routing and not routing.penalty
        total = without_noise(network.unavoidable_cost + routing.cost) if routing and is_feasible else None
        priced.append(_failures(network, siting) if total is None else total)
    return priced


def _priced_plainly(network: Network, sites: Sites) -> float | list[Failure]:
    """By the equations, under a rule that the router does not know."""
    held = solve_network(network.changed(hold(network.case, sites)), [], task_budget(inf))
    return without_noise(held.total) if isinstance(held, Plan) else [Failure("rule")]


def _failures(network: Network, siting: Siting) -> list[Failure]:
    found = []
    for (name, tier), chosen in zip(network.tiers.items(), siting, strict=True):
        chosen = chosen[chosen < len(tier.ids)]  # without the dummy sink
        held, needed = float(tier.max_t[chosen].sum()), float(tier.min_t[chosen].sum())
        if not tier.may_open[chosen].all():
            found.append(Failure("rule"))
        elif not tier.can_feed(needed):
            found.append(Failure("minimum", name, tier.most_tonnes, needed))
        elif len(chosen) > tier.limit:
            found.append(Failure("count", name))
        elif not tier.fits(chosen):
            found.append(Failure("capacity", name, tier.least_tonnes, held))
    if found:
        return found
    uncapped = Router(replace(network, emission_cap=inf)).route(siting) if network.emission_cap < inf else None
    return [Failure("cap" if uncapped and not uncapped.penalty else "lanes" if network.has_closed_lanes else "tiers")]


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
    totals: dict[int, list[float | list[Failure]]] = {}
    for at, priced in runner.each(pricing_task, ((case, future, plans) for future in futures if plans)):
        if priced is not None:
            totals[at] = priced
        yield Robustness(batch, _SOLVING_SHARE + (1 - _SOLVING_SHARE) * len(totals) / (len(futures) + 1))
    candidates = []
    if totals:
        table = np.array([[inf if isinstance(one, list) else one for one in totals[at]] for at in sorted(totals)])
        optima = [inf if (total := batch.outcomes[at].total) is None else total for at in sorted(totals)]
        best = np.minimum(optima, table.min(axis=1))
        for at, sites in enumerate(plans):
            failed = [one for future in sorted(totals) if isinstance(one := totals[future][at], list)]
            candidate = _candidate(sites, sites in current, found[sites], table[:, at], best)
            candidates.append(
                replace(candidate, _shortfalls=_shortfalls([failure for each in failed for failure in each]))
            )
    candidates.sort(key=lambda candidate: (candidate.failures, candidate.worst_regret or 0, candidate.mean_regret or 0))
    yield Robustness(batch, 1, candidates, len(totals))


def _shortlist(current: list[Sites], found: Counter[Sites]) -> list[Sites]:
    """The largest plans, which are most often feasible, and then those most often the best."""
    largest = sorted(found, key=len, reverse=True)[:_LARGEST_PLANS]
    return list(dict.fromkeys([*current, *largest, *(sites for sites, _ in found.most_common())]))[: MOST_PLANS + 1]


def _shortfalls(failures: list[Failure]) -> tuple[Shortfall, ...]:
    def worst(way: tuple[str, str]) -> Failure:
        return max(
            (one for one in failures if (one.kind, one.tier) == way), key=lambda one: abs(one.tonnes - one.limit)
        )

    ways = Counter((failure.kind, failure.tier) for failure in failures)
    return tuple(Shortfall(count, worst(way)) for way, count in ways.most_common())


def _candidate(sites: Sites, is_current: bool, best_in: int, totals: Floats, best: Floats) -> CandidatePlan:
    feasible = totals < inf
    regrets = totals[feasible] - best[feasible]
    mean, worst = (without_noise(regrets.mean()), without_noise(regrets.max())) if feasible.any() else (None, None)
    return CandidatePlan(sites, is_current, best_in, int((~feasible).sum()), mean, worst)
