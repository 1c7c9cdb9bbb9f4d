"""What pvloop is for, and where to start."""

from pathlib import Path

import streamlit as st

from model.language.i18n import _
from ui.widgets.text import md

_PAGES = Path(__file__).parents[2] / "pages"


def show_welcome() -> None:
    questions = {
        "policy": _("What would a subsidy do?"),
        "forecast": _("What to build when?"),
        "data": _("And in my region?"),
    }
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", key="welcome"):
        st.markdown(f"**pvloop** {md(_('plans the recycling of old solar modules.'))}", width="content")
        for page, question in questions.items():
            st.page_link(_PAGES / f"{page}.py", label=f":blue[{md(question)}]", icon=":material/arrow_forward:")
