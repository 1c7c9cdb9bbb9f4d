import streamlit as st

from model.files.case_notes import notes_of
from model.files.loading import DEFAULT_CASE, bundled_case
from model.language.i18n import _
from model.report.learn import primer
from model.report.plan.provenance import METHOD_NOTES
from ui.learn import show_exercise
from ui.session.visit import visit
from ui.widgets.draw import lazy_tabs, show_chart, show_table
from ui.widgets.text import heading, lead, md, note, say

visitor = visit()
example = bundled_case(DEFAULT_CASE)

lead(primer.primer_finding(visitor.scenario))
left, right = st.columns(2, gap="medium", vertical_alignment="center")
with left:
    show_chart(primer.tiers_picture(visitor.scenario), "tiers", _("The four tiers, and the share that takes each leg"))
with right:
    for paragraph in primer.STORY:
        say(paragraph)

exercises, equations, departures = lazy_tabs("learn", [_("Exercises"), _("Equations"), _("Beside the paper")])
with exercises:
    show_exercise(example)
with equations:
    for meaning, formula in primer.EQUATIONS:
        left, right = st.columns([2, 3], vertical_alignment="center")
        with left:
            say(meaning)
        right.latex(formula)
    heading(_("Symbols, with their current values"))
    show_table(primer.symbols_table(visitor.case, visitor.scenario), height="content")
with departures:
    note(primer.CITATION)
    notes = (*notes_of(example).published.values(), *primer.DEPARTURES, *METHOD_NOTES)
    st.markdown("\n".join(f"- {md(text)}" for text in notes))
