"""Several plans side by side."""

from collections.abc import Mapping

import pandas as pd

from ...case import Case
from ...formulation.plan import NoPlan, Plan
from ...language.i18n import _, sentences
from ...language.units import Amount, emissions
from ...scenario import LEVERS, Scenario
from ...service.planner import Answer
from ...service.workspace import SavedScenario
from ..accounts.basis import money_basis
from ..accounts.sentences import NO_MATERIALS, money
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..style import CARBON, GAIN
from .balance import EXTRA_COST, PRIVATE_COST, PUBLIC_COST, balance_rows
from .sentences import (
    compared,
    compared_in_full,
    difference,
    headlines,
    kind_of,
    lever_value,
    settings_in_words,
    site_changes,
    site_label,
    status_label,
    unproven_caveat,
)

_COMPARED = ("extra", "net", "collected", "public", "haulage", "sites", "total")
_NONE = "–"


def _side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    table = pd.DataFrame(columns).fillna(_NONE)
    while corner in columns:  # a scenario may be called anything
        corner += " "
    return table.rename_axis(corner).reset_index()


def figures_table(
    case: Case, answers: Mapping[str, Answer], scenarios: Mapping[str, Scenario] | None = None
) -> pd.DataFrame:
    """With `scenarios`, the levers that differ come first and the parts of the balance last."""
    scenarios = scenarios or {}
    keys = [*LEVERS, *sorted({point for scenario in scenarios.values() for point in scenario.points})]
    differing = [key for key in keys if len({scenario.value(key) for scenario in scenarios.values()}) > 1]
    telling = {str(row.label) for plan in plans_among(answers).values() for row in balance_rows(plan)}
    telling |= {str(PUBLIC_COST), str(PRIVATE_COST)}
    columns = {}
    for name, answer in answers.items():
        result = answer.result
        cells = {LEVERS[k].title(case.currency): lever_value(case, k, scenarios[name].value(k)) for k in differing}
        cells[_("Proof")] = status_label(result) if result and not answer.is_checking else _("Being checked")
        if isinstance(result, Plan):
            cells |= {
                str(figure.label): str(figure.amount) for figure in headlines(case, result) if figure.key in _COMPARED
            }
            if (accounts := result.accounts) and result.ledger.collected_t:
                cells[_("Cost of a retired module")] = str(money(case, accounts.fee_per_module or 0))
                cells[_("Cost of a retired module, with taking down")] = str(
                    money(case, accounts.fee_with_removal_per_module or 0)
                )
            if scenarios:
                cells |= {
                    str(row.label): str(Amount(row.money, case.currency))
                    for row in balance_rows(result, True)
                    if str(row.label) in telling
                }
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


def origin_note(case: Case, name: str, saved: SavedScenario) -> str:
    """What a saved scenario brings to this case. Blank if it was made on it."""
    if saved.fingerprint == case.fingerprint or (scenario := saved.for_case(case)) is None:
        return ""
    moved = _("; ").join(settings_in_words(case, scenario.differences(case.default_scenario)))
    if saved.fingerprint is None:
        return moved and _(
            "“{name}” was saved by an earlier pvloop, which did not record its case. It opens whole, so check that "
            "these settings are meant for this case: {settings}.",
            name=name,
            settings=moved,
        )
    return sentences(
        _("“{name}” was saved for another version of this case.", name=name)
        if saved.case_name == case.name.plain
        else _("“{name}” was saved for the case “{case}”.", name=name, case=saved.case_name),
        _("Only the levers that were moved apply here: {settings}.", settings=moved)
        if moved
        else _("It changes none of this case's own settings."),
    )


def overall_finding(case: Case, plans: Mapping[str, Plan]) -> str:
    if len(plans) < 2:
        return _("Move a lever or save a scenario, and see the plans side by side.")
    if len(plans) == 2:
        (base_name, base), (name, plan) = plans.items()
        comparison = compared_in_full(case, plan, base)
        return _("Against “{base}”, “{name}” {comparison}.", base=base_name, name=name, comparison=comparison)
    costs = {name: plan.balance.extra_cost for name, plan in plans.items()}
    net = {name: accounts.net_emissions_t for name, plan in plans.items() if (accounts := plan.accounts)}
    carbon = net or {name: plan.emissions_t for name, plan in plans.items()}
    cheapest, cleanest = min(costs, key=costs.__getitem__), min(carbon, key=carbon.__getitem__)
    facts = {"name": cleanest, "mass": emissions(carbon[cleanest])}
    return sentences(
        _(
            "“{name}” costs least: {money} against no recycling.",
            name=cheapest,
            money=Amount(costs[cheapest], case.currency, signed=True),
        ),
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
        _("Where the cost of a retired module is below zero, recycling it earns money."),
        money_basis(case, min(found, key=lambda accounts: accounts.shortfall)),
        _("Net carbon is haulage and treatment, less the emissions that recovered materials are estimated to avoid."),
    )


def forced_site_finding(case: Case, site: str, is_open: bool, forced: Plan, free: Plan) -> str:
    """What forcing one site costs."""
    facts = {
        "site": case.names[site],
        "tier": kind_of(case, site),
        "comparison": compared(case, forced, free),
    }
    return sentences(
        _("With {site} ({tier}) open, the best plan {comparison}.", **facts)
        if is_open
        else _("Without {site} ({tier}), the best plan {comparison}.", **facts),
        _tipped_note(forced, free),
        site_changes(case, forced, free),
        unproven_caveat(forced, free),
    )


def forced_sites_finding(case: Case, plan: Plan, free: Plan) -> str:
    return sentences(
        _("Against a free choice of sites, your plan {comparison}.", comparison=compared(case, plan, free)),
        _tipped_note(plan, free),
        unproven_caveat(plan, free),
    )


def _tipped_note(forced: Plan, free: Plan) -> str:
    """Why the solver passed over a plan with a lower net cost."""
    is_tipped = difference(forced.balance.extra_cost, free.balance.extra_cost) < 0 < forced.total - free.total
    return _("With the carbon charge and any policy, it is the dearer of the two.") if is_tipped else ""


def costs_chart(case: Case, plans: Mapping[str, Plan], height: int) -> Figure:
    """The cheapest first, and green where recycling pays."""
    costs = dict(sorted(((name, plan.balance.extra_cost) for name, plan in plans.items()), key=lambda item: item[1]))
    size, cost_axis = scaled_axis(EXTRA_COST, case.currency, max(map(abs, costs.values())), zeroline=True)
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(costs))),
        "x": [cost / size for cost in costs.values()],
        "marker": {"color": [GAIN if cost < 0 else CARBON for cost in costs.values()]},
        "text": [str(Amount(cost, signed=True)) for cost in costs.values()],
        "textangle": 0,
        "hoverinfo": "text",
    }
    ticks = {"tickvals": list(range(len(costs))), "ticktext": [literal(name[:24]) for name in costs]}
    return new_figure([bars], height, xaxis=cost_axis, yaxis=axis(autorange="reversed", showgrid=False, **ticks))
