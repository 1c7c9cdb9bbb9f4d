"""What a build-out returns: a plan for each year, as plain, frozen data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..scenario import Scenario
from .accounts import Accounts
from .balance import Balance, discounted_sum
from .distances import roads_record
from .horizon import Horizon
from .landfill import landfill_bill
from .plan import OPTIMAL_GAP, Flow, Plan, settings_used


@dataclass(frozen=True)
class Year:
    """One year of a build-out. Its costs are not discounted."""

    year: int
    scrap_t: float  # that arrives, collected or not. The first year's includes all that retired before it
    handled_t: float
    stored_t: float  # at the year's end
    costs: Mapping[str, float]
    weight: float  # what those costs count for in the total
    balance: Balance  # with storage as a cost of the network
    plan: Plan = field(repr=False)  # on the tonnes handled

    @property
    def open(self) -> Mapping[str, tuple[str, ...]]:
        return self.plan.open

    @property
    def sites(self) -> tuple[str, ...]:
        return self.plan.sites

    @property
    def flows(self) -> tuple[Flow, ...]:
        return self.plan.flows

    @property
    def emissions_t(self) -> float:
        return self.plan.emissions_t

    @property
    def accounts(self) -> Accounts | None:
        """Of the tonnes handled, with their storage as a cost of the network. None if the case has no materials."""
        if (accounts := self.plan.accounts) is None:
            return None
        network_cost = accounts.network_cost + self.costs["storage"]
        return replace(accounts, network_cost=network_cost, removal_cost=self.costs["removal"])

    def to_dict(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in ("year", "scrap_t", "handled_t", "stored_t", "emissions_t")}
        return figures | {
            "open": {tier: list(sites) for tier, sites in self.open.items()},
            "costs": dict(self.costs),
            "balance": self.balance.to_dict(),
        }


@dataclass(frozen=True)
class OpenPeriod:
    """A site's unbroken run of open years."""

    site: str
    first_year: int
    last_year: int


@dataclass(frozen=True)
class Schedule:
    """Sites and flows for every year, that obey the scenario's limits and the sites' lives."""

    scenario: Scenario
    status: Literal["optimal", "feasible"]
    years: tuple[Year, ...]
    siting_bound: float  # no schedule has a lower `siting_cost`
    seconds: float

    @property
    def total(self) -> float:
        """Discounted to the first year."""
        return sum(year.weight * sum(year.costs.values()) for year in self.years)

    @property
    def gross_cost(self) -> float:
        """The paper's terms and storage, discounted. It is `total` unless collection is chosen."""
        return self.total - sum(year.weight * (year.plan.total - year.plan.gross_cost) for year in self.years)

    @property
    def siting_cost(self) -> float:
        """The total less removal, storage and the least possible processing."""
        return sum(year.weight * year.plan.siting_cost for year in self.years)

    @property
    def bound(self) -> float:
        return self.total - (self.siting_cost - self.siting_bound)

    @property
    def gap(self) -> float:
        return 1 - self.siting_bound / self.siting_cost if self.siting_cost > 0 else 0.0

    @property
    def balance(self) -> Balance:
        """The balance of all the years, with its money discounted to the first."""
        return discounted_sum((year.weight, year.balance) for year in self.years)

    @property
    def net_emissions_t(self) -> float | None:
        """Over all the years, not discounted. None if the case has no materials."""
        accounts = [accounts for year in self.years if (accounts := year.accounts)]
        return sum(each.net_emissions_t for each in accounts) if accounts else None

    @property
    def level_fee_per_t(self) -> float | None:
        """The one fee on each tonne handled that covers the discounted net cost. Below zero it is a surplus."""
        return self._level(lambda accounts: accounts.shortfall)

    @property
    def level_fee_with_removal_per_t(self) -> float | None:
        return self._level(lambda accounts: accounts.shortfall + accounts.removal_cost)

    def _level(self, money: Callable[[Accounts], float]) -> float | None:
        paid = [year.weight * money(accounts) for year in self.years if (accounts := year.accounts)]
        tonnes = sum(year.weight * year.handled_t for year in self.years)
        return sum(paid) / tonnes if paid and tonnes else None

    @property
    def open_periods(self) -> list[OpenPeriod]:
        """Each site's runs of open years, in the order of their opening."""
        periods: list[OpenPeriod] = []
        latest: dict[str, int] = {}
        for year in self.years:
            for site in year.sites:
                if site in latest and periods[latest[site]].last_year == year.year - 1:
                    periods[latest[site]] = replace(periods[latest[site]], last_year=year.year)
                else:
                    latest[site] = len(periods)
                    periods.append(OpenPeriod(site, year.year, year.year))
        return periods

    stints = open_periods  # its released name

    def to_dict(self) -> dict[str, Any]:
        keys = ("status", "total", "bound", "gap", "seconds")
        accounts = ("net_emissions_t", "level_fee_per_t", "level_fee_with_removal_per_t")
        return {key: getattr(self, key) for key in (*keys, *accounts)} | {
            "balance": self.balance.to_dict(),
            **roads_record(self.scenario),
            "settings": settings_used(self.scenario),
            "years": [year.to_dict() for year in self.years],
        }


def schedule_of(horizon: Horizon, plans: Sequence[Plan]) -> Schedule:
    """With no bound yet. Removal is paid when scrap arrives, whenever it is handled."""
    scenario, years = horizon.settled, []
    for at, plan in enumerate(plans):
        arriving, stored = horizon.arrivals[at], float(horizon.waiting[at])
        own = {"removal": _removal(horizon, at, plan), "storage": scenario.storage_cost * stored}
        years.append(
            Year(
                year=horizon.years[at],
                scrap_t=float(arriving.sum()),
                handled_t=plan.ledger.collected_t,
                stored_t=stored,
                costs={**plan.costs, **own},
                weight=float(horizon.weights[at]),
                balance=_balance(horizon, at, plan, own["storage"]),
                plan=replace(plan, scenario=scenario.model_copy(update={"year": horizon.years[at]})),
            )
        )
    return Schedule(scenario, "feasible", tuple(years), 0.0, 0.0)


def _removal(horizon: Horizon, at: int, plan: Plan) -> float:
    """The cost of taking down the scrap that arrives in this year."""
    if not horizon.scenario.max_wait:
        return plan.costs["removal"]
    rates, collected = horizon.networks[at].terms["removal"][1], horizon.scenario.collection_rate
    return float((horizon.arrivals[at] * (collected * rates.collected + (1 - collected) * rates.uncollected)).sum())


def _balance(horizon: Horizon, at: int, plan: Plan, storage: float) -> Balance:
    """Scrap that is not collected never waits, so it is landfilled in the year that it arrives."""
    balance, scenario, arriving = plan.balance, horizon.scenario, horizon.arrivals[at]
    if not scenario.max_wait:
        return balance
    no_recycling = landfill_bill(horizon.case, arriving).cost(scenario)
    return replace(
        balance,
        network_cost=balance.network_cost + storage,
        landfill_cost=no_recycling * (1 - scenario.collection_rate),
        no_recycling_cost=no_recycling,
    )


def with_bounds(schedule: Schedule, *siting_bounds: float) -> Schedule:
    """The one place where a schedule comes to be called optimal. A bound above its cost is false, and is not used."""
    bound = max((bound for bound in siting_bounds if bound <= schedule.siting_cost), default=0.0)
    bounded = replace(schedule, siting_bound=float(bound))
    return replace(bounded, status="optimal" if bounded.gap <= OPTIMAL_GAP else "feasible")
