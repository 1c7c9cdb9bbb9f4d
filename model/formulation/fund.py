"""The fund that pays for a schedule, and the levy on new modules that fills it. None of it needs a further solve."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..scenario import Scenario
from .forecast import additions_mw, retiring_at
from .schedule import Schedule, Year
from .scrap import new_tonnes_per_mw
from .terms import WATTS_PER_MW

FUND_LEVERS = ("fund_pays", "admin_cost", "opening_fund", "new_module_w")
_AGES = np.arange(400.0)  # by the last of which every module has retired


@dataclass(frozen=True)
class FundYear:
    year: int
    target: float
    new_mw: float
    outlay: float
    pay_as_you_go_per_w: float | None  # None where there is outlay and nothing is sold
    income: float  # from the level levy
    fund_balance: float  # at the year's end
    owners_pay: float  # for what is left, and for what is collected
    government_pays: float  # in subsidies and credits, less the landfill tax


@dataclass(frozen=True)
class Levy:
    """On new modules. The level levy is None if money is needed before any is sold: see `opening_fund_needed`."""

    level_per_w: float | None
    level_per_module: float | None
    deposit_per_w: float
    level_per_w_if_sales_halve: float | None
    opening_fund_needed: float  # for the years before the first sale
    gap_per_w: float  # about how much lower it would be, were the schedule as cheap as its bound

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Fund:
    years: tuple[FundYear, ...]
    levy: Levy
    pays_from: int | None  # the first year from which recycling never costs more than going without
    standing_t: float  # still in use after the last year
    standing_cost: float  # what those will cost the fund, at the last year's outlay for a tonne of scrap

    def added_to(self, schedule: dict[str, Any]) -> dict[str, Any]:
        """The JSON of its schedule, with the fund's figures."""
        years = [year | vars(own) for year, own in zip(schedule["years"], self.years, strict=True)]
        figures = {key: getattr(self, key) for key in ("pays_from", "standing_t", "standing_cost")}
        return schedule | {"levy": self.levy.to_dict(), **figures, "years": years}


def fund_of(case: Case, schedule: Schedule) -> Fund:
    scenario, years = schedule.scenario, schedule.years
    values = [scenario.in_year(year.year) for year in years]
    new_mw = additions_mw(case, scenario.later_installs, years[-1].year)
    watts = np.array([new_mw.get(year.year, 0.0) for year in years]) * WATTS_PER_MW
    owners = np.array([_owners_pay(year, scenario) for year in years])
    costs = np.array([year.balance.private_cost for year in years])
    outlay = np.maximum(0, costs - owners) + [one.admin_cost for one in values]
    weights = np.array([year.weight for year in years])

    needed, sold = np.cumsum(outlay * weights) - scenario.opening_fund, np.cumsum(watts * weights)
    level, uncovered = level_levy(outlay, watts, scenario), float(needed[sold == 0].max(initial=0))
    scrap = np.array([year.scrap_t for year in years])
    per_tonne = np.divide(outlay, scrap, out=np.zeros(len(years)), where=scrap > 0)
    levy = Levy(
        level_per_w=None if uncovered else level,
        level_per_module=None if uncovered else level * scenario.new_module_w,
        deposit_per_w=_deposit(case, values[0], per_tonne),
        level_per_w_if_sales_halve=None if uncovered else 2 * level,
        opening_fund_needed=uncovered and uncovered + scenario.opening_fund,
        gap_per_w=float((schedule.total - schedule.bound) / sold[-1]) if sold[-1] else 0.0,
    )
    balances = (level * sold - needed) / weights
    balances[abs(balances) <= 1e-12 * outlay.sum() / weights] = 0  # what is left of an exact fit by rounding
    rows = zip(years, values, *(figures.tolist() for figures in (watts, outlay, balances, owners)), strict=True)
    standing = _standing_tonnes(case, values[-1], dict(new_mw))
    return Fund(
        years=tuple(
            FundYear(
                year=year.year,
                target=one.least_collected,
                new_mw=new / WATTS_PER_MW,
                outlay=spent,
                pay_as_you_go_per_w=spent / new if new else None if spent else 0.0,
                income=level * new,
                fund_balance=balance,
                owners_pay=paid,
                government_pays=year.balance.public_cost,
            )
            for year, one, new, spent, balance, paid in rows
        ),
        levy=levy,
        pays_from=_pays_from(years),
        standing_t=standing,
        standing_cost=standing * float(per_tonne[-1]),
    )


def level_levy(outlay: Floats, watts: Floats, scenario: Scenario) -> float:
    """The least levy on a watt that never leaves the fund below zero, once anything has been sold."""
    weights = (1 + scenario.discount_rate) ** -np.arange(len(outlay), dtype=float)
    needed, sold = np.cumsum(outlay * weights) - scenario.opening_fund, np.cumsum(watts * weights)
    return float((needed[sold > 0] / sold[sold > 0]).max(initial=0))


def _owners_pay(year: Year, scenario: Scenario) -> float:
    """An owner who could have sold a module is paid that for it, whatever the fund covers."""
    ledger = year.ledger
    return ledger.leaving_bill + (ledger.avoided_bill if scenario.fund_pays == "gap" else -ledger.forgone_sales)


def _deposit(case: Case, first: Scenario, per_tonne: Floats) -> float:
    """What a watt sold in the first year must put by for its own end. The last year's cost holds after it."""
    costs = per_tonne[np.minimum(_AGES, len(per_tonne) - 1).astype(int)] * (1 + first.discount_rate) ** -_AGES
    return new_tonnes_per_mw(case, first) / WATTS_PER_MW * float(retiring_at(_AGES, first) @ costs)


def _pays_from(years: tuple[Year, ...]) -> int | None:
    noise = 1e-9 * max(abs(year.balance.net_cost) for year in years)
    dear = [year.year for year in years if year.balance.extra_cost > noise]
    first = dear[-1] + 1 if dear else years[0].year
    return first if first <= years[-1].year else None


def _standing_tonnes(case: Case, last: Scenario, new_mw: dict[Any, float]) -> float:
    in_use = 1 - np.cumsum(retiring_at(_AGES, last))
    made = [(int(year), mw) for year, mw in new_mw.items() if year <= last.year]
    return float(sum(mw * in_use[last.year - year] * new_tonnes_per_mw(case, last.in_year(year)) for year, mw in made))
