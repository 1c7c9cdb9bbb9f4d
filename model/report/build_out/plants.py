"""The plants of a schedule: when each opens and closes, how large it grows and what it costs to build."""

from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from ...case import Case
from ...formulation.network import recycler_capacities
from ...formulation.plants import Plant
from ...formulation.schedule import Schedule, Year
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import rounded, titled
from ..plan.decision import FIRM_GAP, new_plants
from ..plan.sentences import process_name

PERIODS_NOTE = Text(
    "Sizes are those at the end of each period. A plant is paid for as it grows, so a period may have investment and "
    "no opening."
)
_PERIOD = 5  # years, which end in a 0 or a 5 as five-year plans do


@dataclass(frozen=True)
class Life:
    """One new plant's unbroken run of years."""

    plant: Plant  # as it is in its last year, and so at its full size
    opens: int
    closes: int | None  # the first year without it
    investment: float


def lives(schedule: Schedule) -> list[Life]:
    """In the order of their opening."""
    years = [{plant.id: plant for plant in new_plants(year.plants)} for year in schedule.years]
    found, first = [], schedule.years[0].year
    for site in dict.fromkeys(site for plants in years for site in plants):
        at = 0
        for is_open, group in groupby((plants.get(site) for plants in years), key=bool):
            run = list(group)
            if is_open and (last := run[-1]):
                closes = first + at + len(run) if at + len(run) < len(years) else None
                found.append(Life(last, first + at, closes, sum(plant.investment for plant in run if plant)))
            at += len(run)
    return sorted(found, key=lambda life: (life.opens, -life.plant.size_t))


def plants_finding(case: Case, schedule: Schedule, is_settled: bool = True) -> str:
    """Places and years are named only once a better schedule is unlikely to change them."""
    found, last = lives(schedule), schedule.years[-1].year
    if not is_settled or (schedule.gap > FIRM_GAP and not found):
        return _("The search is unfinished, so the places and years of the plants may still change.")
    if schedule.gap > FIRM_GAP:
        return _(
            "The best schedule found opens {plants}, starting in {first}, but a better one may exist.",
            plants=_counted(found),
            first=found[0].opens,
        )
    if not found:
        if any(year.plan.tonnes["to_recyclers"] for year in schedule.years):
            return _(
                "The recyclers that exist can take all that is collected, so no new plant is needed by {year}.",
                year=last,
            )
        return _("No plant is built by {year}.", year=last)
    first = [life for life in found if life.opens == found[0].opens]
    later, closing = found[len(first) :], [life for life in found if life.closes]
    return sentences(
        _first_opening(case, schedule.years[first[0].opens - schedule.years[0].year], first),
        len(later) == 1
        and _("Another opens near {place} in {year}.", place=case.names[later[0].plant.id], year=later[0].opens),
        len(later) > 1 and _("Another {count} open by {year}.", count=len(later), year=later[-1].opens),
        len(closing) == 1
        and _("The one near {place} closes in {year}.", place=case.names[closing[0].plant.id], year=closing[0].closes),
        len(closing) > 1 and _("Of these plants, {count} close again by {year}.", count=len(closing), year=last),
    )


def _counted(plants: list[Life]) -> str:
    return _("a plant") if len(plants) == 1 else _("{count} plants", count=len(plants))


def _first_opening(case: Case, year: Year, opening: list[Life]) -> str:
    places = Listed(dict.fromkeys(case.names[life.plant.id] for life in opening), 3)
    facts = {"year": year.year, "plants": _counted(opening), "places": places}
    if not case.recycler_ids:
        return _("In {year}, {plants} should open near {places}.", **facts)
    if recycler_capacities(case, year.plan.scenario).sum() < year.ledger.dismantled_t:
        return _("The recyclers that exist are full in {year}, when {plants} should open near {places}.", **facts)
    return _(
        "In {year}, {plants} should open near {places}, as that costs less than using only the recyclers that exist.",
        **facts,
    )


def plants_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    rows = [
        (
            str(case.names[life.plant.id]),
            str(life.opens),
            process_name(life.plant.process) or ("–" if life.plant.id in case.process_of else _("dismantling only")),
            round(life.plant.size_t),
            rounded(life.investment) or None,
            str(life.closes or "–"),
        )
        for life in lives(schedule)
    ]
    headings = [
        _("Place"),
        _("Opens in"),
        _("Process"),
        _("Final size (t a year)"),
        titled(_("Investment in all"), case.currency),
        _("Closes in"),
    ]
    return pd.DataFrame(rows, columns=headings)


def periods_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    """The totals of each five years. Money is as it is spent, and not discounted."""
    opening, rows = [life.opens for life in lives(schedule)], []
    for _period, group in groupby(schedule.years, key=lambda year: (year.year - 1) // _PERIOD):
        years = list(group)
        first, last = years[0].year, years[-1].year
        rows.append(
            (
                f"{first}–{last}" if last > first else str(first),
                sum(first <= year <= last for year in opening),
                round(sum(plant.size_t for plant in new_plants(years[-1].plants))),
                rounded(sum(plant.investment for year in years for plant in year.plants)),
                round(sum(year.handled_t for year in years)),
            )
        )
    headings = [_("Years"), _("Plants opened"), _("Size of all new plants (t a year)")]
    return pd.DataFrame(rows, columns=[*headings, titled(_("Investment"), case.currency), _("Collected (t)")])
