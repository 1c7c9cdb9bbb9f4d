import streamlit as st

from model.language.i18n import _
from model.report.maps.contents import plan_map
from model.report.plan.charts import breakdown
from model.report.plan.cost_range import cost_range_finding, has_cost_range
from model.report.plan.decision import contracting_scenario, finding
from model.report.plan.distances import distance_note
from model.report.studies.forecast_report import scrap_range
from ui.network.proposals import show_forced_sites, show_named_plans, show_site_trial
from ui.network.results import show_details, show_headlines
from ui.network.welcome import show_welcome
from ui.session.live import ask, show_no_plan, show_status
from ui.session.visit import visit
from ui.widgets.draw import lazy_tabs, open_tab, show_chart, show_map
from ui.widgets.headline import show_caveat
from ui.widgets.screen import height_below, is_narrow
from ui.widgets.sharing import show_exports, show_keeper, show_link
from ui.widgets.text import lead, md, note, stressed

MAP_SHARE = 0.56
TAB_HEIGHT = LEGEND_HEIGHT = 40

visitor = visit()
case = visitor.case
answer = ask()
default = ask(case.default_scenario, "default")
tab_labels = [_("Cost and carbon"), _("Try a site"), _("Save and share")]


def pick(site: str) -> None:
    visitor.pick_site(site)
    open_tab("beside the map", tab_labels[1])


show_welcome()
if (plan := answer.plan) is None:
    show_no_plan(answer)
    show_forced_sites(None)
else:
    with st.container(gap="xxsmall"):
        without_plants = contracting_scenario(case, plan) if plan.status == "optimal" else None
        lead(decision := finding(case, plan, ask(without_plants, "contracting").plan if without_plants else None))
        note(forecast := scrap_range(case, plan.scenario))
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            spread = st.container(width="content") if has_cost_range(case, plan) else None
            show_caveat(in_full=spread is None)
            show_status(answer)
        show_headlines(case, plan, default.plan)
        show_forced_sites(plan)
    height = height_below(decision, forecast)
    left, right = st.columns([MAP_SHARE, 1 - MAP_SHARE])
    with right:
        costs, trial, sharing = lazy_tabs("beside the map", tab_labels)
    with left:
        view = plan_map(case, plan, visitor.picked_site if trial.open else None)
        show_map(
            view,
            "network map",
            MAP_SHARE,
            pick,
            None if is_narrow() else height - LEGEND_HEIGHT,
            with_details=trial.open,
        )
        if crossing := distance_note(case, plan):
            st.warning(md(crossing), icon=":material/waves:")
    if costs.open:
        with costs:
            chart = breakdown(case, plan, 500 if is_narrow() else height - TAB_HEIGHT, is_narrow())
            show_chart(chart, "breakdown", _("Costs and emissions by kind"))
    elif trial.open:
        with trial:
            show_site_trial(plan)
    else:
        with sharing:
            show_keeper()
            show_link()
            show_exports(plan)
    if spread:  # it is worked out last, so that the map and the figures never wait for it
        spread.markdown(stressed(cost_range_finding(case, plan)), width="content")
    if case.plans:
        with st.expander(
            _("Compare with a plan that comes with the case"), key="named plans", on_change="rerun"
        ) as fold:
            if fold.open:
                show_named_plans()
    show_details(case, plan)
