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
from .terms import TERMS, billed_terms

OPTIMAL_GAP = 1e-6
BOUND_ABOVE_TOTAL = Text("The solver's bound was above this plan's total, so its proof was thrown away.")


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
class Plan:
    """Sites and flows that obey every limit of the scenario."""

    scenario: Scenario
    status: Literal["optimal", "feasible"]
    bound: float  # no plan of the whole case has a lower total
    seconds: float
    costs: Mapping[str, float]
    siting_cost: float  # the total less what no choice of sites can change
    tonnes: Mapping[str, float]
    open: Mapping[str, tuple[str, ...]]
    flows: tuple[Flow, ...]
    ledger: Ledger = field(repr=False)
    failure: Text | None = None  # why a valid plan has no proof, if the solver is at fault

    @property
    def total(self) -> float:
        return sum(self.costs.values())

    @property
    def cost_without_carbon(self) -> float:
        return self.total - self.costs["carbon"]

    @property
    def gap(self) -> float:
        """How far from the best this plan can be, as a share of what siting can change."""
        shortfall = self.total - self.bound
        return shortfall / self.siting_cost if shortfall > 0 and self.siting_cost > 0 else 0.0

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
    def cost_per_t(self) -> float | None:
        """The total for each tonne collected, if any is."""
        return self.total / self.ledger.collected_t if self.ledger.collected_t else None

    @property
    def network_cost(self) -> float:
        return sum(self.costs[term] for term in billed_terms())

    @property
    def accounts(self) -> Accounts | None:
        """Net carbon and the fee, under the plan's own scenario. None if the case has no materials."""
        if not self.ledger.materials:
            return None
        remanufactured, removal = self.tonnes["remanufactured"], self.costs["removal"]
        return Accounts(self.scenario, self.ledger, self.emissions_t, remanufactured, self.network_cost, removal)

    @property
    def balance(self) -> Balance:
        """The plan on one basis with any other, under its own scenario."""
        scenario, ledger, accounts = self.scenario, self.ledger, self.accounts
        saved_t = accounts.avoided_emissions_t - accounts.treatment_emissions_t if accounts else 0.0
        return Balance(
            network_cost=self.network_cost,
            landfill_cost=ledger.left.cost(scenario),
            revenue=accounts.revenue if accounts else 0.0,
            no_recycling_cost=ledger.all_scrap.cost(scenario),
            tax=scenario.landfill_tax * (self.tonnes["uncollected"] + self.tonnes["disposed"]),
            subsidy=scenario.recycling_subsidy * ledger.dismantled_t,
            credit=scenario.carbon_credit * saved_t,
            scrap_t=self.tonnes["scrap"],
            collected_t=ledger.collected_t,
            recovered_t=sum(item.tonnes for item in accounts.recovered) if accounts else 0.0,
            net_emissions_t=accounts.net_emissions_t if accounts else None,
        )

    @property
    def gross_cost(self) -> float:
        """The paper's total, without sales and uncollected scrap. It is `total` unless collection is chosen."""
        return sum(cost for term, cost in self.costs.items() if not TERMS[term].only_if_chosen)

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
            "flows": [{"from": f.sender, "to": f.receiver, "tonnes": f.tonnes, "km": f.km} for f in self.flows],
            "balance": self.balance.to_dict(),
            "accounts": accounts.to_dict() if accounts else None,
            **roads_record(self.scenario),
            "settings": settings_used(self.scenario),
        }


@dataclass(frozen=True)
class NoPlan:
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
        }


Result = Plan | NoPlan


def with_bound(plan: Plan, bound: float) -> Plan:
    """The one place where a plan comes to be called optimal."""
    if not bound <= plan.total:
        return replace(plan, status="feasible", bound=plan.total - plan.siting_cost, failure=BOUND_ABOVE_TOTAL)
    bounded = replace(plan, bound=bound)
    return replace(bounded, status="optimal" if bounded.gap <= OPTIMAL_GAP else "feasible")


def at_price(plan: Plan, carbon_price: float) -> Plan:
    """The same sites and flows at another carbon price, where the plan's proof does not hold."""
    carbon = plan.emissions_t * carbon_price
    priced = replace(
        plan,
        scenario=plan.scenario.changed({"carbon_price": carbon_price}),
        costs={**plan.costs, "carbon": carbon},
        siting_cost=plan.siting_cost + carbon - plan.costs["carbon"],
        seconds=0.0,
    )
    return replace(priced, status="feasible", bound=priced.total - priced.siting_cost)


def settings_used(scenario: Scenario) -> dict[str, Any]:
    implied = {"removal_cost_distributed": scenario.distributed_removal_cost, "lifetime": lifetime(scenario)}
    return _listed(scenario.model_dump() | implied)


def _listed(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in settings.items()}
