"""What a scheme's fund says, in words and tables."""

import pandas as pd

from ...case import Case
from ...formulation.fund import Fund
from ...formulation.schedule import Schedule
from ...language.i18n import Text, _, sentences
from ...language.units import Amount, figure, percent, rounded, rounded_up, titled, tonnes, with_unit
from ...lever import unit_text
from ...studies.levy_ranges import Swing, swings
from ..plan.costs import bulk_note

PARTIES = (Text("Owners of old modules"), Text("Producers, through the fund"), Text("The government"))


def _money(case: Case, amount: float, digits: int = 3) -> Amount:
    return Amount(rounded(amount, digits), case.currency)


def _price(case: Case, amount: float) -> object:
    """Of a module, in cents where those are the digits that count."""
    return with_unit(f"{amount:.2f}", case.currency) if 0.1 <= amount < 10 else _money(case, amount)


def levy_finding(case: Case, schedule: Schedule, fund: Fund) -> str:
    first, last, levy = fund.years[0].year, fund.years[-1].year, fund.levy.level_per_module
    if not any(year.scrap_t for year in schedule.years):
        return _("No modules retire from {first} to {last} under this forecast.", first=first, last=last)
    if not any(year.handled_t for year in schedule.years):
        return _(
            "Nothing is collected from {first} to {last}, since no target asks for it and it does not pay.",
            first=first,
            last=last,
        )
    if levy is None:
        return _(
            "No levy can pay for {collecting}, because money is needed before any new module is sold. The fund would "
            "have to start with {money}.",
            collecting=_collecting(fund),
            money=Amount(rounded_up(fund.levy.opening_fund_needed, 4), case.currency),
        )
    if not levy:
        return _("No levy is needed for {collecting}.", collecting=_collecting(fund))
    return _(
        "A levy of {money} on each new module pays for {collecting}.",
        money=_price(case, levy),
        collecting=_collecting(fund),
    )


def _collecting(fund: Fund) -> str:
    first, last = fund.years[0], fund.years[-1]
    top = max(fund.years, key=lambda year: year.target)
    years = {"first": first.year, "last": last.year}
    if not top.target:
        return _("collecting what pays for itself from {first} to {last}", **years)
    if all(year.target == top.target for year in fund.years):
        return _(
            "collecting {share} of the scrap in every year from {first} to {last}", share=percent(top.target), **years
        )
    first = next(year for year in fund.years if year.target)
    end = top if top.target > first.target else min(fund.years[fund.years.index(first) :], key=lambda year: year.target)
    facts = {"start": percent(first.target), "first": first.year, "end": percent(end.target), "last": end.year}
    if end.target > first.target:
        return _("collecting {start} in {first}, rising to {end} in {last}", **facts)
    if end.target < first.target:
        return _("collecting {start} in {first}, falling to {end} in {last}", **facts)
    return _(
        "collecting {share} of the scrap in every year from {first} to {last}",
        share=facts["start"],
        first=first.year,
        last=last.year,
    )


def sales_note(case: Case, schedule: Schedule, fund: Fund) -> str:
    """The levy depends on the sales of new modules, which are a forecast."""
    if not any(year.new_mw for year in fund.years):
        return _(
            "The forecast has no new modules in these years. Give the capacity planned, or let later installs go on."
        )
    return _(
        "The levy is spread over the new modules of the forecast: {mw} MW a year on average, at {watts} W "
        "each. The fund earns {rate} a year on what it holds.",
        mw=figure(sum(year.new_mw for year in fund.years) / len(fund.years)),
        watts=figure(schedule.scenario.new_module_w),
        rate=percent(schedule.scenario.discount_rate),
    )


def range_finding(case: Case, ends: tuple[float, float] | None) -> str:
    if not ends or not ends[1]:
        return ""
    low, high = (_money(case, end, 2) for end in ends)
    return _(
        "The costs are assumed: the levy could be anywhere from {low} to {high}.",
        low=low,
        high=high,
    )


def gap_note(case: Case, schedule: Schedule, fund: Fund) -> str:
    if schedule.status == "optimal" or not fund.levy.level_per_w:
        return ""
    lower = min(fund.levy.gap_per_w, fund.levy.level_per_w) * schedule.scenario.new_module_w
    return _("That would cut the levy by about {money}.", money=_money(case, lower, 2))


def unfunded_finding(case: Case, fund: Fund) -> str:
    """A level levy can end with an empty fund just before the largest wave, so this stands beside the answer."""
    last = fund.years[-1]
    if not fund.standing_cost:
        return ""
    return _(
        "The fund ends {year} with {balance}. The {tonnes} of modules still in use would cost it about "
        "another {money}.",
        year=last.year,
        balance=_money(case, max(0, round(last.fund_balance)), 2),
        tonnes=tonnes(rounded(fund.standing_t)),
        money=_money(case, fund.standing_cost, 2),
    )


def risk_findings(case: Case, schedule: Schedule, fund: Fund) -> list[str]:
    """What happens if sales halve, and when support can stop."""
    last, halved = fund.years[-1], fund.levy.level_per_w_if_sales_halve
    found = []
    if halved:
        found.append(
            _(
                "If sales of new modules were half the forecast, the levy would have to be {money} a module.",
                money=_price(case, halved * schedule.scenario.new_module_w),
            )
        )
    if not last.target and not schedule.years[-1].handled_t:
        return found
    if fund.pays_from is None:
        return [
            *found,
            _(
                "Recycling does not yet pay for itself in {year}, so it will still need support after that.",
                year=last.year,
            ),
        ]
    stop = _("From {year}, recycling pays for itself, so support for it can stop then.", year=fund.pays_from)
    return [*found, stop]


def levies_table(case: Case, schedule: Schedule, fund: Fund) -> pd.DataFrame:
    """The three ways to set the levy."""
    watts, levy = schedule.scenario.new_module_w, fund.levy

    def span(per_watt: list[float | None], scale: float) -> str:
        known = sorted(rounded(one * scale) for one in per_watt if one is not None)
        if len(known) < len(per_watt):
            return _("cannot work")
        return (
            figure(known[0])
            if known[0] == known[-1]
            else _("{low} to {high}", low=figure(known[0]), high=figure(known[-1]))
        )

    ways: list[tuple[str, list[float | None], str]] = [
        (
            _("The same every year"),
            [levy.level_per_w],
            _("This is the lowest rate at which the fund never runs out."),
        ),
        (
            _("Pay as you go"),
            [year.pay_as_you_go_per_w for year in fund.years],
            _("The modules sold in a year pay that year's bill, so the rate changes."),
        ),
        (
            _("Deposit"),
            [levy.deposit_per_w],
            _("A new module pays only for its own recycling, so others must pay for the older ones."),
        ),
    ]
    return pd.DataFrame(
        [(name, span(rates, watts), span(rates, 1), meaning) for name, rates, meaning in ways],
        columns=[
            _("Levy"),
            titled(_("On a new module"), case.currency),
            titled(_("On a watt"), case.currency),
            _("How it works"),
        ],
    )


def who_pays(schedule: Schedule, fund: Fund) -> dict[str, tuple[float, float, float]]:
    """For each way to pay, what each of `PARTIES` bears over all the years, discounted to the first."""
    owners, outlay, public = (
        sum(year.weight * getattr(own, name) for year, own in zip(schedule.years, fund.years, strict=True))
        for name in ("owners_pay", "outlay", "government_pays")
    )
    return {
        _("A landfill ban"): (owners + outlay, 0.0, public),
        _("The levy"): (owners, outlay, public),
        _("The public budget"): (owners, 0.0, public + outlay),
    }


def who_pays_table(case: Case, schedule: Schedule, fund: Fund) -> pd.DataFrame:
    rows = [(way, *map(rounded, amounts)) for way, amounts in who_pays(schedule, fund).items()]
    return pd.DataFrame(rows, columns=[_("Way of paying"), *(titled(party, case.currency) for party in PARTIES)])


def who_pays_note(schedule: Schedule) -> str:
    return _(
        "The same recycling is paid for in three ways, and recyclers pass their costs on. The sums cover all the "
        "years, in the money of {year} after discounting.",
        year=schedule.years[0].year,
    )


def swings_note(case: Case) -> str:
    method = _(
        "Each row keeps the same plants and routes. For another module life, each year keeps its cost for a tonne of "
        "scrap. A schedule planned for those values could cost less."
    )
    return sentences(method, bulk_note(case))


def swings_table(case: Case, schedule: Schedule) -> pd.DataFrame:
    def ends(swing: Swing) -> list[str]:
        return [percent(end) if swing.is_multiple else figure(rounded(end)) for end in swing.ends]

    rows = [
        (
            titled(swing.label, unit_text(swing.unit, case.currency)),
            *(
                _("{low} to {high}", low=low, high=high)
                for low, high in (ends(swing), [figure(rounded(one)) for one in swing.levies])
            ),
        )
        for swing in swings(case, schedule)
    ]
    return pd.DataFrame(
        rows, columns=[_("Assumption"), _("If it runs from"), titled(_("The levy on a new module"), case.currency)]
    )


def fund_table(case: Case, fund: Fund) -> pd.DataFrame:
    columns = {
        _("Target (%)"): [100 * year.target for year in fund.years],
        titled(_("New modules"), "MW"): [year.new_mw for year in fund.years],
        titled(_("Income"), case.currency): [year.income for year in fund.years],
        titled(_("Paid out"), case.currency): [year.outlay for year in fund.years],
        titled(_("Left in the fund"), case.currency): [year.fund_balance for year in fund.years],
    }
    each_year = pd.Series([year.pay_as_you_go_per_w for year in fund.years], dtype=float) * 1000
    years = {_("Year"): [str(year.year) for year in fund.years]}
    return pd.DataFrame(years | columns | {titled(_("Pay-as-you-go levy on a kW"), case.currency): each_year})
