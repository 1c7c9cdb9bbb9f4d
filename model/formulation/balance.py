"""One basis for every plan: what it costs after sales, against landfilling all the scrap where it stands.

Taking modules down and the carbon charge stand apart from all of it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

_JSON_KEYS = (
    *("net_cost", "no_recycling_cost", "extra_cost", "public_cost", "private_cost"),
    *("collected_share", "recovered_share", "cost_per_t_co2"),
)


@dataclass(frozen=True)
class Balance:
    network_cost: float
    landfill_cost: float  # of the scrap left uncollected
    revenue: float
    no_recycling_cost: float
    tax: float
    subsidy: float
    credit: float
    scrap_t: float
    collected_t: float
    recovered_t: float
    net_emissions_t: float | None  # None if the case has no materials

    @property
    def net_cost(self) -> float:
        return self.network_cost + self.landfill_cost - self.revenue

    @property
    def extra_cost(self) -> float:
        """The net cost above that of no recycling. Below zero, recycling pays."""
        return self.net_cost - self.no_recycling_cost

    @property
    def public_cost(self) -> float:
        """What the government pays. Below zero it gains."""
        return self.subsidy + self.credit - self.tax

    @property
    def private_cost(self) -> float:
        """What owners and recyclers bear between them."""
        return self.net_cost - self.public_cost

    @property
    def collected_share(self) -> float:
        return self.collected_t / self.scrap_t if self.scrap_t else 0.0

    @property
    def recovered_share(self) -> float:
        return self.recovered_t / self.scrap_t if self.scrap_t else 0.0

    @property
    def cost_per_t_co2(self) -> float | None:
        """The extra cost of each tonne of CO₂e saved. None unless some are."""
        saved = -(self.net_emissions_t or 0.0)
        return self.extra_cost / saved if saved > 0 else None

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _JSON_KEYS}


def discounted_sum(years: Iterable[tuple[float, Balance]]) -> Balance:
    """The balance of these years, with each one's money times its weight. Tonnes are not discounted."""
    years = list(years)

    def summed(name: str) -> Any:
        values = [(1 if name.endswith("_t") else weight, getattr(year, name)) for weight, year in years]
        return None if values[0][1] is None else sum(weight * value for weight, value in values)

    return Balance(**{field.name: summed(field.name) for field in fields(Balance)})
