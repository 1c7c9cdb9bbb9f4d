"""Ending a tab's solves and studies once it has closed."""

from threading import Timer

import streamlit as st

from ui.session.actions import not_an_action
from ui.session.live import planner
from ui.session.studies import stop_studies
from ui.session.visit import Visit, visit

_GRACE_SECONDS = 5.0  # so that a reload, or a moment without the network, finds its study still running


def _disconnected(visitor: Visit) -> None:
    def leave() -> None:
        if not visitor.tab.is_connected:
            end_work_of(visitor)

    visitor.tab.is_connected = False
    timer = Timer(_GRACE_SECONDS, leave)
    timer.daemon = True
    timer.start()


@st.cache_resource(scope="session", on_release=_disconnected, show_spinner=False)
def _connected(visit_id: str) -> Visit:
    """Streamlit releases a session's resources when its connection ends, and has no other way to tell of that."""
    visitor = visit()
    visitor.tab.is_connected = True
    not_an_action()
    return visitor


def note_presence() -> None:
    _connected(visit().id)


def end_work_of(visitor: Visit) -> None:
    """What others wait for too goes on."""
    stop_studies(visitor.id)
    planner().leave(visitor.id)
