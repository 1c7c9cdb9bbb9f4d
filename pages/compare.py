import streamlit as st

from model.language.i18n import _, sentences
from model.report.maps.contents import change_map
from model.report.plan import comparison
from model.report.plan.balance import BALANCE_NOTE
from model.report.plan.sentences import provisional, site_changes, unproven_caveat
from model.report.sides import EXTRA
from ui.compare import choose_scenarios, show_scenario_files
from ui.session.live import ask
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map, show_table, show_words
from ui.widgets.headline import headline
from ui.widgets.sharing import show_keeper, show_link
from ui.widgets.text import heading, note, say

case = visit().case
top = st.container(gap="xxsmall")
left, right = st.columns([3, 2], gap="medium")
with left:
    scenarios = choose_scenarios()
with right:
    show_keeper()

answers = {name: ask(scenario, f"compare {at}") for at, (name, scenario) in enumerate(scenarios.items())}
plans = comparison.plans_among(answers)
is_checking = any(one.is_checking for one in answers.values())
with top:
    headline(provisional(comparison.overall_finding(case, plans), is_checking))

if answers:
    show_words(comparison.figures_table(case, answers, scenarios))
    note(sentences(BALANCE_NOTE, comparison.accounts_caveat(case, plans)))
    if plans:
        with st.expander(_("The costs in full")):
            show_table(comparison.parts_table(case, plans), height="content", row_height=28)
    for reason in comparison.reasons_among(answers):
        note(reason)

if len(plans) > 1:
    base, *others = plans
    left, right = st.columns(2, gap="medium")
    with left:
        heading(_("Sites that change from “{name}”", name=base))
        other = st.selectbox(_("Compared with"), others, len(others) - 1) if len(others) > 1 else others[0]
        show_map(change_map(case, plans[other], plans[base]), "change map", 0.5)
        if not is_checking:
            say(sentences(site_changes(case, plans[other], plans[base]), unproven_caveat(*plans.values())))
    with right:
        show_chart(comparison.costs_chart(case, plans, 240), "compared costs", str(EXTRA.title))
        show_table(comparison.open_sites_table(case, plans), height=300)

show_scenario_files()
show_link()
