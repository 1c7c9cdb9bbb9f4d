"""Keeping a scenario, linking to it, and taking its plan away."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from model import Plan
from model.files.scenario_files import MOST_SCENARIOS
from model.language.i18n import _
from model.report.exports.downloads import EXPORTS

from .accounts import waiting_solver
from .draw import download
from .text import md, note
from .visit import in_visitors_language, link_to_here, visit


def show_keeper() -> None:
    visitor = visit()
    number = next(
        n for n in range(1, MOST_SCENARIOS + 2) if _("Scenario {number}", number=n) not in visitor.workspace.kept
    )
    suggested = _("Scenario {number}", number=number)

    def keep() -> None:
        name = " ".join(st.session_state["name to keep"].split()) or suggested
        visitor.keep({name: visitor.scenario})
        st.session_state["name to keep"] = ""

    with st.form("keep", border=False), st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.text_input(_("Keep this scenario as"), key="name to keep", placeholder=suggested, max_chars=40)
        st.form_submit_button(_("Keep"), on_click=in_visitors_language(keep), type="primary")
    if names := [name for name, scenario in visitor.workspace.kept.items() if scenario == visitor.scenario]:
        note(_("Kept as “{name}”, for the Compare page.", name=names[-1]))


def show_link() -> None:
    if visit().workspace.bundled_name is None:
        note(
            _(
                "A link cannot carry your own data. Send the case from the Data page, and the scenario file from "
                "Compare."
            )
        )
        return
    with st.container(gap="xxsmall"):
        st.markdown(f":small[{md(_('Link to this scenario'))}]")
        st.code(f"{st.context.url or ''}?{urlencode(link_to_here())}", language=None, wrap_lines=True)


def show_exports(plan: Plan) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for suffix, export in EXPORTS.items():
            download(
                str(export.label), f"pvloop-plan{suffix}", partial(export.make, visit().case, plan, waiting_solver())
            )
    note(_("The brief is a single file that opens with no internet, and prints. GeoJSON is for mapping software."))
