"""Solving many variants of one scenario, and keeping only the figures of each."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..files.editing.key_figures import with_book_figures
from ..formulation.network import Network, build_network
from ..formulation.places import site_figures
from ..formulation.plan import Plan, Result, Warned
from ..formulation.scrap import Scrap, scrap_of
from ..formulation.terms import is_steered_by_balance
from ..language.i18n import Text
from ..scenario import LEVERS, Scenario
from ..solving.optimiser import Starts
from ..solving.pricing import under
from ..solving.solve import solve_network
from ..tiers import TIERS
from .runner import Runner, task_budget

BALANCE_FIGURES = ("net_cost", "extra_cost", "public_cost", "collected_share")
ACCOUNT_FIGURES = (
    "net_emissions_t",
    "fee_per_t",
    "fee_with_removal_per_t",
    "fee_per_module",
    "fee_with_removal_per_module",
)


@dataclass(frozen=True)
class Variant:
    settings: Mapping[str, Any]  # what sets it apart, for people to read
    scenario: Scenario
    scrap_factors: Floats | float = 1.0
    figures: tuple[tuple[str, float], ...] = ()  # in place of those in the case's book

    def network(self, case: Case) -> Network:
        return build_network(with_book_figures(case, dict(self.figures)), self.scenario, self.scrap(case))

    def scrap(self, case: Case) -> Scrap:
        return scrap_of(case, self.scenario).scaled(self.scrap_factors)


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "feasible", "infeasible", "unknown", "failed"]
    total: float | None = None
    emissions_t: float | None = None
    gap: float | None = None
    open: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    messages: tuple[Text, ...] = ()
    collected_t: float | None = None
    uncollected_t: float | None = None
    net_emissions_t: float | None = None  # this and the fees need the case's materials
    fee_per_t: float | None = None
    fee_with_removal_per_t: float | None = None
    fee_per_module: float | None = None
    fee_with_removal_per_module: float | None = None
    gross_cost: float | None = None
    net_cost: float | None = None
    extra_cost: float | None = None
    public_cost: float | None = None
    collected_share: float | None = None
    new_plants: int | None = field(default=None, kw_only=True)
    recyclers: tuple[str, ...] = field(default=(), kw_only=True)  # those in use

    @property
    def sites(self) -> tuple[str, ...]:
        return tuple(site for sites in self.open.values() for site in sites)

    @property
    def site_count(self) -> int | None:
        return None if self.total is None else len(self.sites)


@dataclass(frozen=True)
class Trial(Outcome):
    """An outcome with the settings that led to it."""

    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def reasons(self) -> list[str]:
        return [str(message) for message in self.messages]

    def to_dict(self) -> dict[str, Any]:
        return {
            "settings": {key: list(v) if isinstance(v, tuple) else v for key, v in self.settings.items()},
            "status": self.status,
            "total": self.total,
            "emissions_t": self.emissions_t,
            "gap": self.gap,
            "open": {tier: list(self.open.get(tier, ())) for tier in TIERS},
            "reasons": self.reasons,
            **{key: getattr(self, key) for key in ("collected_t", "uncollected_t", *ACCOUNT_FIGURES, *BALANCE_FIGURES)},
        }


FAILED = Outcome("failed", messages=(Text("The solver stopped unexpectedly. Try again."),))


@dataclass(frozen=True)
class SweepResult(Warned):
    """One result for each variant. In a sweep, the last setting changes fastest."""

    variants: Sequence[Variant] = field(repr=False, compare=False)
    outcomes: Mapping[int, Outcome]  # by position, of those solved so far

    @property
    def progress(self) -> float:
        return len(self.outcomes) / max(1, len(self.variants))

    @property
    def solved(self) -> list[tuple[Variant, Outcome]]:
        return [(self.variants[at], self.outcomes[at]) for at in sorted(self.outcomes)]

    def count(self, *statuses: str) -> int:
        return sum(outcome.status in statuses for outcome in self.outcomes.values())

    @property
    def vary(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(key for variant in self.variants for key in variant.settings))

    @property
    def results(self) -> tuple[Trial, ...]:
        return tuple(Trial(**vars(outcome), settings=variant.settings) for variant, outcome in self.solved)

    def to_dict(self) -> dict[str, Any]:
        return {"vary": list(self.vary), "results": [one.to_dict() for one in self.results], "warnings": self.warnings}


def as_solved(case: Case, scenario: Scenario) -> Scenario:
    """The scenario with the case's own value for each lever that cannot change one year's plan: the key of a solve."""
    scenario, usual, has_build_costs = scenario.in_year(), case.default_scenario, _has_build_costs(case)
    is_balanced = is_steered_by_balance(case, scenario)
    idle = {
        key: value
        for key, value in vars(usual).items()
        if value != getattr(scenario, key) and not LEVERS[key].steers(is_balanced, has_build_costs)
    }
    return scenario.model_copy(update=idle) if idle else scenario


def _has_build_costs(case: Case) -> bool:
    return any(np.nan_to_num(costs).any() for costs in site_figures(case, "build_cost").values())


def without_noise(value: float) -> float:
    """Without the last digits, which depend on what a worker solved before."""
    return float(f"{value:.11g}")


def solve_task(case: Case, scenario: Scenario, starts: Starts, seconds: float) -> Result:
    budget = task_budget(seconds)
    return solve_network(build_network(case, scenario), starts, budget)


def outcome_task(case: Case, variant: Variant, starts: Starts, seconds: float) -> Outcome:
    return outcomes_task(case, [variant], starts, seconds)[0]


def outcomes_task(case: Case, alike: Sequence[Variant], starts: Starts, seconds: float) -> list[Outcome]:
    """One solve, for variants that differ only in their accounts."""
    result = solve_network(network := alike[0].network(case), starts, task_budget(seconds))
    return [_outcome(under(network.case, variant.scenario, result, variant.scrap(case))) for variant in alike]


def _outcome(result: Result) -> Outcome:
    if not isinstance(result, Plan):
        return Outcome(result.status, messages=result.messages)
    figures = {
        "total": result.total,
        "gross_cost": result.gross_cost,
        "emissions_t": result.emissions_t,
        "collected_t": result.ledger.collected_t,
        "uncollected_t": result.tonnes["uncollected"],
    } | {key: getattr(result.balance, key) for key in BALANCE_FIGURES}
    if accounts := result.accounts:
        figures |= {key: getattr(accounts, key) for key in ACCOUNT_FIGURES}
    rounded: dict[str, Any] = {key: without_noise(value) for key, value in figures.items() if value is not None}
    plants: dict[str, Any] = {"new_plants": len(result.plants) - len(result.recyclers), "recyclers": result.recyclers}
    return Outcome(result.status, gap=round(result.gap, 6), open=result.open, **rounded, **plants)


def solve_variants(
    case: Case, variants: Sequence[Variant], runner: Runner, starts: Starts = ()
) -> Iterator[SweepResult]:
    """The batch so far, after each solve."""
    alike: dict[Hashable, list[int]] = {}
    for at, variant in enumerate(variants):
        key = (as_solved(case, variant.scenario), np.asarray(variant.scrap_factors).tobytes(), variant.figures)
        alike.setdefault(key, []).append(at)
    groups = list(alike.values())
    calls = ((case, [variants[at] for at in group], starts, runner.seconds) for group in groups)
    outcomes: dict[int, Outcome] = {}
    for number, found in runner.each(outcomes_task, calls):
        outcomes.update(zip(groups[number], found or [FAILED] * len(groups[number]), strict=True))
        yield SweepResult(variants, dict(outcomes))
