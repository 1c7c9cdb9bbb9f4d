"""Letting a click's callback finish, whatever the browser sends next."""

import logging
from importlib import import_module
from typing import Any

_HOOK = "_yield_callback"


def protect_callbacks() -> None:
    """Streamlit gives way to a newer request at each use of the session's state, and the click is then lost.

    It has no setting for this. The newer request is delayed until the callbacks end, and is not lost. The names are
    private to Streamlit, so the app goes on without this if they are gone.
    """
    try:
        state_class = import_module("streamlit.runtime.state").SafeSessionState
        run_callbacks = state_class.on_script_will_rerun
    except (ImportError, AttributeError):
        logging.getLogger("pvloop").warning("With this version of Streamlit, a click may be lost on a busy page.")
        return

    def run_to_their_end(state: Any, *args: Any, **kwargs: Any) -> None:
        held = vars(state)  # an ordinary assignment would go into the session's state
        give_way = {_HOOK: held[_HOOK]} if _HOOK in held else {}
        held.update(dict.fromkeys(give_way, lambda: None))
        try:
            run_callbacks(state, *args, **kwargs)
        finally:
            held.update(give_way)

    state_class.on_script_will_rerun = run_to_their_end
