"""Real Chromium on a real server, with every outside request blocked and counted.

Only for what needs a browser: the pages' logic is in tests/pages.
A test asks for `visit` and `server`, opens `visit(f"{server}/page?setting=value")`,
and goes on with `support/browser.py`.
"""

import os
import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import stop_studies
from tests.support.server import running_server

PATIENCE = 90_000
expect.set_options(timeout=PATIENCE)
_NO_BROWSER = (
    "No Chromium. Install it (apt install chromium, or playwright install chromium), or set CHROMIUM to its path."
)
# A page lives for seconds, and half of its work would be collecting garbage and optimising code.
_SHORT_LIVED = (
    "--min-semi-space-size=128 --initial-old-space-size=1024 --no-memory-reducer --max-lazy --no-turbofan --no-maglev"
)
# With no graphics card, drawing the spinners and fades costs as much as all the rest of a page.
_NO_ANIMATION = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important }");
  document.adoptedStyleSheets.push(sheet);
}"""
# So does painting a map. What is drawn off the screen, to find the site under the mouse, is still drawn.
_NO_MAP_PAINTING = """{
  const webgl = WebGL2RenderingContext.prototype;
  for (const name of ["drawArrays", "drawElements", "drawArraysInstanced", "drawElementsInstanced"]) {
    const draw = webgl[name];
    webgl[name] = function (...given) {
      if (this.getParameter(this.FRAMEBUFFER_BINDING)) draw.apply(this, given);
    };
  }
}"""


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        names = (
            os.environ.get("CHROMIUM", ""),
            "chromium-headless-shell",  # the same engine, and quicker with no windows to build
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(_NO_BROWSER)
        yield playwright.chromium.launch(
            executable_path=Path(path),
            args=["--disable-gpu", "--enable-unsafe-swiftshader", f"--js-flags={_SHORT_LIVED}"],
        )


@pytest.fixture(scope="package")
def server(browser):
    """One for all of a process's browser tests, so what one test has solved the next gets at once."""
    with running_server() as (port, _):
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def visit(browser):
    """Opens an address in a new browser profile."""
    faults, pages = [], []

    def block(route):
        faults.append(route.request.url)
        route.abort()

    def open_page(address, painted=False, script="", **options):
        context = stack.enter_context(browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options))
        context.set_default_timeout(PATIENCE)
        context.route(re.compile(r"^(?!http://127\.0\.0\.[12]:|file:|data:|blob:)"), block)
        context.add_init_script(_NO_ANIMATION + ("" if painted else _NO_MAP_PAINTING) + script)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        pages.append(page)
        page.goto(address)
        expect(page.locator("h1")).to_be_visible()
        return page

    with ExitStack() as stack:
        yield open_page
        for page in pages:
            stop_studies(page)
    assert faults == []
