import streamlit as st

from model.files.loading import DEFAULT_CASE, bundled_case
from model.language.i18n import _
from model.report.learn import primer
from model.report.learn.exercises import EXERCISES
from model.report.plan.provenance import METHOD_NOTES
from ui.draw import lazy_tabs, show_chart, show_table
from ui.live import ask
from ui.text import heading, lead, md, note, say
from ui.visit import visit

now = visit()
shandong = bundled_case(DEFAULT_CASE)

lead(primer.primer_finding(now.scenario))
left, right = st.columns(2, gap="medium", vertical_alignment="center")
with left:
    show_chart(primer.tiers_picture(now.scenario), "tiers", _("The four tiers, and the share that takes each leg"))
with right:
    for paragraph in primer.STORY:
        say(paragraph)

exercises, equations, departures = lazy_tabs("learn", [_("Exercises"), _("Equations"), _("Beside the paper")])
with exercises:
    note(_("Guess first. Each button sets a Shandong scenario, which you can then see on every page."))
    for at, exercise in enumerate(EXERCISES):
        scenario = shandong.scenario(exercise.changes)
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{md(f'{at + 1}. {exercise.question}')}**", width="stretch")
                st.button(
                    md(exercise.action), key=f"exercise {at}", on_click=now.open_scenario, args=(shandong, scenario)
                )
            if (now.case, now.scenario) == (shandong, scenario):
                plan, base = ask().plan, ask(shandong.scenario(exercise.against), "exercise").plan
                if plan and base:
                    say(exercise.answer(shandong, plan, base))
with equations:
    for meaning, formula in primer.EQUATIONS:
        left, right = st.columns([2, 3], vertical_alignment="center")
        with left:
            say(meaning)
        right.latex(formula)
    heading(_("Symbols, with their current values"))
    show_table(primer.symbols_table(now.case, now.scenario), height="content")
with departures:
    note(primer.CITATION)
    st.markdown("\n".join(f"- {md(text)}" for text in (*primer.DEPARTURES, *METHOD_NOTES)))
