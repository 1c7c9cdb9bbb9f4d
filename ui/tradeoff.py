"""The two parts of the Trade-off page."""

import streamlit as st

from model import NoPlan, Plan
from model.case.presets import cap_between, single_aims
from model.language.i18n import _, sentences
from model.report.maps.contents import change_map
from model.report.plan.comparison import comparison_finding, figures_table, open_sites_table
from model.report.plan.sentences import site_changes
from model.report.studies import frontier_report
from model.scenario import LEVERS
from model.studies.frontier import FrontierResult
from ui.session.live import ask
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.mirror import show_choice
from ui.widgets.screen import panel_size
from ui.widgets.text import heading, md, note, say

_CHOICE = "chosen price"  # a price, because the plans' numbers shift while more are found


def show_frontier(frontier: FrontierResult, current: Plan) -> None:
    visitor, segments = visit(), frontier.segments
    case, price = visitor.case, visitor.scenario.carbon_price
    chosen = frontier.position_at(st.session_state.get(_CHOICE, {}).get(visitor.scenario, price))
    plan, height = segments[chosen].plan, panel_size(0.5)[1] - 60
    chart_key = f"frontier {len(segments)} {chosen}"

    def choose(at: int) -> None:
        st.session_state[_CHOICE] = {visitor.scenario: segments[at].middle}

    def clicked() -> None:
        for point in st.session_state[chart_key]["selection"]["points"]:
            choose(point["point_index"])

    with st.container(horizontal=True, vertical_alignment="center"):
        labels = {at: frontier_report.segment_label(at, segment) for at, segment in enumerate(segments)}
        show_choice("segment", labels, chosen, choose, label=_("Plan"), label_visibility="collapsed", width=330)
        changes = {"carbon_price": segments[chosen].middle, "objective": "cost"}
        is_current = chosen == frontier.position_at(price) and plan.sites == current.sites
        st.button(_("Make it the current scenario"), on_click=visitor.change, args=(changes,), disabled=is_current)
    if is_current:
        say(_("This is the current plan. Click another point to see which sites change."))
    else:
        say(sentences(frontier_report.segment_finding(case, plan, current), site_changes(case, plan, current)))
    left, right = st.columns(2)
    with left:
        chart = frontier_report.frontier_chart(case, frontier, price, chosen, height)
        show_chart(chart, chart_key, _("Cost against emissions"), on_select=clicked, selection_mode="points")
        note(frontier_report.frontier_caveat(frontier))
    with right:
        show_map(change_map(case, plan, current), "frontier map", 0.5, height=height)
    if len(segments) > 1:
        heading(_("The cost of cutting one more tonne of CO₂e"))
        chart = frontier_report.abatement_chart(case, frontier, price, 340)
        show_chart(chart, "abatement", _("The cost of cutting one more tonne of CO₂e"))
    show_table(frontier_report.frontier_table(case, frontier))
    with st.expander(_("The map's sites as a table")):
        show_table(open_sites_table(case, {_("Now"): current, labels[chosen]: plan}))


def show_objectives() -> None:
    visitor = visit()
    aims = {str(label): changes for label, changes in single_aims().items()}
    answers = {
        label: ask(visitor.scenario.changed(changes), f"aim {at}") for at, (label, changes) in enumerate(aims.items())
    }
    (cheap_label, cheap), (clean_label, clean) = ((label, answer.plan) for label, answer in answers.items())
    if cheap and clean:
        say(comparison_finding(visitor.case, clean_label, clean, cheap_label, cheap))
    cap = visitor.scenario.emission_cap
    if cap is None and cheap and clean and not any(answer.is_checking for answer in answers.values()):
        cap = cap_between(cheap.emissions_t, clean.emissions_t)
    lever = LEVERS["emission_cap"]
    title = md(lever.title(visitor.case.currency))
    cap = st.number_input(title, float(lever.least), lever.most, cap, float(lever.step), format="%g", width=220)
    if cap is not None:
        label = _("Least cost under the cap")
        aims[label] = aims[cheap_label] | {"emission_cap": cap}
        answers[label] = ask(visitor.scenario.changed(aims[label]), "capped aim")
        if isinstance(result := answers[label].result, NoPlan):
            st.warning(md(sentences(*result.reasons)))
    show_table(figures_table(visitor.case, answers))
    note(_("The carbon charge is left out here, so that each plan aims at cost alone or at emissions alone."))
    with st.container(horizontal=True):
        for label, changes in aims.items():
            st.button(md(_("Use: {name}", name=label)), on_click=visitor.change, args=(changes,))
