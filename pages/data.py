from functools import partial

import streamlit as st

from model.case.schema import TABLES
from model.language.i18n import _
from model.report.maps.contents import candidates_map
from model.report.plan.provenance import case_finding, default_notes, table_note
from ui.data.costs import show_costs
from ui.data.editor import show_editor
from ui.data.importing import follow_import, show_import, show_last_import
from ui.data.market import show_market
from ui.data.uploading import show_downloads, show_upload_outcome, show_uploader
from ui.session.stored import origin_note
from ui.session.visit import visit
from ui.widgets.draw import show_map
from ui.widgets.headline import show_caveat
from ui.widgets.mirror import mirror
from ui.widgets.sharing import show_link
from ui.widgets.text import lead, note

MAP_SHARE = 0.38

visitor = visit()


def show_case() -> None:
    left, beside = st.columns([1 - MAP_SHARE, MAP_SHARE])
    with left, st.container(gap="xsmall"):
        lead(case_finding(visitor.case))
        show_caveat()
        note(origin_note())
        show_uploader()
        with st.container(gap="xsmall"):
            show_downloads()
            if visitor.case in visitor.workspace.own_cases:
                with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                    show_link()
                    st.button(_("Remove this case"), on_click=visitor.remove_case, icon=":material/delete:")
    with st.container(gap="xsmall"):
        show_upload_outcome()
        show_last_import()
        show_costs()
        show_market()

    name = visitor.entry.table
    st.segmented_control(
        _("Table"),
        [table for table in TABLES if table != "cost_book" or table == name or len(visitor.case.tables[table])],
        format_func=lambda name: str(TABLES[name].label),
        required=True,
        label_visibility="collapsed",
        **mirror(f"table {visitor.language}", name, partial(setattr, visitor.entry, "table"), "default"),
    )
    preview = show_editor(name, height=280)
    note(table_note(visitor.case, name))
    with beside:
        show_map(candidates_map(preview), "preview", MAP_SHARE, height=240)
    for text in default_notes(visitor.case):
        note(text)


follow_import()
if visitor.entry.importing:
    show_import(visitor.entry.importing)
else:
    show_case()
