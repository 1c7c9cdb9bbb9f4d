"""The parts of the Who pays page."""

from itertools import count
from time import monotonic, sleep

import streamlit as st

from model import Case, InputError, Plan, Scenario
from model.files.editing.edits import with_usual_materials
from model.formulation.accounts import Accounts
from model.formulation.plan import Result
from model.language.i18n import Text, _, sentences
from model.report.accounts import basis, charts, tables
from model.report.accounts import sentences as said
from model.report.maps.contents import zone_cost_map
from model.scenario import LEVERS
from model.studies.baseline import BASELINE_SECONDS, Solver, disposal_baseline
from ui.session.live import ask, planner
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.levers import show_lever
from ui.widgets.mirror import mirror
from ui.widgets.screen import is_narrow, panel_size
from ui.widgets.text import heading, md, note, say

_HEIGHT = 330
_SLIDER_HEIGHT = 75


def offer_materials(label: str) -> None:
    visitor = visit()

    def add() -> None:
        try:
            case = with_usual_materials(visitor.case)
        except InputError as error:
            visitor.notices += error.problems
            return
        if case == visitor.case:
            visitor.notices.append(Text("No bundled price fits this case. Type your own on the Data page."))
        else:
            visitor.edit_case(case, Text("The bundled materials are in use."))

    st.button(label, key="add materials", type="primary", on_click=add)
    note(
        _("Its prices are estimates made for Shandong. You can edit them, or undo this, on the Data page.")
        if visitor.case.exchange_rate
        else _("Its prices are in CNY and this case has no exchange_rate, so they are left for you to fill in.")
    )


def show_fee(case: Case, plan: Plan, accounts: Accounts) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        heading(_("From the costs to the fee"))
        chart = charts.waterfall(case, plan, accounts, _HEIGHT + 60 * is_narrow(), is_narrow())
        show_chart(chart, "waterfall", _("From the costs to the fee"))
        note(said.CARBON_CHARGE_APART)
    with right:
        heading(_("The fee a module, as prices move"))
        with st.container(gap=None):
            _price_slider(accounts)
            chart = charts.price_chart(case, accounts, _HEIGHT - _SLIDER_HEIGHT)
            show_chart(chart, "fee by price", _("The fee a module, as prices move"))
        note(said.break_even_finding(accounts))


def _price_slider(accounts: Accounts) -> None:
    visitor, key = visit(), "material_price_scale"
    top = charts.top_price_scale(accounts)
    bound = mirror(f"slider {key} {top}", getattr(visitor.scenario, key), lambda s: visitor.change({key: round(s, 6)}))
    st.slider(md(LEVERS[key].label), 0.0, top, step=0.01, format="%.2f×", help=md(LEVERS[key].help), **bound)


def show_saving(case: Case, plan: Plan) -> None:
    heading(_("What each tonne of CO₂e saved costs"))
    topics = (f"baseline {at}" for at in count())  # a second question, with a limit raised, must not drop the first
    baseline = disposal_baseline(case, plan.scenario, lambda _case, asked: ask(asked, next(topics)).result)
    if saving := said.saving_finding(case, plan, baseline):
        say(saving)
    note(said.baseline_finding(case, baseline))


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
    heading(_("What the figures rest on"))
    say(said.carbon_finding(accounts))
    note(sentences(basis.carbon_basis(case, accounts), basis.blanks_note(accounts)))
    with st.container(horizontal=True):
        for key in ("module_kg", "treatment_emissions", "removal_cost", "removal_basis"):
            show_lever(key, "accounts", width=215)
    weights, figures = st.tabs([_("The assumptions that matter most"), _("The fee as a table")])
    with weights:
        show_table(tables.sensitivity_table(case, plan, accounts))
        note(basis.SITES_HELD)
    with figures:
        show_table(tables.fee_table(case, plan, accounts))


def waiting_solver() -> Solver:
    """For a download, which is made outside the page's run and cannot be drawn again when a better plan is in."""
    shared, visitor = planner(), visit().id

    def solve(case: Case, scenario: Scenario) -> Result | None:
        deadline = monotonic() + BASELINE_SECONDS
        while (answer := shared.ask(case, scenario, visitor, "download")).is_checking and monotonic() < deadline:
            sleep(0.05)
        return answer.result

    return solve
