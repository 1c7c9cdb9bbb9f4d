"""Several plans side by side."""

from collections.abc import Mapping

import pandas as pd

from ...case import Case
from ...formulation.plan import NoPlan, Plan
from ...formulation.terms import TERMS, term_labels
from ...language.i18n import Listed, _, sentences
from ...language.units import Amount, emissions, percent, tonnes
from ...scenario import LEVERS, Scenario
from ...service.planner import Answer
from ...tiers import TIER_LABELS
from ..accounts.basis import money_basis
from ..accounts.sentences import NO_MATERIALS, money
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from .sentences import (
    compared,
    compared_in_full,
    difference,
    headlines,
    lever_value,
    site_changes,
    site_label,
    status_label,
    unproven_caveat,
)

_SITING_TERMS = ("fixed", "transport", "carbon")
_NONE = "–"


def _side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    table = pd.DataFrame(columns).fillna(_NONE)
    while corner in columns:  # a scenario may be called anything
        corner += " "
    return table.rename_axis(corner).reset_index()


def figures_table(
    case: Case, answers: Mapping[str, Answer], scenarios: Mapping[str, Scenario] | None = None
) -> pd.DataFrame:
    """With `scenarios`, the levers that differ come first and the five costs last."""
    scenarios = scenarios or {}
    differing = [key for key in LEVERS if len({getattr(scenario, key) for scenario in scenarios.values()}) > 1]
    columns = {}
    for name, answer in answers.items():
        result = answer.result
        cells = {LEVERS[k].title(case.currency): lever_value(case, k, getattr(scenarios[name], k)) for k in differing}
        cells[_("Proof")] = status_label(result) if result and not answer.is_checking else _("Being checked")
        if isinstance(result, Plan):
            cells |= {str(figure.label): str(figure.amount) for figure in headlines(case, result)}
            if (accounts := result.accounts) and result.ledger.collected_t:
                cells[_("Fee a module")] = str(money(case, accounts.fee_per_module or 0))
                cells[_("Fee a module, with removal")] = str(money(case, accounts.fee_with_removal_per_module or 0))
            terms = term_labels().items() if scenarios else ()
            cells |= {str(label): str(Amount(result.costs[term], case.currency)) for term, label in terms}
        columns[name] = cells
    return _side_by_side(_("Result"), columns)


def open_sites_table(case: Case, plans: Mapping[str, Plan]) -> pd.DataFrame:
    sites = [site for site in case.tier_of if any(site in plan.sites for plan in plans.values())]
    columns = {
        name: {site_label(case, site): _("open") if site in plan.sites else _NONE for site in sites}
        for name, plan in plans.items()
    }
    return _side_by_side(_("Site"), columns)


def comparison_finding(case: Case, name: str, plan: Plan, base_name: str, base: Plan) -> str:
    return _(
        "Against “{base}”, “{name}” {comparison}.", base=base_name, name=name, comparison=compared(case, plan, base)
    )


def plans_among(answers: Mapping[str, Answer]) -> dict[str, Plan]:
    return {name: answer.plan for name, answer in answers.items() if answer.plan}


def reasons_among(answers: Mapping[str, Answer]) -> list[str]:
    return [
        sentences(_("“{name}” has no plan.", name=name), *answer.result.reasons)
        for name, answer in answers.items()
        if isinstance(answer.result, NoPlan)
    ]


def carbon_price_caveat(case: Case, plans: Mapping[str, Plan]) -> str:
    if len({plan.scenario.carbon_price for plan in plans.values()}) < 2:
        return ""
    costs = Listed(f"“{name}” {Amount(plan.cost_without_carbon, case.currency)}" for name, plan in plans.items())
    return _(
        "Their carbon prices differ, which moves the totals by itself. Without the carbon charge: {costs}.", costs=costs
    )


def overall_finding(case: Case, plans: Mapping[str, Plan]) -> str:
    """Uncollected scrap has no price, so only the plans that collect the most are ranked."""
    if len(plans) < 2:
        return _("Move a lever or keep a scenario, and see the plans side by side.")
    if len(plans) == 2:
        return _pair_finding(case, plans)
    most = max(plan.ledger.collected_t for plan in plans.values())
    ranked = {name: plan for name, plan in plans.items() if not difference(plan.ledger.collected_t, most)}
    others = Listed(f"“{name}”" for name in plans if name not in ranked)
    return sentences(
        _ranking(case, ranked)
        if len(ranked) > 1
        else _("“{name}” collects the most, {mass}.", name=next(iter(ranked)), mass=tonnes(most)),
        others.items and _("Not ranked, because less is collected: {names}.", names=others),
    )


def _pair_finding(case: Case, plans: Mapping[str, Plan]) -> str:
    (base_name, base), (name, plan) = plans.items()
    comparison = compared_in_full(case, plan, base)
    more = difference(plan.ledger.collected_t, base.ledger.collected_t)
    return sentences(
        _("Against “{base}”, “{name}” {comparison}.", base=base_name, name=name, comparison=comparison),
        more > 0 and _("It collects {mass} more, so the totals are not like for like.", mass=tonnes(more)),
        more < 0 and _("It collects {mass} less, so the totals are not like for like.", mass=tonnes(-more)),
    )


def _ranking(case: Case, plans: Mapping[str, Plan]) -> str:
    cheapest = min(plans, key=lambda name: plans[name].total)
    net = {name: accounts.net_emissions_t for name, plan in plans.items() if (accounts := plan.accounts)}
    carbon = net or {name: plan.emissions_t for name, plan in plans.items()}
    cleanest = min(carbon, key=carbon.__getitem__)
    facts = {"name": cleanest, "mass": emissions(carbon[cleanest])}
    return sentences(
        _("“{name}” costs least, at {money}.", name=cheapest, money=Amount(plans[cheapest].total, case.currency)),
        _("“{name}” has the lowest net carbon, {mass}.", **facts)
        if net
        else _("“{name}” emits least in haulage, {mass}.", **facts),
    )


def accounts_caveat(case: Case, plans: Mapping[str, Plan]) -> str:
    """For under the table: what its net carbon and fees rest on."""
    found = [accounts for plan in plans.values() if (accounts := plan.accounts)]
    if not found:
        return str(NO_MATERIALS) if plans else ""
    return sentences(
        _("A fee below zero is a surplus."),
        money_basis(case, min(found, key=lambda accounts: accounts.shortfall)),
        _("Net carbon is haulage and treatment, less the emissions that recovered materials are estimated to avoid."),
    )


def forced_site_finding(case: Case, site: str, is_open: bool, forced: Plan, free: Plan) -> str:
    """What forcing one site costs."""
    facts = {
        "site": case.names[site],
        "tier": TIER_LABELS[case.tier_of[site]],
        "comparison": compared(case, forced, free),
    }
    return sentences(
        _("With {site} ({tier}) open, the best plan {comparison}.", **facts)
        if is_open
        else _("Without {site} ({tier}), the best plan {comparison}.", **facts),
        site_changes(case, forced, free),
        unproven_caveat(forced, free),
    )


def forced_sites_finding(case: Case, plan: Plan, free: Plan) -> str:
    share = percent(max(0, plan.total - free.total) / (free.siting_cost or 1), 2)
    return sentences(
        _("Against a free choice of sites, your plan {comparison}.", comparison=compared(case, plan, free)),
        plan.total > free.total * (1 + 1e-9) and _("The extra cost is {share} of what siting can change.", share=share),
        unproven_caveat(plan, free),
    )


def costs_chart(case: Case, plans: Mapping[str, Plan], height: int) -> Figure:
    """The terms that siting moves. The table beside it has all five."""
    largest = max(sum(plan.costs[term] for term in _SITING_TERMS) for plan in plans.values())
    size, cost_axis = scaled_axis(_("Costs set by the siting"), case.currency, largest)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": str(TERMS[term].label),
            "y": list(range(len(plans))),
            "x": [plan.costs[term] / size for plan in plans.values()],
            "marker": {"color": TERMS[term].colour},
            "text": [str(Amount(plan.costs[term] / size)) for plan in plans.values()],
            "textposition": "inside",
            "textangle": 0,
            "hoverinfo": "text+name",
        }
        for term in _SITING_TERMS
    ]
    ticks = {"tickvals": list(range(len(plans))), "ticktext": [literal(name[:24]) for name in plans]}
    y_axis = axis(autorange="reversed", showgrid=False, **ticks)
    return new_figure(
        traces, height, barmode="stack", xaxis=cost_axis, yaxis=y_axis, uniformtext={"minsize": 11, "mode": "hide"}
    )
