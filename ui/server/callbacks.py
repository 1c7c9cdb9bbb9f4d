"""Letting a click's callback finish, whatever the browser sends next."""

from typing import Any

from streamlit.runtime.state import SafeSessionState

_run_callbacks = SafeSessionState.on_script_will_rerun


def _run_callbacks_to_their_end(state: SafeSessionState, *args: Any, **kwargs: Any) -> None:
    give_way = state._yield_callback
    vars(state)["_yield_callback"] = lambda: None  # an ordinary assignment would go into the session's state
    try:
        _run_callbacks(state, *args, **kwargs)
    finally:
        vars(state)["_yield_callback"] = give_way


def protect_callbacks() -> None:
    """Streamlit gives way to a newer request at each use of the session's state, and the click is then lost.

    It has no setting for this. It looks for a newer request again after the callbacks, so that one only waits.
    """
    SafeSessionState.on_script_will_rerun = _run_callbacks_to_their_end  # type: ignore[method-assign, assignment]
