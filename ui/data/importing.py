"""From a published table to a plan: what was found, what is still open, and one button."""

from functools import partial
from pathlib import Path

import streamlit as st

from model.files.importing import ImportResult, OpenQuestion
from model.language.i18n import _
from model.report.importing import (
    capacity_chart,
    country_share_line,
    first_rows,
    import_finding,
    import_news,
    left_out_lines,
    question_hints,
    warning_lines,
)
from model.report.maps.contents import zones_map
from model.service.import_draft import ImportDraft
from ui.data.importing_choices import show_answers, show_choices
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.mirror import pressed
from ui.widgets.screen import grown
from ui.widgets.text import bullets, lead, md, note

MAP_SHARE = 0.44
_NETWORK_PAGE = Path(__file__).parents[2] / "pages" / "network.py"


def start_import(draft: ImportDraft) -> None:
    """A file in which there is nothing to correct is refused like any other upload."""
    visitor = visit()
    with st.spinner(_("Reading the table…")):
        draft.refresh()
    visitor.news, visitor.entry.awaiting_sites = None, None
    if draft.table or draft.question:
        visitor.entry.importing, visitor.entry.upload_problems = draft, []
    else:
        visitor.entry.upload_problems = list(draft.problems)


def show_last_import() -> None:
    if draft := visit().entry.last_import:
        label = md(_("Change the import of {file}", file=draft.file))
        if pressed(label, type="tertiary", icon=":material/tune:"):
            start_import(draft.put_away())
            st.rerun()


def show_import(draft: ImportDraft) -> None:
    with st.container(gap="xsmall"):
        top = st.container(gap="xsmall")
        left, right = st.columns([1 - MAP_SHARE, MAP_SHARE], gap="medium")
        with st.spinner(_("Reading the table…")):
            draft.refresh()
    with top:
        _show_finding(draft)
    with left, st.container(gap="xsmall"):
        show_choices(draft)
    with right, st.container(gap="xsmall"):
        if draft.result:
            _show_preview(draft.result, bool(draft.options.where))
    if draft.table:
        with st.expander(_("The first rows of the file"), key="first rows", on_change="rerun") as fold:
            if fold.open:
                show_table(first_rows(draft.table))


def _show_finding(draft: ImportDraft) -> None:
    if draft.result:
        lead(import_finding(draft.result, bool(draft.options.add_to)))
    else:
        lead(
            _("The file leaves a question open.")
            if draft.question
            else _("The table cannot be used as it is read now.")
        )
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        # It stays enabled while a rate is wanted, or the click that also leaves the rate's field would be lost.
        if pressed(_("Make a plan"), type="primary", disabled=not draft.result) and draft.result:
            _use(draft, draft.result)
        st.button(_("Cancel"), on_click=setattr, args=(visit().entry, "importing", None))
        if draft.has_choices:
            st.button(_("Undo my choices"), on_click=draft.start_again)
        note(_("From {file}. Your case stays as it is until you make a plan.", file=draft.file))
    with st.container():  # always there, so that the choices below keep their place
        if draft.question:
            _show_question(draft, draft.question)
        elif draft.problems:
            st.error(bullets(_("Change a choice below, or mend the file"), draft.problems))


def _show_question(draft: ImportDraft, question: OpenQuestion) -> None:
    with st.container(border=True, gap="xsmall"):
        st.info(md(question.question), icon=":material/help:")
        show_answers(draft, question, partial(draft.answer, question))
        for hint in question_hints(question):
            note(hint)


def _show_preview(result: ImportResult, is_filtered: bool) -> None:
    show_map(zones_map(result.case), "import map", MAP_SHARE, height=grown(240))
    if result.capacity_by_year:
        show_chart(capacity_chart(result, grown(160)), "import years", _("Capacity installed by each year"))
    note(country_share_line(result))
    if result.left_out:
        st.markdown(bullets(_("Rows left out"), left_out_lines(result)))
    else:
        note(_("Of the rows that you kept, none was left out.") if is_filtered else _("No row was left out."))
    if warnings := warning_lines(result):
        st.warning(bullets(_("Please check"), warnings))


def _use(draft: ImportDraft, result: ImportResult) -> None:
    if draft.needs_rate:
        st.toast(md(_("Give the rate, so that the default costs and prices can be converted.")))
        return
    visitor, base = visit(), draft.options.add_to
    visitor.edit_case(result.case, import_news(draft.file, result, bool(base)), keep_levers=base == visitor.case)
    visitor.entry.upload_warnings = [*warning_lines(result)]
    visitor.entry.importing, visitor.entry.last_import = None, draft.put_away()
    st.session_state["is imported"] = True
    st.rerun()


def follow_import() -> None:
    """One run after the import, when the sidebar has the new case. Its old widgets would bring the old levers along."""
    if st.session_state.pop("is imported", False):
        st.switch_page(_NETWORK_PAGE)
