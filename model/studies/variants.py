"""Solving many variants of one scenario, and keeping only the figures of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..case import Case
from ..formulation.network import Network, build_network
from ..formulation.plan import Plan, Result
from ..language.i18n import Text
from ..places.geography import Floats
from ..scenario import LEVERS, Scenario
from ..solving.optimiser import Starts
from ..solving.solve import solve_network
from ..tiers import TIERS
from .runner import Runner, task_budget


@dataclass(frozen=True)
class Variant:
    settings: Mapping[str, Any]  # what sets it apart, for people to read
    scenario: Scenario
    scrap_factors: Floats | float = 1.0

    def network(self, case: Case) -> Network:
        return build_network(case, self.scenario, self.scrap_factors)


@dataclass(frozen=True)
class Outcome:
    status: Literal["optimal", "feasible", "infeasible", "unknown", "failed"]
    total: float | None = None
    emissions_t: float | None = None
    gap: float | None = None
    open: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    messages: tuple[Text, ...] = ()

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
        }


FAILED = Outcome("failed", messages=(Text("The solver stopped unexpectedly. Try again."),))


@dataclass(frozen=True)
class Batch:
    variants: Sequence[Variant]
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
    def trials(self) -> tuple[Trial, ...]:
        return tuple(Trial(**vars(outcome), settings=variant.settings) for variant, outcome in self.solved)


def as_solved(case: Case, scenario: Scenario) -> Scenario:
    """With the case's own value for each lever that cannot change one year's plan, so one solve serves them all."""
    usual = case.default_scenario
    moved = [
        key
        for key, lever in LEVERS.items()
        if lever.bears_on != "plan" and getattr(scenario, key) != getattr(usual, key)
    ]
    idle = [key for key in moved if LEVERS[key].bears_on != "building" or not case.sites["build_cost"].any()]
    return scenario.model_copy(update={key: getattr(usual, key) for key in idle}) if idle else scenario


def without_noise(value: float) -> float:
    """Without the last digits, which depend on what a worker solved before."""
    return float(f"{value:.11g}")


def solve_task(case: Case, scenario: Scenario, starts: Starts, seconds: float) -> Result:
    budget = task_budget(seconds)
    return solve_network(build_network(case, scenario), starts, budget)


def outcome_task(case: Case, variant: Variant, starts: Starts, seconds: float) -> Outcome:
    result = solve_network(variant.network(case), starts, task_budget(seconds))
    if not isinstance(result, Plan):
        return Outcome(result.status, messages=result.messages)
    return Outcome(
        result.status, without_noise(result.total), without_noise(result.emissions_t), round(result.gap, 6), result.open
    )


def solve_variants(case: Case, variants: Sequence[Variant], runner: Runner, starts: Starts = ()) -> Iterator[Batch]:
    """The batch so far, after each solve."""
    outcomes: dict[int, Outcome] = {}
    for at, outcome in runner.each(outcome_task, ((case, variant, starts, runner.seconds) for variant in variants)):
        outcomes[at] = outcome or FAILED
        yield Batch(variants, dict(outcomes))
