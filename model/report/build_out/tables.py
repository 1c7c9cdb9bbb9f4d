"""A build-out's tables."""

from math import inf

import pandas as pd

from ...case import Case
from ...formulation.schedule import Schedule
from ...formulation.shares import leg_shares, tier_tonnes
from ...language.i18n import _
from ...language.units import titled
from ...tiers import TIER_LABELS
from ..plan import tables
from ..plan.balance import EXTRA_COST, NET_CARBON
from . import sentences as said


def capacity_open(case: Case, schedule: Schedule) -> list[float | None]:
    """The collected tonnes that each year's tightest tier could serve. None where no tier has a limit."""
    capacity = tables.capacities(case, schedule.scenario)
    shares = {tier: share for tier, share in tier_tonnes(1.0, leg_shares(schedule.scenario)).items() if share}
    served = [
        min((sum(capacity.get(site, inf) for site in year.open[tier]) / shares[tier] for tier in shares), default=inf)
        for year in schedule.years
    ]
    return [most if most < inf else None for most in served]


def schedule_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    rows = [
        (
            str(period.first_year),
            str(period.last_year),
            str(TIER_LABELS[case.tier_of[period.site]]),
            str(case.names[period.site]),
            period.site,
        )
        for period in schedule.open_periods
    ]
    return pd.DataFrame(rows, columns=[_("First year"), _("Last year"), _("Tier"), _("Name"), "id"])


def years_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    years = schedule.years
    table = pd.DataFrame(
        {
            _("Year"): [str(year.year) for year in years],
            titled(_("Arriving"), "t"): [year.scrap_t for year in years],
            titled(_("Handled"), "t"): [year.handled_t for year in years],
            titled(_("Waiting"), "t"): [year.stored_t for year in years],
            titled(_("Capacity open"), "t"): pd.Series(capacity_open(case, schedule), dtype=float),
            _("Sites open"): [len(year.sites) for year in years],
            titled(EXTRA_COST, case.currency): [year.balance.extra_cost for year in years],
            titled(NET_CARBON, "t CO₂e"): pd.Series(
                [year.accounts.net_emissions_t if year.accounts else None for year in years], dtype=float
            ),
        }
    )
    return table.dropna(axis="columns", how="all")


def costs_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    """Each term as it is paid, then their sum as it counts in the total."""
    years = schedule.years
    costs = {
        titled(label, case.currency): [year.costs[term] for year in years]
        for term, label in said.cost_labels(schedule).items()
    }
    discounted = [year.weight * sum(year.costs.values()) for year in years]
    return pd.DataFrame(
        {_("Year"): [str(year.year) for year in years], **costs, titled(_("Discounted"), case.currency): discounted}
    )


def flows_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    parts = [tables.flows_table(case, year.plan) for year in schedule.years]
    for year, part in zip(schedule.years, parts, strict=True):
        part.insert(0, _("Year"), str(year.year))
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
