"""`streamlit run app.py`, with no help from `pvloop app`."""

import sys
from time import monotonic, sleep

from playwright.sync_api import expect

from model.report.learn.primer import EQUATIONS
from tests.support.paths import ROOT
from tests.support.server import PATIENCE, running_server

# The server as a user starts it, with a browser that only writes down its address.
SERVER = """
import pathlib, sys, webbrowser
from streamlit.web.cli import main
webbrowser.open = lambda url: pathlib.Path("opened").write_text(url, encoding="utf-8")
main(["run", sys.argv[1], "--server.headless=false", "--server.port", sys.argv[-1]])
"""


def test_the_browser_opens_and_a_first_link_shows_the_whole_app(visit, tmp_path):
    with running_server([sys.executable, "-c", SERVER, str(ROOT / "app.py")], tmp_path) as (port, server):
        page = visit(f"http://127.0.0.1:{port}/learn")
        expect(page.get_by_role("link", name="Over the years")).to_be_visible()
        expect(page.get_by_role("slider", name="Collected")).to_be_attached()
        expect(page.get_by_role("button", name="Use the market price")).to_be_visible()
        page.get_by_role("tab", name="Equations").click()
        expect(page.locator(".katex")).to_have_count(len(EQUATIONS))
        # The next two come from .streamlit/config.toml.
        expect(page.locator("html")).to_have_css("font-size", "15px")
        assert {c.laddr.ip for c in server.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        opened, deadline = tmp_path / "opened", monotonic() + PATIENCE
        while not opened.exists() and monotonic() < deadline:
            sleep(0.1)
        assert opened.read_text(encoding="utf-8") == f"http://127.0.0.1:{port}/"
