"""Telling a run that the visitor asked for from one that came by itself, since a notice stays until they act."""

import streamlit as st

AT_REST = "at rest"  # in the session's state


def come_to_rest() -> None:
    """At the end of a whole run. The next one is the visitor's doing, unless something says that it is not."""
    st.session_state[AT_REST] = True


def not_an_action() -> None:
    """For a poll, a reconnection, and what the browser reports by itself."""
    st.session_state[AT_REST] = False


def has_acted() -> bool:
    """Once, at the start of a run."""
    return bool(st.session_state.pop(AT_REST, False))
