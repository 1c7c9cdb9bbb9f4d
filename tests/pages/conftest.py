import pytest
from streamlit.components.v2.component_manager import BidiComponentManager

from model.service.store.database import HOME_VARIABLE
from tests.support.pages import Page
from ui.session.presence import end_work_of


@pytest.fixture
def visit(monkeypatch, tmp_path):
    """Opens a page by its file's name, on an empty store. The planner is shared, so nothing is solved twice."""
    monkeypatch.setenv(HOME_VARIABLE, str(tmp_path / "home"))
    # AppTest would read every installed package's metadata, for components that pvloop does not use.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    pages = []

    def open_page(name="network", *, wait=True, cookie=None, width=None, **query):
        pages.append(page := Page(name, query, cookie, width))
        return page.run(wait)

    yield open_page
    for page in pages:
        end_work_of(page.visitor)
