"""What a visitor does and sees."""

import re
from functools import cache

from playwright.sync_api import expect

from model.report.maps.contents import plan_map
from model.report.maps.layout import camera_of, place_marks
from model.solving.solve import solve

_AFTER_A_CLICK = 150  # ms; a click asks for its run at once
_AFTER_ANYTHING = 600  # the page waits 300 ms before it reports its width

# A page that polls for a result is never quiet for long, so after twice the time any pause will do.
_QUIET = """quiet => new Promise(resolve => {
  const started = performance.now();
  let since = started;
  const timer = setInterval(() => {
    const now = performance.now();
    if (!document.querySelector('[data-test-script-state="notRunning"]')) since = now;
    if (now - since >= quiet || now - started >= 2 * quiet) resolve(clearInterval(timer));
  }, 25);
})"""


def at_rest(page, quiet=_AFTER_ANYTHING):
    """The page has measured the window, and no run is under way."""
    no_run = page.locator('[data-test-script-state="notRunning"]')
    expect(no_run).to_be_attached()
    page.evaluate(_QUIET, quiet)
    expect(no_run).to_be_attached()
    expect(page.get_by_test_id("stException")).to_have_count(0)
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def proven(page, label="Proven best"):
    at_rest(page)
    expect(page.get_by_text(label, exact=False).first).to_be_visible()


def figure(page, label):
    return (
        page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True)).get_by_test_id("stMetricValue")
    )


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    at_rest(page, _AFTER_A_CLICK)


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    at_rest(page, _AFTER_A_CLICK)


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    at_rest(page, _AFTER_A_CLICK)


def stop_studies(page):
    """A study outlives its tab by some seconds, and would take the workers from the tests that follow."""
    if not page.is_closed():
        stop = page.get_by_test_id("stMain").get_by_role("button", name=re.compile(r"(^|\s)(Stop|停止)$"))
        if stop.evaluate_all("buttons => buttons.map(button => button.click()).length"):
            page.wait_for_timeout(_AFTER_A_CLICK)


def upload(page, *files):
    page.locator("input[type=file]").set_input_files(files)
    at_rest(page)


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    started.value.save_as(file := folder / started.value.suggested_filename)
    return file


@cache
def _default_map(case):
    return plan_map(case, solve(case))


def point_at(page, case, site):
    """Move the mouse to a site on the Network page's map. Its tooltip shows that the map has drawn."""
    canvas = page.get_by_test_id("stDeckGlJsonChart").locator("canvas").first
    box = None
    while not box:  # the map is drawn anew once the page knows its width
        expect(canvas).to_be_visible()
        box = canvas.bounding_box()
    width = page.evaluate("document.querySelector('h1').getBoundingClientRect().width")
    is_trying = page.get_by_role("tab", name="Try a site").get_attribute("aria-selected") == "true"
    view = _default_map(case) if is_trying else _default_map(case).without_details()
    camera = camera_of(view, int(width // 50 * 50 * 0.56) - 10, round(box["height"]))
    x, y = place_marks(view, camera)[site].pixel
    x, y = box["x"] + x + (box["width"] - camera.width) / 2, box["y"] + y
    tooltip = page.locator(".deck-tooltip")
    for attempt in range(200):
        page.mouse.move(x + attempt % 2 / 2, y)
        page.wait_for_timeout(100)
        if tooltip.count() and site in tooltip.inner_text():
            return tooltip.inner_text()
    raise AssertionError(f"No tooltip for {site}")
