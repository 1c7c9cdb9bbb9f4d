"""The figures that are still Shandong's, each with a cell for the user's own."""

from pathlib import Path

import pandas as pd
import streamlit as st

from model import InputError
from model.files.editing.assumptions import with_own_figures
from model.files.formats.sheet import cell_text
from model.language.i18n import Text, _
from model.report.plan.provenance import assumption_label, assumption_value, assumptions_note, open_assumptions
from ui.session.visit import visit
from ui.widgets.text import bullets, md, note

_FOLD = "assumptions"


def show_way_to_assumptions(data_page: Path) -> None:
    if text := assumptions_note(visit().case):
        label = f"{md(text)} **{md(_('Put in your own'))}**"
        if st.button(label, key="to assumptions", type="tertiary", icon=":material/edit:"):
            st.session_state[_FOLD] = True
            st.switch_page(data_page)


def show_assumptions() -> None:
    visitor = visit()
    case = visitor.case
    if not (assumed := open_assumptions(case)):
        return
    title = _("Figures that are still Shandong's assumptions: {count}. Replace them here", count=len(assumed))
    with st.expander(md(title), key=_FOLD, on_change="rerun", icon=":material/edit:") as fold:
        if not fold.open:
            return
        note(_("Type your own where you know them. A tier's cost goes to each of its sites that has the assumed one."))
        rows = [(assumption_label(case, one), assumption_value(one), "") for one in assumed]
        typed = st.data_editor(
            pd.DataFrame(rows, columns=["figure", "assumed", "own"]),
            key=f"own figures {case.fingerprint}",
            hide_index=True,
            disabled=["figure", "assumed"],
            column_config={
                "figure": st.column_config.TextColumn(_("What")),
                "assumed": st.column_config.TextColumn(_("Assumed"), alignment="right"),
                "own": st.column_config.TextColumn(_("Your figure"), alignment="right"),
            },
            placeholder="",
        )
        own = dict(zip(assumed, map(cell_text, typed["own"]), strict=True))
        if st.button(_("Use my figures"), type="primary", disabled=not any(own.values())):
            try:
                visitor.edit_case(with_own_figures(case, own), Text("Your figures are in use."))
            except InputError as error:
                st.error(bullets(_("Please mend these first"), error.problems[:5]))
            else:
                st.rerun()
