"""Who pays for one plan: the fee, the zones, and what the figures rest on."""

import streamlit as st

from model import Case, Plan
from model.formulation.accounts import Accounts
from model.language.i18n import _, sentences
from model.report.accounts import basis, charts, tables
from model.report.accounts import sentences as said
from model.report.maps.contents import zone_cost_map
from model.scenario import LEVERS
from ui.session.visit import visit
from ui.widgets.draw import lazy_tabs, show_chart, show_map, show_table
from ui.widgets.levers import show_lever
from ui.widgets.mirror import mirror
from ui.widgets.screen import is_narrow, panel_size, side_by_side
from ui.widgets.text import heading, md, note, say

_HEIGHT = 330
_SLIDER_HEIGHT = 75


def show_who_pays(case: Case, plan: Plan) -> None:
    if (accounts := plan.accounts) is None:
        show_zones(case, plan)
        return
    say(said.retired_module_cost(case, accounts))
    note(sentences(said.scope_note(case, accounts), basis.money_basis(case, accounts)))
    if warning := basis.double_count_warning(case, plan):
        st.warning(md(warning))
    fee, zones, rests_on = lazy_tabs(
        "who pays", [_("The cost of a retired module"), _("Zones"), _("What the figures rest on")]
    )
    with fee if fee.open else zones if zones.open else rests_on:
        if fee.open:
            show_fee(case, plan, accounts)
        elif zones.open:
            show_zones(case, plan)
        else:
            show_basis(case, plan, accounts)


def show_fee(case: Case, plan: Plan, accounts: Accounts) -> None:
    left, right = side_by_side()
    with left:
        heading(_("What makes up the cost of a retired module"))
        chart = charts.waterfall(case, plan, accounts, _HEIGHT + 60 * is_narrow(), is_narrow())
        show_chart(chart, "waterfall", _("What makes up the cost of a retired module"))
        note(sentences(said.removal_finding(case, accounts), said.carbon_charge_note(accounts)))
    with right:
        heading(_("The cost of a retired module, as prices move"))
        with st.container(gap=None):
            _price_slider(accounts)
            chart = charts.price_chart(case, accounts, _HEIGHT - _SLIDER_HEIGHT)
            show_chart(chart, "fee by price", _("The cost of a retired module, as prices move"))
        note(said.break_even_finding(accounts))


def _price_slider(accounts: Accounts) -> None:
    visitor, key = visit(), "material_price_scale"
    top = charts.top_price_scale(accounts)
    bound = mirror(
        f"slider {key} {top}", visitor.scenario.in_year().value(key), lambda s: visitor.change({key: round(s, 6)})
    )
    st.slider(md(LEVERS[key].label), 0.0, top, step=0.01, format="%.2f×", help=md(LEVERS[key].help), **bound)


def show_zones(case: Case, plan: Plan) -> None:
    heading(_("Who gains or loses under one flat fee"))
    say(said.flat_fee_finding(case, plan))
    left, right = st.columns(2, gap="medium")
    with left:
        show_map(zone_cost_map(case, plan), "zone cost map", 0.5)
    with right:
        show_table(tables.zone_costs_table(case, plan).iloc[:, :-1], height=panel_size(0.5)[1])
    note(said.zones_note(case, plan))


def show_basis(case: Case, plan: Plan, accounts: Accounts) -> None:
    say(sentences(said.carbon_finding(accounts), said.saving_finding(case, plan)))
    note(sentences(basis.carbon_basis(case, accounts), basis.blanks_note(accounts)))
    with st.container(horizontal=True):
        for key in ("module_kg", "treatment_emissions", "removal_cost", "removal_basis"):
            show_lever(key, "accounts", width=215)
    weights, figures = st.tabs([_("The assumptions that matter most"), _("The cost as a table")])
    with weights:
        show_table(tables.sensitivity_table(case, plan, accounts))
        note(basis.SITES_HELD)
    with figures:
        show_table(tables.fee_table(case, plan, accounts))
