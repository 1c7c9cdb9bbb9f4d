"""Questions on a case. Each answer is computed from its plan and the default one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...case import Case
from ...files.case_notes import notes_of
from ...formulation.plan import Plan
from ...formulation.terms import TERMS, billed_terms
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, emissions, percent, tonnes
from ...money import MARKET_CARBON_PRICE
from ..accounts.sentences import NO_MATERIALS, break_even_finding, fee_finding
from ..plan.counts import Counts
from ..plan.sentences import compared, compared_in_full, difference, provisional, unproven_caveat
from ..policy.sentences import OWNERS_NOTE

GUESSES = {-1: Text("Lower"), 0: Text("About the same"), 1: Text("Higher")}
_ABOUT_THE_SAME = 0.01  # of the network's cost


@dataclass(frozen=True)
class Exercise:
    question: Text
    action: Text
    changes: Mapping[str, Any]
    explain: Callable[[Case, Plan, Plan], str]
    against: Mapping[str, Any] | None = None  # the changes that it is compared with; none for the default

    def answer(self, case: Case, plan: Plan, base: Plan) -> str:
        caveat = unproven_caveat(plan, base)
        return provisional(sentences(self.explain(case, plan, base), caveat), bool(caveat))


def guess_verdict(guess: int, plan: Plan, base: Plan) -> str:
    """`guess` is a key of GUESSES, for the net cost. For a small change, its direction is a right guess too."""
    change = plan.balance.extra_cost - base.balance.extra_cost
    is_small = abs(change) <= _ABOUT_THE_SAME * max(plan.balance.network_cost, base.balance.network_cost)
    way = int(np.sign(difference(plan.balance.extra_cost, base.balance.extra_cost)))
    right = 0 if is_small else way
    return sentences(
        _("You guessed right.") if guess in (right, way) else _("The right guess was “{guess}”.", guess=GUESSES[right]),
        is_small and way and _("The change is under {share} of the network's cost.", share=percent(_ABOUT_THE_SAME)),
    )


def _market_price(case: Case, plan: Plan, unpriced: Plan) -> str:
    return _(
        "The carbon charge comes to {charge}, which is only {share} of the costs that depend on where the sites are. "
        "Freight costs {times} times as much, and already keeps the trips short. Of the {before} sites chosen with "
        "no carbon price, {same} stay, and emissions fall by {fall}. The map on the first page does look different, "
        "because it uses the paper's far higher price.",
        charge=Amount(plan.costs["carbon"], case.currency),
        share=percent(plan.costs["carbon"] / plan.siting_cost, 2),
        times=round(plan.costs["transport"] / plan.costs["carbon"]),
        before=len(unpriced.sites),
        same=len(set(plan.sites) & set(unpriced.sites)),
        fall=percent(1 - plan.emissions_t / unpriced.emissions_t, 2),
    )


def _collecting_less(case: Case, plan: Plan, base: Plan) -> str:
    return _(
        "The paper's gross total is {gross}, but it leaves out sales and the {left} that go to landfill. With those "
        "counted, the plan {comparison}.",
        gross=_shift(Amount(plan.gross_cost - base.gross_cost, case.currency)),
        left=tonnes(plan.tonnes["uncollected"]),
        comparison=compared_in_full(case, plan, base),
    )


def _subsidy(case: Case, plan: Plan, unsubsidised: Plan) -> str:
    return sentences(
        _(
            "With no policy, {before} is collected. With the subsidy it is {after}, and the government pays {money} a "
            "year. The Policy page finds the least subsidy for a target, and the tax that does the same.",
            before=percent(unsubsidised.balance.collected_share),
            after=percent(plan.balance.collected_share),
            money=Amount(plan.balance.public_cost, case.currency),
        ),
        OWNERS_NOTE,
    )


def _shift(change: Amount) -> str:
    size = Amount(abs(change.value), change.unit)
    return _("{amount} lower", amount=size) if change.value < 0 else _("{amount} higher", amount=size)


def _parts(case: Case, plan: Plan, base: Plan) -> str:
    """The parts of the change in net cost, which add up to it, and then the carbon charge, which is not one."""

    def moved(term: str) -> float:
        return difference(plan.ledger.money[term], base.ledger.money[term])

    parts = [
        _("“{part}” is {change}", part=TERMS[term].label, change=_shift(Amount(moved(term), case.currency)))
        for term in (*billed_terms(plan.costs), "landfill", "revenue")
        if moved(term)
    ]
    is_tipped = plan.balance.extra_cost < base.balance.extra_cost and moved("carbon") > 0
    return sentences(
        _("The plan {comparison}.", comparison=compared(case, plan, base)),
        parts and _("That is because {parts}.", parts=Listed(parts)),
        is_tipped
        and _(
            "The limit did not make it a better plan. That cost leaves out the carbon charge, which is {charge}. "
            "With the charge counted, this plan is the more expensive of the two.",
            charge=_shift(Amount(moved("carbon"), case.currency)),
        ),
    )


def _one_remanufacturer(case: Case, plan: Plan, base: Plan) -> str:
    change = _(
        "{site} alone takes the place of {count} sites.",
        site=Listed(case.names[site] for site in plan.open["remanufacturing"]),
        count=len(base.open["remanufacturing"]),
    )
    return sentences(change, _parts(case, plan, base))


def _smaller_sites(case: Case, plan: Plan, base: Plan) -> str:
    change = _(
        "Dismantling sites go from {before} to {after}, because the same tonnes must fit.",
        before=len(base.open["dismantling"]),
        after=len(plan.open["dismantling"]),
    )
    return sentences(change, _parts(case, plan, base))


def _better_recycling(case: Case, plan: Plan, base: Plan) -> str:
    if not ((ours := plan.accounts) and (theirs := base.accounts)):
        return str(NO_MATERIALS)
    return sentences(
        _(
            "Haulage emissions are {haulage}, but net carbon is {net}, because recovered material replaces new. "
            "Revenue is {revenue}.",
            haulage=_shift(emissions(plan.emissions_t - base.emissions_t)),
            net=_shift(emissions(ours.net_emissions_t - theirs.net_emissions_t)),
            revenue=_shift(Amount(ours.revenue - theirs.revenue, case.currency)),
        ),
        fee_finding(case, ours),
        break_even_finding(ours),
        _("The prices are estimates: move them on the Policy page."),
    )


def _published(case: Case, plan: Plan, base: Plan) -> str:
    finding = _(
        "The best plan has {best}. The paper's plan has {count}, and {comparison}.",
        best=Counts.of(case, base),
        count=Counts.of(case, plan),
        comparison=compared(case, plan, base),
    )
    return sentences(finding, notes_of(case).published[str(plan.scenario.plan)])


_LOW_PRICES: dict[str, Any] = {
    "collection": "chosen",
    "material_price_scale": 0.15,
    "carbon_price": MARKET_CARBON_PRICE,
}
_FOR_ANY_CASE = (
    Exercise(
        Text("Why does a market price for carbon give almost the same map as no price at all?"),
        Text("Use the market price"),
        {"carbon_price": MARKET_CARBON_PRICE},
        _market_price,
        against={"carbon_price": 0},
    ),
    Exercise(Text("Does collecting less cost less?"), Text("Collect half"), {"collection_rate": 0.5}, _collecting_less),
    Exercise(
        Text("What does it cost to have only one remanufacturer?"),
        Text("Allow only one"),
        {"max_remanufacturing": 1},
        _one_remanufacturer,
    ),
    Exercise(
        Text("What does a capacity limit do?"),
        Text("Halve dismantling capacity"),
        {"capacity_scale_dismantling": 0.5},
        _smaller_sites,
    ),
    Exercise(
        Text("Does better recycling help the climate, and does it pay for itself?"),
        Text("Remanufacture 95%"),
        {"remanufacturing_rate": 0.95},
        _better_recycling,
    ),
    Exercise(
        Text("If materials sell for only 15% of today's prices, how much is collected with a subsidy of 250 a tonne?"),
        Text("Pay the subsidy"),
        _LOW_PRICES | {"recycling_subsidy": 250},
        _subsidy,
        against=_LOW_PRICES,
    ),
)


def exercises_for(case: Case) -> list[Exercise]:
    question, action = Text("How does the published plan fare?"), Text("Open the paper's sites")
    published = [name for name in notes_of(case).published if name in case.plans]
    return [*_FOR_ANY_CASE, *(Exercise(question, action, {"plan": name}, _published) for name in published)]
