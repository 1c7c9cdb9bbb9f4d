"""What a build-out says, in plain words."""

from ...case import Case
from ...case.presets import has_forced_sites
from ...formulation.plan import NoPlan
from ...formulation.schedule import Schedule
from ...formulation.terms import TERMS
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, percent, tonnes
from ...scenario import LEVERS
from ...studies.build_out import BuildOut
from ..accounts import basis
from ..accounts.sentences import NO_MATERIALS, money
from ..plan.balance import EXTRA_COST, GROSS_COST, NET_CARBON, verdict
from ..plan.sentences import Headline, difference, sites_by_place

_FIRM_GAP = 0.03
FEE_HELP = Text(
    "The one fee on every tonne that covers the whole period: the discounted cost of the network and storage, less "
    "revenue, over the discounted tonnes. Below zero it is a surplus."
)


def cost_labels(schedule: Schedule) -> dict[str, Text]:
    return {term: TERMS[term].label for term in schedule.years[0].costs}


def finding(case: Case, schedule: Schedule) -> str:
    return sentences(_openings(schedule), schedule.open_periods and verdict(case, schedule.balance))


def first_paying_note(schedule: Schedule) -> str:
    """Where collection is chosen and nothing is compelled, the year in which a first plant pays."""
    scenario = schedule.scenario
    if not scenario.is_chosen or scenario.collection_target or has_forced_sites(scenario):
        return ""
    if first := next((year.year for year in schedule.years if year.sites), None):
        return _("A first plant pays in {year}.", year=first)
    return _("No plant pays by {year}.", year=schedule.years[-1].year)


def _openings(schedule: Schedule) -> str:
    opening: dict[str, int] = {}
    for period in schedule.open_periods:
        opening.setdefault(period.site, period.first_year)
    if not opening:
        first, last = schedule.years[0].year, schedule.years[-1].year
        if any(year.scrap_t for year in schedule.years):
            return _("Nothing is collected from {first} to {last}, so no site opens.", first=first, last=last)
        return _("No modules retire by {year}, so no site is needed.", year=last)
    start, end = min(opening.values()), max(opening.values())
    count = list(opening.values()).count(start)
    if start == end:
        return _("Open {count} sites by {year}; no more are needed.", count=count, year=start)
    more = len(opening) - count
    return _("Open {count} sites by {year} and {more} more by {end}.", count=count, year=start, more=more, end=end)


def first_sites(schedule: Schedule) -> tuple[str, ...]:
    return next((year.sites for year in schedule.years if year.sites), ())


def is_firm(schedule: Schedule) -> bool:
    """Whether its sites are worth naming. Further from the bound, a better schedule may start in other cities."""
    return schedule.gap <= _FIRM_GAP


def start_finding(case: Case, schedule: Schedule, most: int = 8) -> str:
    if not is_firm(schedule):
        return _("The search is unfinished, so the places and years may still change.")
    sites = first_sites(schedule)
    return sentences(
        first_paying_note(schedule),
        sites and _("Start with these: {sites}.", sites=sites_by_place(case, sites, most)),
    )


def headlines(case: Case, schedule: Schedule) -> list[Headline]:
    figures = {
        "extra": (EXTRA_COST, schedule.balance.extra_cost, case.currency),
        "net": (NET_CARBON, schedule.net_emissions_t, "t CO₂e"),
        "fee": (Text("Average fee a tonne"), schedule.level_fee_per_t, case.currency),
        "waiting": (Text("Largest stockpile"), max(year.stored_t for year in schedule.years) or None, "t"),
        "total": (GROSS_COST, schedule.gross_cost, case.currency),
    }
    return [
        Headline(key, label, money(case, value) if "fee" in key else Amount(value, unit), None, 0)
        for key, (label, value, unit) in figures.items()
        if value is not None
    ]


def proof_note(case: Case, schedule: Schedule) -> str:
    if schedule.status == "optimal":
        return _("No schedule with these settings costs less.")
    return _(
        "The best schedule is at most {money} cheaper, {gap} of what siting can change.",
        money=Amount(schedule.total - schedule.bound, case.currency),
        gap=percent(schedule.gap, 2),
    )


def peak_finding(case: Case, found: BuildOut, schedule: Schedule) -> str:
    """Whether the first sites would still be chosen with only the busiest year in mind."""
    first, peak = set(first_sites(schedule)), found.peak_plan
    if not first or peak is None or not is_firm(schedule):
        return ""
    both, others = first & set(peak.sites), first - set(peak.sites)
    facts = {"count": len(first), "year": found.peak_year}
    return sentences(
        _("All {count} first sites are also in the best plan for {year} alone, the busiest year.", **facts)
        if not others
        else _("None of the {count} first sites is in the best plan for {year} alone, the busiest year.", **facts)
        if not both
        else _(
            "Of the {count} first sites, these are also in the best plan for {year} alone, the busiest year: {both}. "
            "These are not: {others}.",
            **facts,
            both=sites_by_place(case, both, 12),
            others=sites_by_place(case, others, 12),
        ),
        not peak.is_proven and _("That year's plan is the best found, and is not proven."),
    )


def waiting_finding(case: Case, found: BuildOut, schedule: Schedule) -> str:
    if not any(year.stored_t for year in schedule.years):
        return _("No scrap waits: each year handles what arrives.")
    rate = schedule.scenario.collection_rate
    before, after = max(rate * year.scrap_t for year in schedule.years), max(year.handled_t for year in schedule.years)
    return sentences(
        difference(before, after) > 0
        and _("Waiting lowers the busiest year from {before} to {after}.", before=tonnes(before), after=tonnes(after)),
        _worth_of_waiting(case, found, schedule),
    )


def _worth_of_waiting(case: Case, found: BuildOut, schedule: Schedule) -> str:
    other = found.without_waiting
    if isinstance(other, NoPlan) and other.status == "infeasible":
        return _("With no waiting there is no plan. {reason}", reason=other.messages[0])
    if not isinstance(other, Schedule):
        return _("What waiting saves is not known yet.") if found.progress < 1 else _(
            "Time ran out before it was known what waiting saves."
        )  # fmt: skip
    saving = difference(other.total, schedule.total)
    amount = Amount(abs(saving), case.currency)
    doubt = max(each.total - each.bound for each in (other, schedule)) * ("feasible" in (other.status, schedule.status))
    if doubt > abs(saving):
        return _("What waiting saves is too small to tell, as the schedules are not proven.")
    return sentences(
        _("Against no waiting, it saves {money}, storage included.", money=amount)
        if saving >= 0
        else _("Against no waiting, it costs {money} more, storage included.", money=amount),
        doubt > 0
        and _(
            "With the best schedules, that figure could differ by up to {money}.", money=Amount(doubt, case.currency)
        ),
    )


def method_note(schedule: Schedule) -> str:
    scenario = schedule.scenario
    return _(
        "Scrap follows “{model}”, and {first} also takes all that retired before it. It may wait up to {wait} years, "
        "by a rule that evens out the years and is not always the cheapest. A site that opens stays open for {life} "
        "years, or to the end. Costs are discounted to {first} at {rate} a year.",
        model=LEVERS["scrap_model"].show(scenario.scrap_model),
        first=schedule.years[0].year,
        wait=scenario.max_wait,
        life=scenario.site_life,
        rate=percent(scenario.discount_rate),
    )


def accounts_note(case: Case, schedule: Schedule) -> str:
    """What net carbon and the fee rest on."""
    busiest = max(schedule.years, key=lambda year: year.handled_t)
    if (accounts := busiest.accounts) is None:
        return str(NO_MATERIALS)
    return sentences(
        basis.money_basis(case, accounts),
        basis.carbon_basis(case, accounts),
        basis.blanks_note(accounts),
        basis.double_count_warning(case, busiest.plan),
    )
