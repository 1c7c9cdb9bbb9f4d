"""What a build-out returns: a plan for each year, as plain, frozen data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..scenario import Scenario
from .accounts import Accounts
from .balance import Balance, discounted_sum
from .distances import roads_record
from .horizon import Horizon
from .ledger import Ledger, ledger_of
from .plan import OPTIMAL_GAP, Flow, Plan, Warned, settings_used
from .plants import Plant, over_the_years
from .usage import Usage


@dataclass(frozen=True)
class Year:
    """One year of a build-out. Its costs are not discounted."""

    year: int
    scrap_t: float  # that arrives, collected or not. The first year's includes the backlog
    handled_t: float
    stored_t: float  # at the year's end
    weight: float  # what its costs count for in the total
    plan: Plan = field(repr=False)  # on the tonnes handled
    ledger: Ledger = field(repr=False)  # the plan's, but with storage, and with the zones' money on what arrives
    plants: tuple[Plant, ...] = field(default=(), kw_only=True, repr=False)

    @property
    def costs(self) -> Mapping[str, float]:
        return {name: money for name, money in self.ledger.money.items() if name in (*self.plan.costs, "storage")}

    @property
    def balance(self) -> Balance:
        return self.ledger.balance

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
        return self.plan.accounts and Accounts.of(self.plan.scenario, self.ledger)

    def to_dict(self) -> dict[str, Any]:
        figures = {key: getattr(self, key) for key in ("year", "scrap_t", "handled_t", "stored_t", "emissions_t")}
        return figures | {
            "open": {tier: list(sites) for tier, sites in self.open.items()},
            "costs": dict(self.costs),
            "balance": self.balance.to_dict(),
            "tonnes": dict(self.plan.tonnes),
            "plants": [plant.to_dict() for plant in self.plants],
        }


@dataclass(frozen=True)
class OpenPeriod:
    """A site's unbroken run of open years."""

    site: str
    first_year: int
    last_year: int


@dataclass(frozen=True)
class Schedule(Warned):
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
            "warnings": self.warnings,
            "years": [year.to_dict() for year in self.years],
        }


def schedule_of(horizon: Horizon, years: Sequence[tuple[Usage, Plan]]) -> Schedule:
    """With no bound yet. Scrap is taken down, and landfilled if it is not collected, in the year that it arrives."""
    scenario, priced = horizon.settled, []
    plants = list(over_the_years(plan.plants for _, plan in years))
    for at, (usage, plan) in enumerate(years):
        arriving, stored = horizon.arrivals[at], float(horizon.waiting[at])
        priced.append(
            Year(
                year=horizon.years[at],
                scrap_t=float(arriving.sum()),
                handled_t=plan.ledger.collected_t,
                stored_t=stored,
                weight=float(horizon.weights[at]),
                plan=replace(plan, scenario=horizon.scenarios[at]),
                plants=plants[at],
                ledger=ledger_of(replace(usage, arriving=arriving, stored_t=stored))
                if scenario.max_wait
                else plan.ledger,
            )
        )
    return Schedule(scenario, "feasible", tuple(priced), 0.0, 0.0)


def with_bounds(schedule: Schedule, *siting_bounds: float) -> Schedule:
    """The one place where a schedule comes to be called optimal. A bound above its cost is false, and is not used."""
    bound = max((bound for bound in siting_bounds if bound <= schedule.siting_cost), default=0.0)
    bounded = replace(schedule, siting_bound=float(bound))
    return replace(bounded, status="optimal" if bounded.gap <= OPTIMAL_GAP else "feasible")
