"""A build-out's tables."""

import pandas as pd

from ...case import Case
from ...formulation.schedule import Schedule
from ...language.i18n import Text, _
from ...language.units import titled
from ...tiers import TIER_LABELS
from ..plan import tables
from ..plan.balance import EXTRA_COST, NET_CARBON
from ..plan.decision import new_plants, plant_kind
from ..sides import EMITTED, EXTRA, Sides
from . import sentences as said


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


def _figures(sides: Sides, signed: Text, values: list[float], unit: str) -> dict[str, list[float]]:
    """They stay numbers for the workbook, so a column that changes sides keeps its signs."""
    return sides.column(values, unit) if sides.shared(values) else {titled(signed, unit): values}


def years_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    years = schedule.years
    table = pd.DataFrame(
        {
            _("Year"): [str(year.year) for year in years],
            titled(_("Arriving"), "t"): [year.scrap_t for year in years],
            titled(_("Handled"), "t"): [year.handled_t for year in years],
            titled(_("Waiting"), "t"): [year.stored_t for year in years],
            titled(_("To recyclers that exist"), "t"): [year.plan.tonnes["to_recyclers"] for year in years],
            _("New plants running"): [len(new_plants(year.plants)) for year in years],
            _("Collection centres"): [len(year.open["collection"]) for year in years],
            **_figures(EXTRA, EXTRA_COST, [year.balance.extra_cost for year in years], case.currency),
            **_figures(EMITTED, NET_CARBON, [year.balance.net_emissions_t or 0 for year in years], "t CO₂e"),
        }
    )
    return table.loc[:, table.fillna(0).astype(bool).any()]


def plant_years_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    rows = [
        (str(year.year), str(case.names[one.id]), one.id, plant_kind(case, one), one.tonnes, one.size_t, one.investment)
        for year in schedule.years
        for one in year.plants
    ]
    headings = [_("Year"), _("Place"), "id", _("Kind"), _("Tonnes"), _("Size (t a year)")]
    return pd.DataFrame(rows, columns=[*headings, titled(_("Investment"), case.currency)])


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
