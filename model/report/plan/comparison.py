"""Several plans side by side."""

from collections.abc import Mapping

import pandas as pd

from ...case import Case
from ...formulation.plan import NoPlan, Plan
from ...language.i18n import _, sentences
from ...language.units import Amount, emissions, percent
from ...scenario import LEVERS, Scenario
from ...service.planner import Answer
from ...service.workspace import SavedScenario
from ..accounts.basis import money_basis
from ..accounts.sentences import NO_MATERIALS, money
from ..figures import Figure, axis, literal, new_figure, sided_axis
from ..sides import EMITTED, EXTRA, MODULE, OWNERS, PUBLIC
from ..style import CARBON, GAIN
from .balance import GROSS_COST, apart_rows, costs_and_gains
from .counts import Counts, free_landfills, in_use
from .sentences import (
    compared,
    compared_in_full,
    difference,
    kind_of,
    lever_value,
    settings_in_words,
    site_changes,
    site_label,
    status_label,
    unproven_caveat,
)

_NONE = "–"


def _side_by_side(corner: str, columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    table = pd.DataFrame(columns).fillna(_NONE)
    while corner in columns:  # a scenario may be called anything
        corner += " "
    return table.rename_axis(corner).reset_index()


def figures_table(
    case: Case, answers: Mapping[str, Answer], scenarios: Mapping[str, Scenario] | None = None, with_gross: bool = False
) -> pd.DataFrame:
    """With `scenarios`, the levers that differ come first. The gross total is for beside the paper."""
    scenarios = scenarios or {}
    keys = [*LEVERS, *sorted({point for scenario in scenarios.values() for point in scenario.points})]
    differing = [key for key in keys if len({scenario.value(key) for scenario in scenarios.values()}) > 1]
    columns = {}
    for name, answer in answers.items():
        result = answer.result
        cells = {LEVERS[k].title(case.currency): lever_value(case, k, scenarios[name].value(k)) for k in differing}
        if isinstance(result, Plan):
            cells |= _figures(case, result, with_payers=bool(scenarios))
            cells |= {str(GROSS_COST): str(Amount(result.gross_cost, case.currency))} if with_gross else {}
        cells[_("Proof")] = status_label(result) if result and not answer.is_checking else _("Being checked")
        columns[name] = cells
    return _side_by_side(_("Result"), columns)


def _figures(case: Case, plan: Plan, with_payers: bool) -> dict[str, str]:
    balance, accounts = plan.balance, plan.accounts
    cells: dict[object, object] = {EXTRA.title: EXTRA.words(balance.extra_cost, case.currency)}
    if accounts:
        cells[EMITTED.title] = EMITTED.words(accounts.net_emissions_t, "t CO₂e")
    cells[_("Collected")] = percent(balance.collected_share)
    cells.update(Counts.of(case, plan).labelled(case).items())
    cells[_("Haulage emissions")] = emissions(plan.emissions_t)
    if with_payers:
        cells[PUBLIC.title] = PUBLIC.words(balance.public_cost, case.currency)
        cells[OWNERS.title] = OWNERS.words(balance.private_cost, case.currency)
    if accounts and accounts.fee_per_module is not None:
        cells[MODULE.title] = MODULE.words(money(case, accounts.fee_per_module).value, case.currency)
    return {str(label): str(cell) for label, cell in cells.items()}


def parts_table(case: Case, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """What each plan's saving or extra cost is made of, and then the figures that are no part of it."""
    columns = {}
    for name, plan in plans.items():
        costs, gains = costs_and_gains(plan)
        columns[name] = {
            str(row.label): EXTRA.words(sign * row.money, case.currency)
            for sign, rows in ((1, costs), (-1, gains))
            for row in rows
        } | {
            _("{item}, not counted above", item=row.label): str(Amount(row.money, case.currency))
            for row in apart_rows(plan)
        }
        columns[name][str(GROSS_COST)] = str(Amount(plan.gross_cost, case.currency))
    return _side_by_side(_("Item"), columns)


def open_sites_table(case: Case, plans: Mapping[str, Plan]) -> pd.DataFrame:
    used = {name: set(in_use(plan)) - free_landfills(case) for name, plan in plans.items()}
    sites = [site for site in (*case.tier_of, *case.recycler_ids) if any(site in own for own in used.values())]
    columns = {
        name: {site_label(case, site): _("in use") if site in own else _NONE for site in sites}
        for name, own in used.items()
    }
    return _side_by_side(_("Site"), columns)


def comparison_finding(case: Case, name: str, plan: Plan, base_name: str, base: Plan) -> str:
    return _(
        "Compared with “{base}”, “{name}” {comparison}.",
        base=base_name,
        name=name,
        comparison=compared(case, plan, base),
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
        return _("Compared with “{base}”, “{name}” {comparison}.", base=base_name, name=name, comparison=comparison)
    costs = {name: plan.balance.extra_cost for name, plan in plans.items()}
    net = {name: accounts.net_emissions_t for name, plan in plans.items() if (accounts := plan.accounts)}
    carbon = net or {name: plan.emissions_t for name, plan in plans.items()}
    cheapest, cleanest = min(costs, key=costs.__getitem__), min(carbon, key=carbon.__getitem__)
    facts = {"name": cleanest, "mass": emissions(abs(carbon[cleanest]))}
    return sentences(
        _(
            "“{name}” is the cheapest: against no recycling, it {money}.",
            name=cheapest,
            money=EXTRA.words(costs[cheapest], case.currency),
        )
        if costs[cheapest]
        else _("“{name}” is the cheapest, and costs the same as no recycling.", name=cheapest),
        _("“{name}” emits least in haulage, {mass}.", **facts)
        if not net
        else _("“{name}” saves the most carbon, {mass}.", **facts)
        if net[cleanest] < 0
        else _("“{name}” adds the least carbon, {mass}.", **facts),
    )


def accounts_caveat(case: Case, plans: Mapping[str, Plan]) -> str:
    """For under the table: what its net carbon and fees rest on."""
    found = [accounts for plan in plans.values() if (accounts := plan.accounts)]
    if not found:
        return str(NO_MATERIALS) if plans else ""
    return sentences(
        money_basis(case, min(found, key=lambda accounts: accounts.shortfall)),
        _(
            "Net carbon is what trucks and plants emit, less the emissions that the recovered materials are "
            "estimated to avoid."
        ),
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
        _("Compared with a free choice of sites, your plan {comparison}.", comparison=compared(case, plan, free)),
        _tipped_note(plan, free),
        unproven_caveat(plan, free),
    )


def _tipped_note(forced: Plan, free: Plan) -> str:
    """Why the solver passed over a plan with a lower net cost."""
    is_tipped = difference(forced.balance.extra_cost, free.balance.extra_cost) < 0 < forced.total - free.total
    return (
        _("Once the carbon charge and any policy are counted, it is the more expensive of the two.")
        if is_tipped
        else ""
    )


def costs_chart(case: Case, plans: Mapping[str, Plan], height: int) -> Figure:
    """The cheapest first, and green where recycling pays."""
    costs = dict(sorted(((name, plan.balance.extra_cost) for name, plan in plans.items()), key=lambda item: item[1]))
    size, cost_axis = sided_axis(EXTRA, list(costs.values()), case.currency)
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(range(len(costs))),
        "x": [cost / size for cost in costs.values()],
        "marker": {"color": [GAIN if cost < 0 else CARBON for cost in costs.values()]},
        "text": [EXTRA.words(cost) for cost in costs.values()],
        "textangle": 0,
        "hoverinfo": "text",
    }
    ticks = {"tickvals": list(range(len(costs))), "ticktext": [literal(name[:24]) for name in costs]}
    return new_figure([bars], height, xaxis=cost_axis, yaxis=axis(autorange="reversed", showgrid=False, **ticks))
