import streamlit as st

from model.language.i18n import _, sentences
from model.report.plan.sentences import provisional
from model.report.studies.frontier_report import frontier_finding
from model.service.page_studies import frontier_request
from ui.session.live import ask, planner, show_no_plan
from ui.session.studies import show_study
from ui.session.visit import visit
from ui.tradeoff import show_frontier, show_objectives
from ui.widgets.draw import lazy_tabs
from ui.widgets.headline import headline

visitor = visit()
answer = ask()

if answer.plan is None:
    show_no_plan(answer)
else:
    top = st.empty()
    request = frontier_request(visitor.case, visitor.scenario, planner().cache)
    watch = show_study(request, _("Find the trade-off"), by_itself=True)
    frontier = watch and watch.latest and watch.latest.under(visitor.case, visitor.scenario)
    with top:
        if frontier and frontier.no_plan:
            headline(sentences(*frontier.no_plan.reasons))
        elif frontier and watch and not watch.is_running:
            headline(provisional(frontier_finding(visitor.case, frontier), not frontier.is_proven))
        else:
            headline(_("At which carbon prices does the best plan change?"))
    curve, aims = lazy_tabs("trade-off", [_("Cost against carbon"), _("One aim at a time")])
    if aims.open:
        with aims:
            show_objectives()
    elif frontier and frontier.segments:
        with curve:
            show_frontier(frontier, answer.plan)
