"""Keeping a scenario, linking to it, and taking its plan away."""

from functools import partial
from itertools import count
from urllib.parse import urlencode

import streamlit as st

from model import Plan
from model.language.i18n import Text, _
from model.report.exports.downloads import FILE_LABELS, WRITERS
from model.service.store.database import StoreError
from ui.session.address import addresses_for_others, page_address
from ui.session.visit import in_visitors_language, link_to_here, view_query, visit
from ui.widgets.downloads import download, file_name
from ui.widgets.text import md, note


def show_keeper() -> None:
    visitor = visit()
    number = next(n for n in count(1) if _("Scenario {number}", number=n) not in visitor.workspace.saved)
    suggested = _("Scenario {number}", number=number)

    def keep() -> None:
        name = " ".join(st.session_state["name to keep"].split()) or suggested
        visitor.keep({name: visitor.scenario})
        st.session_state["name to keep"] = ""

    with st.form("keep", border=False), st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.text_input(_("Save this scenario as"), key="name to keep", placeholder=suggested, max_chars=40)
        st.form_submit_button(_("Save"), on_click=in_visitors_language(keep), type="primary")
    if names := [name for name, scenario in visitor.workspace.saved_scenarios.items() if scenario == visitor.scenario]:
        note(
            _("“{name}” is on the Compare page, but only until this tab is reloaded.", name=names[-1])
            if visitor.tab.trouble
            else _("Saved as “{name}”, for the Compare page.", name=names[-1])
        )


def show_link() -> None:
    visitor = visit()
    if visitor.workspace.bundled_name:
        _show_address(_("Link to this scenario"), link_to_here())
    elif share := visitor.shared.get((visitor.case, visitor.scenario)):
        _show_address(_("Link to a copy of this case and scenario"), {"share": share} | view_query())
        note(_("Anyone with the link gets their own copy. Your later changes do not reach it."))
    else:
        st.button(_("Share this case by link"), on_click=_share, icon=":material/link:")


def _share() -> None:
    visitor = visit()
    try:
        visitor.shared[visitor.case, visitor.scenario] = visitor.tab.share(visitor.case, visitor.scenario)
    except StoreError as error:
        visitor.notices.append(
            Text("No link was made. {reason} You can send the case as a file from the Data page.", reason=error.reason)
        )


def _show_address(label: str, query: dict[str, str]) -> None:
    others = addresses_for_others()
    address = next(iter(others), page_address())
    with st.container(gap="xxsmall"):
        st.markdown(f":small[{md(label)}]")
        st.code(f"{address}?{urlencode(query)}", language=None, wrap_lines=True)
        note(_("Click or hold the link to select it, then copy it."))  # plain http allows no button that copies
    if "share" in query and not others:
        note(_("This address works only on this computer. To let others in, start a room on the Room page."))


def show_exports(plan: Plan) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for suffix, write in WRITERS.items():
            download(str(FILE_LABELS[suffix]), file_name("plan", suffix), partial(write, visit().case, plan))
    note(_("The brief is a single file that opens with no internet, and prints. GeoJSON is for mapping software."))
