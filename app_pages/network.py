import streamlit as st

from model.i18n import _
from model.report.maps import plan_map
from model.report.plan_charts import breakdown
from model.report.sentences import finding
from ui.draw import show_chart, show_map
from ui.live import ask, show_no_plan, show_status
from ui.plan_parts import show_details, show_headlines, show_sources_line
from ui.screen import panel_size
from ui.text import lead
from ui.visit import visit

MAP_SHARE = 0.56

case = visit().case
answer = ask()
default = ask(case.default_scenario, "default")

if (plan := answer.plan) is None:
    show_no_plan(answer)
else:
    with st.container(gap="xxsmall"):
        lead(finding(case, plan))
        with st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", horizontal_alignment="distribute"
        ):
            show_status(answer)
            show_sources_line(case)
        show_headlines(case, plan, default.plan)
    left, right = st.columns([MAP_SHARE, 1 - MAP_SHARE])
    with left:
        show_map(plan_map(case, plan), "network map", MAP_SHARE)
    with right:
        show_chart(
            breakdown(case, plan, panel_size(1)[1]), "breakdown", _("Costs by kind, and cost and emissions by leg")
        )
    show_details(case, plan)
