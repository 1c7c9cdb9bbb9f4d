import pytest
from streamlit.runtime.state import SafeSessionState, SessionState

from ui.server.callbacks import protect_callbacks


@pytest.fixture
def state(monkeypatch):
    def newer_request():
        raise InterruptedError

    monkeypatch.setattr(SafeSessionState, "on_script_will_rerun", SafeSessionState.on_script_will_rerun)  # to undo
    return SafeSessionState(SessionState(), newer_request)


def test_a_newer_request_waits_for_the_callbacks(state, monkeypatch):
    monkeypatch.setattr(SessionState, "on_script_will_rerun", lambda *_, **__: state.__setitem__("vote", "cast"))
    protect_callbacks()
    state.on_script_will_rerun(None)
    assert vars(state)["_state"]["vote"] == "cast"
    with pytest.raises(InterruptedError):
        state["vote"]


def test_clicks_still_work_if_streamlit_renames_its_hook(state, monkeypatch):
    clicks = []
    monkeypatch.setattr(SafeSessionState, "on_script_will_rerun", lambda *_: clicks.append(1))
    protect_callbacks()
    vars(state)["renamed"] = vars(state).pop("_yield_callback")
    state.on_script_will_rerun(None)
    assert clicks == [1]


def test_the_app_still_starts_if_streamlit_renames_the_method(state, monkeypatch, caplog):
    monkeypatch.delattr(SafeSessionState, "on_script_will_rerun")
    protect_callbacks()
    assert "a click may be lost" in caplog.text
