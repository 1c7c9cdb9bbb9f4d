"""A page's finding, with what it rests on beside it."""

from pathlib import Path

import streamlit as st

from model.language.i18n import _
from model.report.plan.provenance import caveat, source_notes
from model.report.plan.tables import sources_table
from ui.session.visit import visit
from ui.widgets.mirror import pressed

from .draw import show_table
from .text import lead, md, say

COSTS_FOLD = "costs"
_DATA_PAGE = Path(__file__).parents[2] / "pages" / "data.py"


def headline(finding: object) -> None:
    with st.container(gap="xxsmall"):
        lead(finding)
        show_caveat()


def show_caveat(in_full: bool = True) -> None:
    """Where the page has already said that the costs are assumed, the caveat waits inside the fold."""
    case = visit().case
    label = f"{md(caveat(case)) if in_full else ''} **{md(_('Sources'))}**".strip()
    with st.popover(
        label, type="tertiary", icon=":material/info:", wrap=True, key="sources", on_change="rerun"
    ) as fold:
        if fold.open:
            if not in_full:
                say(caveat(case))
            if pressed(_("Put in your own costs"), key="to costs", type="primary"):
                st.session_state[COSTS_FOLD] = True
                st.switch_page(_DATA_PAGE)
            for title, text in source_notes(case):
                st.markdown(f"**{md(title)}** {md(text)}")
            show_table(sources_table(case))
