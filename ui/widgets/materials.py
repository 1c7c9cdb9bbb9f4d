"""Giving a case the bundled materials."""

import streamlit as st

from model import InputError
from model.files.editing.edits import with_usual_materials
from model.language.i18n import Text, _
from ui.session.visit import visit
from ui.widgets.text import note


def offer_materials(label: str) -> None:
    visitor = visit()

    def add() -> None:
        try:
            case = with_usual_materials(visitor.case)
        except InputError as error:
            visitor.notices += error.problems
            return
        if case == visitor.case:
            visitor.notices.append(Text("No bundled price fits this case. Type your own on the Data page."))
        else:
            visitor.edit_case(case, Text("The bundled materials are in use."))

    st.button(label, key="add materials", type="primary", on_click=add)
    note(
        _("Its prices are estimates made for Shandong. You can edit them, or undo this, on the Data page.")
        if visitor.case.exchange_rate
        else _("Its prices are in CNY and this case has no exchange rate, so they are left for you to fill in.")
    )
