"""The one balance, in rows and in words. Every page, the terminal and the files show these."""

from dataclasses import dataclass, replace

import pandas as pd

from ...case import Case
from ...files.case_notes import notes_of
from ...formulation.balance import Balance
from ...formulation.plan import Plan
from ...formulation.terms import TERMS, billed_terms
from ...language.i18n import Text, _
from ...language.units import Amount, percent
from ..sides import EMITTED, NET
from ..style import ACCENT, GREY

EXTRA_COST = Text("Net cost against no recycling")
NET_COST = Text("Net cost")
NO_RECYCLING = Text("No recycling")
PUBLIC_COST = Text("Public cost")
PRIVATE_COST = Text("Cost to owners and recyclers")
GROSS_COST = Text("Total cost, gross")
NET_CARBON = Text("Net carbon")
BALANCE_NOTE = Text(
    "The plan is compared with recycling nothing. Its cost is that of collecting, trucking and recycling, and of "
    "getting rid of the rest, less what the recovered materials sell for. The cost of removing modules is left out, "
    "because it is the same with or without recycling."
)
SIGNS_NOTE = Text("In this table, a minus sign marks money that comes in.")


@dataclass(frozen=True)
class Row:
    label: Text
    money: float
    colour: str = ACCENT


def _term(name: str, money: float) -> Row:
    return Row(TERMS[name].label, money + 0, TERMS[name].colour)


def _parts(plan: Plan) -> list[Row]:
    """What the net cost is made of."""
    balance = plan.balance
    others = [_term("landfill", balance.landfill_cost), _term("revenue", -balance.revenue)]
    return [
        *(_term(name, plan.costs[name]) for name in billed_terms(plan.costs)),
        *(row for row in others if row.money),
    ]


def costs_and_gains(plan: Plan) -> tuple[list[Row], list[Row]]:
    """Against no recycling, each above zero. The costs less the gains are the extra cost."""
    balance = plan.balance
    avoided = balance.no_recycling_cost - balance.landfill_cost
    rows = [
        *(_term(name, plan.costs[name]) for name in billed_terms(plan.costs)),
        _term("revenue", -balance.revenue),
        Row(Text("Landfill fees avoided") if avoided > 0 else Text("Sales that owners give up"), -avoided, GREY),
    ]
    least = 1e-9 * max(abs(row.money) for row in rows)
    gains = [replace(row, money=-row.money) for row in rows if row.money < -least]
    return [row for row in rows if row.money > least], gains


def apart_rows(plan: Plan) -> list[Row]:
    """The terms of the gross total that are no part of the net cost."""
    apart = [name for name in plan.costs if TERMS[name].scope == "paper" and not TERMS[name].is_billed]
    return [_term(name, plan.costs[name]) for name in apart]


def balance_rows(plan: Plan) -> list[Row]:
    balance = plan.balance
    paid = [_term("subsidy", balance.subsidy), _term("credit", balance.credit), _term("tax", -balance.tax)]
    if paid := [row for row in paid if row.money]:
        paid += [Row(PUBLIC_COST, balance.public_cost), Row(PRIVATE_COST, balance.private_cost)]
    return [
        *_parts(plan),
        Row(NET_COST, balance.net_cost),
        Row(NO_RECYCLING, balance.no_recycling_cost, GREY),
        Row(EXTRA_COST, balance.extra_cost),
        *paid,
        *apart_rows(plan),
        Row(GROSS_COST, plan.gross_cost),
    ]


def verdict(case: Case, balance: Balance) -> str:
    money = Amount(abs(balance.extra_cost), case.currency)
    if balance.extra_cost < 0:
        return _("Counting the materials sold, that saves {money} against no recycling.", money=money)
    return _("Counting the materials sold, that costs {money} more than no recycling.", money=money)


def beside_no_recycling(case: Case, plan: Plan) -> pd.DataFrame:
    """The plan and no recycling on one basis."""
    balance = plan.balance

    def money(*amounts: float) -> list[str]:
        return [NET.words(amount, case.currency) if amount else "–" for amount in amounts]

    rows = [
        (_("Collected"), percent(0), percent(balance.collected_share)),
        (_("Collecting, trucking and recycling"), *money(0, balance.network_cost)),
        (_("Getting rid of what is not collected"), *money(balance.no_recycling_cost, balance.landfill_cost)),
        (str(TERMS["revenue"].label), *money(0, -balance.revenue)),
        (_("All together"), *money(balance.no_recycling_cost, balance.net_cost)),
    ]
    if balance.net_emissions_t is not None:
        rows.append((str(NET_CARBON), "–", EMITTED.words(balance.net_emissions_t, "t CO₂e")))
    return pd.DataFrame(rows, columns=[" ", str(NO_RECYCLING), _("This plan")])


def gross_note(case: Case, plan: Plan) -> str:
    """For a case with a published plan, whose paper adds up the costs in another way."""
    if not notes_of(case).published:
        return ""
    return _(
        "Counted as in the paper, this plan's gross total is {money}. That adds the removal of modules and the carbon "
        "charge, and leaves out sales, so it cannot rank plans that recycle different amounts.",
        money=Amount(plan.gross_cost, case.currency),
    )
