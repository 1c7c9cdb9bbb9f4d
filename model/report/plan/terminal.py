"""Results for a terminal."""

import pandas as pd

from ...case import Case
from ...formulation.plan import NoPlan, Plan, Result
from ...language.i18n import _, sentences
from ...language.units import Amount
from ...scenario import as_text
from ...tiers import TIER_LABELS
from ..accounts import basis
from ..accounts import sentences as said
from ..accounts.tables import fee_table, zone_costs_table
from .balance import balance_rows
from .distances import distance_note, roads_credit
from .provenance import caveat, currency_warning, open_assumptions
from .sentences import carbon_price_note, describe_fix, finding, headlines, proof_note
from .tables import as_words

_MOST_ZONES = 20


def result_text(case: Case, result: Result) -> str:
    lines = _plan_lines(case, result) if isinstance(result, Plan) else _no_plan_lines(case, result)
    return "\n".join([str(case.name), *lines])


def _plan_lines(case: Case, plan: Plan) -> list[str]:
    figures = [one for one in headlines(case, plan) if one.amount.unit != case.currency]
    lines = [finding(case, plan), proof_note(case, plan), ""]
    lines += [f"{row.label!s:<32}{Amount(row.money, case.currency)}" for row in balance_rows(plan)] + [""]
    lines += [f"{headline.label!s:<32}{headline.amount}" for headline in figures] + [""]
    for tier, sites in plan.open.items():
        lines.append(
            f"{TIER_LABELS[tier]!s:<20}" + (", ".join(f"{case.names[site]} [{site}]" for site in sites) or "-")
        )
    assumed = _("pvloop check lists them, and convert --costs replaces them.") if open_assumptions(case) else ""
    notes = [
        carbon_price_note(case, plan.scenario),
        distance_note(case, plan),
        roads_credit(plan.scenario),
        caveat(case),
        assumed,
        currency_warning(case),
    ]
    return [*lines, "", *_accounts_lines(case, plan), "", *filter(None, notes)]


def _accounts_lines(case: Case, plan: Plan) -> list[str]:
    if (accounts := plan.accounts) is None:
        return [sentences(said.NO_MATERIALS, _("pvloop convert CASE OUT --add-materials gives it the bundled one."))]
    carbon = [said.carbon_finding(accounts), said.saving_finding(case, plan)]
    fee = [said.fee_finding(case, accounts), said.break_even_finding(accounts)]
    zones = zone_costs_table(case, plan)
    rests_on = [basis.money_basis(case, accounts), basis.carbon_basis(case, accounts), basis.blanks_note(accounts)]
    paragraphs = [
        carbon,
        [*fee, table_text(fee_table(case, plan, accounts))],
        [said.flat_fee_finding(case, plan), table_text(zones) if len(zones) <= _MOST_ZONES else ""],
        [*rests_on, basis.double_count_warning(case, plan)],
    ]
    return ["\n\n".join("\n".join(filter(None, lines)) for lines in paragraphs if any(lines))]


def _no_plan_lines(case: Case, result: NoPlan) -> list[str]:
    lines = [_("There is no plan.") if result.status == "infeasible" else _("No plan was found."), *result.reasons]
    if result.fixes:
        lines += ["", _("Each of these gives a plan:")]
    for fix in result.fixes:
        options = " ".join(f"--set {key}={as_text(value)}" for key, value in fix.items())
        lines.append(f"  {describe_fix(case, result.scenario, fix)}  ({options})")
    return lines


def table_text(table: pd.DataFrame) -> str:
    with pd.option_context("display.unicode.east_asian_width", True, "display.max_colwidth", None):
        return "\n" + as_words(table).to_string(index=False) if len(table) else ""
