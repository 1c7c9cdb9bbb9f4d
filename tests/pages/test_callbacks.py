import pytest
from streamlit.runtime.state import SafeSessionState, SessionState

from ui.server.callbacks import protect_callbacks


def test_a_newer_request_waits_for_the_callbacks(monkeypatch):
    def newer_request():
        raise InterruptedError

    state = SafeSessionState(inner := SessionState(), newer_request)
    monkeypatch.setattr(SessionState, "on_script_will_rerun", lambda *_, **__: state.__setitem__("vote", "cast"))
    protect_callbacks()
    state.on_script_will_rerun(None)
    assert inner["vote"] == "cast"
    with pytest.raises(InterruptedError):
        state["vote"]
