"""What a solve returns: plain, frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..language.i18n import Text
from ..scenario import Scenario
from ..tiers import Leg
from .accounts import Accounts
from .balance import Balance
from .distances import Source, roads_record
from .forecast import lifetime
from .ledger import Ledger
from .plants import Plant
from .terms import TERMS

OPTIMAL_GAP = 1e-6
BOUND_ABOVE_TOTAL = Text("The solver's bound was above this plan's total, so its proof was thrown away.")


@dataclass(frozen=True)
class Warned:
    """A result that says which of its inputs did not act."""

    unused: tuple[Text, ...] = field(default=(), kw_only=True, repr=False, compare=False)

    @property
    def warnings(self) -> list[str]:
        return list(map(str, self.unused))


@dataclass(frozen=True)
class Flow:
    sender: str
    receiver: str
    leg: Leg
    tonnes: float
    km: float
    transport_cost: float
    emissions_t: float
    km_source: Source = "straight"


@dataclass(frozen=True)
class Plan(Warned):
    """Sites and flows that obey every limit of the scenario."""

    scenario: Scenario
    status: Literal["optimal", "feasible"]
    siting_bound: float  # no plan of the whole case has a lower `siting_cost`
    seconds: float
    costs: Mapping[str, float]
    siting_cost: float  # the total less what no choice of sites can change
    tonnes: Mapping[str, float]
    open: Mapping[str, tuple[str, ...]]
    flows: tuple[Flow, ...]
    ledger: Ledger = field(repr=False)
    plants: tuple[Plant, ...] = field(default=(), kw_only=True)
    failure: Text | None = None  # why a valid plan has no proof, if the solver is at fault

    @property
    def total(self) -> float:
        return sum(self.costs.values())

    @property
    def cost_without_carbon(self) -> float:
        return self.total - self.costs["carbon"]

    @property
    def shortfall(self) -> float:
        """How much cheaper the best plan can be."""
        return self.siting_cost - self.siting_bound

    @property
    def bound(self) -> float:
        """No plan of the whole case has a lower total."""
        return self.total - self.shortfall

    @property
    def gap(self) -> float:
        """How far from the best this plan can be, as a share of what siting can change."""
        return self.shortfall / self.siting_cost if self.siting_cost > 0 else 0.0

    @property
    def tonne_km(self) -> float:
        return sum((flow.tonnes * flow.km for flow in self.flows), 0.0)

    @property
    def emissions_t(self) -> float:
        return sum((flow.emissions_t for flow in self.flows), 0.0)

    @property
    def sites(self) -> tuple[str, ...]:
        return tuple(site for sites in self.open.values() for site in sites)

    @property
    def recyclers(self) -> tuple[str, ...]:
        """Those that take something."""
        return tuple(plant.id for plant in self.plants if plant.exists)

    @property
    def cost_per_t(self) -> float | None:
        """The total for each tonne collected, if any is."""
        return self.total / self.ledger.collected_t if self.ledger.collected_t else None

    @property
    def network_cost(self) -> float:
        return self.ledger.network_cost

    @property
    def accounts(self) -> Accounts | None:
        """Net carbon and the fee, under the plan's own scenario. None if the case has no materials."""
        return Accounts.of(self.scenario, self.ledger) if self.ledger.recovered else None

    @property
    def balance(self) -> Balance:
        """The plan on one basis with any other, under its own scenario."""
        return self.ledger.balance

    @property
    def gross_cost(self) -> float:
        """The paper's total and any recyclers' fees, without sales, policy and uncollected scrap."""
        return sum(cost for term, cost in self.costs.items() if TERMS[term].scope != "choice")

    def to_dict(self) -> dict[str, Any]:
        accounts = self.accounts
        return {
            "status": self.status,
            "total": self.total,
            "bound": self.bound,
            "gap": self.gap,
            "failure": self.failure and str(self.failure),
            "seconds": self.seconds,
            "costs": dict(self.costs),
            "tonne_km": self.tonne_km,
            "emissions_t": self.emissions_t,
            "tonnes": dict(self.tonnes),
            "open": {tier: list(sites) for tier, sites in self.open.items()},
            "plants": [plant.to_dict() for plant in self.plants],
            "flows": [{"from": f.sender, "to": f.receiver, "tonnes": f.tonnes, "km": f.km} for f in self.flows],
            "balance": self.balance.to_dict(),
            "accounts": accounts.to_dict() if accounts else None,
            **roads_record(self.scenario),
            "settings": settings_used(self.scenario),
            "warnings": self.warnings,
        }


@dataclass(frozen=True)
class NoPlan(Warned):
    """Either none exists (infeasible), or time ran out or the solver failed before one was found (unknown)."""

    scenario: Scenario
    status: Literal["infeasible", "unknown"]
    messages: tuple[Text, ...]
    fixes: tuple[Mapping[str, Any], ...] = ()  # each one alone gives a plan
    seconds: float = 0.0

    @property
    def reasons(self) -> list[str]:
        return [str(message) for message in self.messages]

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "reasons": self.reasons,
            "fixes": [_listed(fix) for fix in self.fixes],
            "seconds": self.seconds,
            "settings": settings_used(self.scenario),
            "warnings": self.warnings,
        }


Result = Plan | NoPlan


def with_bound(plan: Plan, siting_bound: float) -> Plan:
    """The one place where a plan comes to be called optimal."""
    if not siting_bound <= plan.siting_cost:
        return replace(plan, status="feasible", siting_bound=0.0, failure=BOUND_ABOVE_TOTAL)
    bounded = replace(plan, siting_bound=siting_bound)
    return replace(bounded, status="optimal" if bounded.gap <= OPTIMAL_GAP else "feasible")


def settings_used(scenario: Scenario) -> dict[str, Any]:
    implied = {"removal_cost_distributed": scenario.distributed_removal_cost, "lifetime": lifetime(scenario)}
    return _listed(scenario.model_dump() | implied)


def _listed(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in settings.items()}
