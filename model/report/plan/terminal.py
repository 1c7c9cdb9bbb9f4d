"""Results for a terminal."""

import pandas as pd

from ...case import Case
from ...formulation.plan import NoPlan, Plan, Result
from ...language.i18n import _, sentences
from ...language.units import Amount
from ...scenario import as_text
from ...tiers import TIER_LABELS
from ..maps.crossings import sea_note
from .provenance import assumptions_note, caveat, currency_warning
from .sentences import COST_LABELS, describe_fix, finding, headlines, proof_note
from .tables import as_words


def result_text(case: Case, result: Result) -> str:
    lines = _plan_lines(case, result) if isinstance(result, Plan) else _no_plan_lines(case, result)
    return "\n".join([str(case.name), *lines])


def _plan_lines(case: Case, plan: Plan) -> list[str]:
    total, *others = headlines(case, plan)
    lines = [finding(case, plan), proof_note(case, plan), "", f"{total.label!s:<20}{total.amount}"]
    lines += [f"  {label!s:<18}{Amount(plan.costs[term], case.currency)}" for term, label in COST_LABELS.items()]
    lines += [f"{headline.label!s:<20}{headline.amount}" for headline in others] + [""]
    for tier, sites in plan.open.items():
        lines.append(
            f"{TIER_LABELS[tier]!s:<20}" + (", ".join(f"{case.names[site]} [{site}]" for site in sites) or "-")
        )
    if assumed := assumptions_note(case):
        assumed = sentences(assumed, _("pvloop check lists them, and says where to put your own."))
    return [*lines, "", *filter(None, [sea_note(case, plan), caveat(case), assumed, currency_warning(case)])]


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
