"""Choosing between a safer plan and a cheaper one."""

import streamlit as st

from model.case.presets import hold
from model.language.i18n import _
from model.report.maps.contents import sites_map
from model.report.plan.counts import free_landfills
from model.report.plan.sentences import sites_by_place
from model.report.studies import robust_report
from model.studies.robustness import Robustness
from ui.session.studies import Watch
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map
from ui.widgets.mirror import show_choice
from ui.widgets.screen import grown
from ui.widgets.text import bullets, note, say

_CHOICE = "chosen bet"
_HEIGHT = 330


def show_bets(watch: Watch[Robustness], study: Robustness) -> None:
    visitor, bets = visit(), study.candidates
    case, at = visitor.case, st.session_state.get(_CHOICE, {}).get(watch.key, 0)
    at = at if at < len(bets) else 0
    chosen, chart_key = bets[at], f"bets {at}"

    def choose(position: int) -> None:
        st.session_state[_CHOICE] = {watch.key: position}

    def clicked() -> None:
        for point in st.session_state[chart_key]["selection"]["points"]:
            choose(point["point_index"])

    with st.container(horizontal=True, vertical_alignment="center"):
        offered = sorted({at, *map(bets.index, robust_report.choices(study))})
        labels = {position: robust_report.bet_label(case, study, bets[position]) for position in offered}
        show_choice("bet", labels, at, choose, label=_("Plan"), label_visibility="collapsed", width=620)
        st.button(_("Keep this plan's sites"), on_click=visitor.change, args=(hold(case, chosen.sites),))
    left, right = st.columns(2)
    with left:
        chart = robust_report.trade_chart(case, study, chosen, grown(_HEIGHT))
        show_chart(
            chart,
            chart_key,
            _("Each plan's cost against the futures that it can handle"),
            on_select=clicked,
            selection_mode="points",
        )
        note(_("Each point is a plan. Further right is safer, and lower is cheaper. Click one to see it."))
    with right:
        show_map(sites_map(case, watch.scenario, chosen.sites), "bet map", 0.5, height=grown(_HEIGHT))
    say(robust_report.bet_finding(case, chosen))
    if chosen.reasons:
        st.markdown(bullets(_("Why it fails"), chosen.reasons))
    note(sites_by_place(case, set(chosen.sites) - free_landfills(case), 30))
