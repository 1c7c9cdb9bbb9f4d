"""The accounts as rows. The page, the terminal, the brief and the workbook all show these."""

from dataclasses import dataclass

import pandas as pd

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.plan import Plan
from ...formulation.terms import TERMS, billed_terms
from ...language.i18n import Text, _
from ...language.units import Amount, emissions, percent, titled
from ...studies.sweeps import SWING
from ..plan.balance import NET_CARBON
from ..plan.sentences import Headline
from .basis import carbon_sensitivities, fee_sensitivities, life_rows
from .sentences import money


@dataclass(frozen=True)
class Step:
    """On the way from the costs to the fee."""

    label: Text
    money: float
    kind: str  # a cost term, "revenue", or "sum" for all the steps so far


def fee_steps(plan: Plan, accounts: Accounts) -> list[Step]:
    full = accounts.shortfall + accounts.removal_cost
    return [
        *(Step(TERMS[term].label, plan.costs[term], term) for term in billed_terms(plan.costs)),
        Step(Text("Network cost"), accounts.network_cost, "sum"),
        Step(TERMS["revenue"].label, -accounts.revenue, "revenue"),
        Step(
            Text("Surplus after sales") if accounts.shortfall < 0 else Text("Cost after sales"),
            accounts.shortfall,
            "sum",
        ),
        Step(TERMS["removal"].label, accounts.removal_cost, "removal"),
        Step(Text("Surplus after removal") if full < 0 else Text("Cost with removal"), full, "sum"),
    ]


def fee_table(case: Case, plan: Plan, accounts: Accounts) -> pd.DataFrame:
    steps = fee_steps(plan, accounts)
    columns = {
        _("The year"): [step.money for step in steps],
        _("A tonne"): [accounts.per_tonne(step.money) for step in steps],
        _("A module"): [accounts.per_module(step.money) for step in steps],
        _("A watt"): [accounts.per_watt(step.money) for step in steps],
    }
    figures = {titled(title, case.currency): pd.Series(values, dtype=float) for title, values in columns.items()}
    return pd.DataFrame({_("Item"): [str(step.label) for step in steps], **figures})


def carbon_rows(accounts: Accounts) -> dict[str, tuple[Text, float]]:
    return {
        "haulage": (Text("Emitted by trucks"), accounts.haulage_emissions_t),
        "treatment": (Text("Emitted by plants"), accounts.treatment_emissions_t),
        "avoided": (Text("Avoided by recycling"), -accounts.avoided_emissions_t),
        "net": (NET_CARBON, accounts.net_emissions_t),
    }


def other_figures(case: Case, plan: Plan, accounts: Accounts) -> list[Headline]:
    """The figures of the sentences, as numbers with their units. Those that the plan does not have are left out."""
    rows: list[tuple[Text, float | None, str]] = [(*row, "t CO₂e") for row in carbon_rows(accounts).values()]
    rows += [
        (Text("Break-even prices"), accounts.break_even_price_scale, "×"),
        (Text("Break-even prices, with removal"), accounts.break_even_price_scale_with_removal, "×"),
        (Text("Cost of a tonne of CO₂e saved"), plan.balance.cost_per_t_co2, case.currency),
    ]
    return [Headline("", label, Amount(value, unit)) for label, value, unit in rows if value is not None]


def zone_costs_table(case: Case, plan: Plan) -> pd.DataFrame:
    """The dearest first. A zone with nothing collected has no cost."""
    ledger = plan.ledger
    zones = sorted((zone for zone in ledger.zones if zone.tonnes), key=lambda zone: -zone.cost / zone.tonnes)
    figures = {
        titled(_("Cost a tonne"), case.currency): [zone.cost_per_t for zone in zones],
        titled(_("Gain from a flat fee"), case.currency): [ledger.gain_from_flat_fee(zone) for zone in zones],
        _("Collected (t)"): [zone.tonnes for zone in zones],
        titled(_("Cost"), case.currency): [zone.cost for zone in zones],
    }
    columns = {title: pd.Series(values, dtype=float) for title, values in figures.items()}
    return pd.DataFrame({_("Zone"): [str(case.names[zone.id]) for zone in zones], **columns})


def sensitivity_table(case: Case, plan: Plan, accounts: Accounts) -> pd.DataFrame:
    rows = [
        (str(one.label), one.value, one.source, _("± {money} a retired module", money=money(case, one.effect)))
        for one in fee_sensitivities(case, plan, accounts)
    ] + [
        (str(one.label), one.value, one.source, _("Net carbon ± {mass}", mass=emissions(one.effect)))
        for one in carbon_sensitivities(case, accounts)
    ]
    headings = [_("Input"), _("Value"), _("Source"), _("If it is wrong by {swing}", swing=percent(SWING))]
    return pd.DataFrame(life_rows(case, plan.scenario) + rows, columns=headings)
