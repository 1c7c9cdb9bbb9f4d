"""Net carbon, revenue, and the fee that would cover the rest."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..scenario import Scenario
from .ledger import Ledger, ZoneCost
from .materials import Recovered
from .terms import KG_PER_T, WATTS_PER_MW

_JSON_KEYS = (
    *("treatment_emissions_t", "avoided_emissions_t", "net_emissions_t", "revenue", "network_cost"),
    *("fee_per_t", "fee_with_removal_per_t", "fee_per_module", "fee_with_removal_per_module"),
    *("break_even_price_scale", "break_even_price_scale_with_removal"),
)


@dataclass(frozen=True)
class Saving:
    """What a plan saves and costs, against another way to handle the same scrap."""

    emissions_t: float
    cost_before_revenue: float
    cost: float

    @property
    def cost_per_t(self) -> float | None:
        """Of each tonne of CO₂e saved. None if none is."""
        return self.cost / self.emissions_t if self.emissions_t > 0 else None

    @property
    def cost_before_revenue_per_t(self) -> float | None:
        return self.cost_before_revenue / self.emissions_t if self.emissions_t > 0 else None


@dataclass(frozen=True)
class Accounts:
    """One year's net carbon, revenue and fee. A fee below zero is a surplus, and None means no tonnes."""

    scenario: Scenario = field(repr=False)
    ledger: Ledger = field(repr=False)
    haulage_emissions_t: float
    treatment_emissions_t: float
    avoided_emissions_t: float
    net_emissions_t: float
    remanufactured_t: float
    recovered: list[Recovered]
    network_cost: float
    removal_cost: float
    materials_worth: float  # the revenue at the table's own prices
    revenue: float

    @classmethod
    def of(cls, scenario: Scenario, ledger: Ledger) -> "Accounts":
        treatment, amounts = ledger.treatment_emissions_t, ledger.amounts
        carbon = (amounts["carbon"], treatment, treatment - amounts["credit"], ledger.net_emissions_t)
        money = (ledger.network_cost, ledger.money["removal"], 0 - amounts["revenue"], ledger.balance.revenue)
        return cls(scenario, ledger, *carbon, ledger.remanufactured_t, list(ledger.recovered), *money)

    def at_price_scale(self, scale: float) -> "Accounts":
        """The same tonnes, with the materials sold at this multiple of the table's prices."""
        scenario = self.scenario.changed({"material_price_scale": scale})
        return Accounts.of(scenario, replace(self.ledger, scenario=scenario))

    @property
    def shortfall(self) -> float:
        """What the materials leave unpaid of the network's cost."""
        return self.network_cost - self.revenue

    def per_tonne(self, money: float) -> float | None:
        return money / self.ledger.collected_t if self.ledger.collected_t else None

    def per_module(self, money: float) -> float | None:
        return self.per_tonne(money * self.scenario.module_kg / KG_PER_T)

    def per_watt(self, money: float) -> float | None:
        return self.per_tonne(money * self.ledger.tonnes_per_mw / WATTS_PER_MW)

    @property
    def fee_per_t(self) -> float | None:
        return self.per_tonne(self.shortfall)

    @property
    def fee_with_removal_per_t(self) -> float | None:
        return self.per_tonne(self.shortfall + self.removal_cost)

    @property
    def fee_per_module(self) -> float | None:
        return self.per_module(self.shortfall)

    @property
    def fee_with_removal_per_module(self) -> float | None:
        return self.per_module(self.shortfall + self.removal_cost)

    @property
    def break_even_price_scale(self) -> float | None:
        """The `material_price_scale` at which the fee is zero. None where nothing with a price is recovered."""
        return self._scale_to_cover(self.network_cost)

    @property
    def break_even_price_scale_with_removal(self) -> float | None:
        return self._scale_to_cover(self.network_cost + self.removal_cost)

    def _scale_to_cover(self, cost: float) -> float | None:
        return cost / worth if (worth := self.materials_worth) else None

    @property
    def zones(self) -> tuple[ZoneCost, ...]:
        return self.ledger.zones

    def against(self, baseline: "Accounts") -> Saving:
        """Both should handle the same scrap, so that its removal cancels out."""
        return Saving(
            baseline.net_emissions_t - self.net_emissions_t,
            self.network_cost - baseline.network_cost,
            self.shortfall - baseline.shortfall,
        )

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _JSON_KEYS} | {"zones": [asdict(zone) for zone in self.zones]}
