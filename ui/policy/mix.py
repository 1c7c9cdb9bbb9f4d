"""The visitor's own mix of instruments."""

import streamlit as st

from model import Plan
from model.language.i18n import _, sentences, speaking
from model.language.units import percent
from model.report.plan.decision import finding
from model.report.plan.sentences import settings_in_words
from model.scenario import INSTRUMENTS
from model.studies.incentives import MANDATE
from model.studies.policy import WITHOUT_POLICY
from ui.network.results import show_headlines
from ui.session.live import ask, show_no_plan, show_status
from ui.session.visit import visit
from ui.widgets.levers import show_slider
from ui.widgets.text import heading, note, say

_BAN = WITHOUT_POLICY | {"collection_rate": 1.0, MANDATE: 1.0}


def _ban_landfill() -> None:
    """A ban by itself. What else that changes is said beside the button."""
    visitor, before = visit(), visit().scenario
    visitor.change(_BAN)
    undone = {k: v for k, v in before.differences(visitor.scenario).items() if k not in ("collection", MANDATE)}
    rate = undone.pop("collection_rate", None)
    with speaking(visitor.language):
        visitor.tell(
            "ban",
            rate is not None
            and _("A ban collects all the scrap, so “Collected (τ)” went from {share} to 100%.", share=percent(rate)),
            undone
            and _(
                "To show the ban by itself, these settings were cleared: {settings}.",
                settings=_("; ").join(settings_in_words(visitor.case, undone)),
            ),
        )


def show_mix() -> Plan | None:
    """The current scenario's plan, if it has one."""
    visitor = visit()
    heading(_("Try your own mix of policies"))
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for key in INSTRUMENTS:
            show_slider(key, "instrument", width=190)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.button(_("Ban landfill"), on_click=_ban_landfill)
        st.button(_("No policy"), on_click=visitor.change, args=(WITHOUT_POLICY,))
        if not visitor.scenario.is_chosen:
            note(
                _(
                    "The plan below supposes that a fixed share is collected, whether or not that pays. Once you move "
                    "one of these sliders, owners decide how much is collected."
                )
            )
        note(sentences(*visitor.told("ban")))
    answer = ask()
    with st.container(gap="xxsmall"):
        if answer.plan:
            say(finding(visitor.case, answer.plan))
            show_status(answer)
            show_headlines(visitor.case, answer.plan, None)
        else:
            show_no_plan(answer, heading)
    return answer.plan
