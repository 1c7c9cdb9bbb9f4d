"""What a build-out says, in plain words."""

from ...case import Case
from ...formulation.forecast import forecasting
from ...formulation.plan import NoPlan
from ...formulation.schedule import Schedule
from ...formulation.scrap import scrap_of
from ...formulation.terms import TERMS
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, percent, rounded_up, tonnes
from ...scenario import LEVERS, Scenario
from ...studies.build_out import BuildOut
from ..accounts import basis
from ..accounts.sentences import NO_MATERIALS, money
from ..plan.balance import GROSS_COST, verdict
from ..plan.sentences import Headline, difference
from ..sides import EMITTED, EXTRA

FEE_HELP = Text(
    "The figure for a retired tonne is for recycling and storing it, after sales. It is an average over all the years, "
    "with later years counting for less. It is not a levy on new modules."
)


def cost_labels(schedule: Schedule) -> dict[str, Text]:
    return {term: TERMS[term].label for term in schedule.years[0].costs}


def finding(case: Case, schedule: Schedule) -> str:
    """Of a build-out with no fund. It says what it assumes is collected, as that may be at a loss."""
    scenario, years = schedule.scenario, {"first": schedule.years[0].year, "last": schedule.years[-1].year}
    if not any(year.scrap_t for year in schedule.years):
        return _("No modules retire by {year}, so no site is needed.", year=years["last"])
    if not schedule.open_periods:
        return _("Nothing is collected from {first} to {last}, so no site opens.", **years)
    share = percent(schedule.balance.collected_share)
    if scenario.is_chosen:
        collected = _("From {first} to {last}, {share} of the scrap is collected.", share=share, **years)
    else:
        collected = _(
            "This plan must collect {share} of the scrap from {first} to {last}, whether or not that pays.",
            share=share,
            **years,
        )
    return sentences(collected, verdict(case, schedule.balance))


def scrap_finding(case: Case, scenario: Scenario) -> str:
    """For a case whose other pages plan for its scrap table, and so may show other tonnes for that year."""
    if scenario.scrap_model != "table":
        return ""
    scrap = scrap_of(case, forecasting(scenario)).tonnes.sum()
    return _("In {year}, {scrap} of modules retire.", year=scenario.year, scrap=tonnes(scrap))


def headlines(case: Case, schedule: Schedule) -> list[Headline]:
    extra, net, fee = schedule.balance.extra_cost, schedule.net_emissions_t, schedule.level_fee_per_t
    fee_label = Text("Surplus on a retired tonne") if fee and fee < 0 else Text("Cost of a retired tonne")
    figures = {
        "extra": (EXTRA.label(extra), extra, case.currency),
        "net": (EMITTED.label(net or 0), net, "t CO₂e"),
        "fee": (fee_label, fee, case.currency),
        "waiting": (Text("Largest stockpile"), max(year.stored_t for year in schedule.years) or None, "t"),
        "total": (GROSS_COST, schedule.gross_cost, case.currency),
    }
    return [
        Headline(key, label, money(case, abs(value)) if "fee" in key else Amount(abs(value), unit), None, 0)
        for key, (label, value, unit) in figures.items()
        if value is not None
    ]


def proof_note(case: Case, schedule: Schedule) -> str:
    if schedule.status == "optimal":
        return _("No schedule with these settings costs less.")
    return _(
        "A better schedule could save at most {money}, or {gap} of the costs that depend on the sites.",
        money=Amount(rounded_up(schedule.total - schedule.bound, 2), case.currency),
        gap=percent(schedule.gap, 2),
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
    scenario, first = schedule.scenario, schedule.years[0].year
    return sentences(
        _("The scrap is forecast by the curve “{model}”.", model=LEVERS["scrap_model"].show(scenario.scrap_model)),
        _(
            "The year {first} also takes {share} of all that retired before it.",
            first=first,
            share=percent(scenario.backlog),
        )
        if scenario.backlog
        else _("Modules that retired before {first} are left out.", first=first),
        scenario.max_wait
        and _(
            "Scrap may wait up to {wait} years, by a rule that evens out the years and is not always the cheapest.",
            wait=scenario.max_wait,
        ),
        _(
            "A site that opens stays open for {life} years, or to the end. Costs are discounted to {first} at "
            "{rate} a year.",
            first=first,
            life=scenario.site_life,
            rate=percent(scenario.discount_rate),
        ),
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
