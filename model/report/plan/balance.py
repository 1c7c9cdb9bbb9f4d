"""The one balance, in rows and in words. Every page, the terminal and the files show these."""

from dataclasses import dataclass

import pandas as pd

from ...case import Case
from ...formulation.balance import Balance
from ...formulation.plan import Plan
from ...formulation.terms import TERMS, billed_terms
from ...language.i18n import Text, _
from ...language.units import Amount, emissions, percent
from ..style import ACCENT, GREY

EXTRA_COST = Text("Net cost against no recycling")
NET_COST = Text("Net cost")
NO_RECYCLING = Text("No recycling")
PUBLIC_COST = Text("Public cost")
PRIVATE_COST = Text("Cost to owners and recyclers")
GROSS_COST = Text("Total cost, gross")
NET_CARBON = Text("Net carbon")
BALANCE_NOTE = Text(
    "Net cost is the network, plus landfilling what is not collected, less material sales. It is set against "
    "landfilling everything, so below zero recycling pays. Taking modules down is paid either way, and stands apart."
)
GROSS_NOTE = Text(
    "The paper's total: the network, taking modules down and the carbon charge. It leaves out sales and uncollected "
    "scrap, so it cannot rank plans that recycle different amounts."
)


@dataclass(frozen=True)
class Row:
    label: Text
    money: float
    colour: str = ACCENT


def _term(name: str, money: float) -> Row:
    return Row(TERMS[name].label, money + 0, TERMS[name].colour)


def net_rows(plan: Plan, in_full: bool = False) -> list[Row]:
    """From the network's costs to the net cost, and what that is set against."""
    balance = plan.balance
    others = [_term("landfill", balance.landfill_cost), _term("revenue", -balance.revenue)]
    return [
        *(_term(name, plan.costs[name]) for name in billed_terms(plan.costs)),
        *(row for row in others if row.money or in_full),
        Row(NET_COST, balance.net_cost),
        Row(NO_RECYCLING, balance.no_recycling_cost, GREY),
    ]


def apart_rows(plan: Plan) -> list[Row]:
    """The terms of the gross total that are no part of the net cost."""
    apart = [name for name in plan.costs if TERMS[name].scope == "paper" and not TERMS[name].is_billed]
    return [_term(name, plan.costs[name]) for name in apart]


def balance_rows(plan: Plan, in_full: bool = False) -> list[Row]:
    """`in_full` keeps the rows that are zero, for beside other plans."""
    balance = plan.balance
    paid = [_term("subsidy", balance.subsidy), _term("credit", balance.credit), _term("tax", -balance.tax)]
    if paid := [row for row in paid if row.money or in_full]:
        paid += [Row(PUBLIC_COST, balance.public_cost), Row(PRIVATE_COST, balance.private_cost)]
    return [
        *net_rows(plan, in_full),
        Row(EXTRA_COST, balance.extra_cost),
        *paid,
        *apart_rows(plan),
        Row(GROSS_COST, plan.gross_cost),
    ]


def verdict(case: Case, balance: Balance) -> str:
    money = Amount(abs(balance.extra_cost), case.currency)
    if balance.extra_cost < 0:
        return _("After sales, that costs {money} less than no recycling.", money=money)
    return _("After sales, that costs {money} more than no recycling.", money=money)


def beside_no_recycling(case: Case, plan: Plan) -> pd.DataFrame:
    """The plan and no recycling on one basis."""
    balance = plan.balance

    def money(*amounts: float) -> list[str]:
        return [str(Amount(amount, case.currency)) for amount in amounts]

    rows = [
        (_("Collected"), percent(0), percent(balance.collected_share)),
        (_("Network cost"), *money(0, balance.network_cost)),
        (_("Landfilling what is not collected"), *money(balance.no_recycling_cost, balance.landfill_cost)),
        (str(TERMS["revenue"].label), *money(0, -balance.revenue)),
        (str(NET_COST), *money(balance.no_recycling_cost, balance.net_cost)),
    ]
    if (accounts := plan.accounts) and accounts.fee_per_module is not None:
        rows.append((str(NET_CARBON), str(emissions(0)), str(emissions(accounts.net_emissions_t))))
        rows.append((_("Cost of a retired module"), "–", *money(accounts.fee_per_module)))
    return pd.DataFrame(rows, columns=[" ", str(NO_RECYCLING), _("This plan")])
