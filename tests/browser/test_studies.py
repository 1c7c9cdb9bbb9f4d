import re

from playwright.sync_api import expect

from tests.support.browser import download, figure, go, open_tab, press, proven, stop_studies

QUICK = "max_collection=4&max_dismantling=4&collection_rate=0.3"


def test_a_point_of_the_trade_off_becomes_the_scenario(visit, server):
    page = visit(f"{server}/tradeoff?{QUICK}")
    expect(page.get_by_text("Every price is exact")).to_be_visible()
    page.locator(".js-plotly-plot").first.locator(".point").first.click(force=True)
    expect(page.get_by_text(re.compile("Against the current plan.*Opens: "))).to_be_visible()
    press(page, "Make it the current scenario")
    expect(page.get_by_text("This is the current plan")).to_be_visible()
    expect(page).to_have_url(re.compile("carbon_price="))
    open_tab(page, "One aim at a time")
    expect(page.get_by_text(re.compile("“Least emissions” costs .* more and emits .* less"))).to_be_visible()


def test_futures_go_on_behind_other_pages_and_can_be_stopped(visit, server, tmp_path):
    page = visit(f"{server}/uncertainty?{QUICK}")
    open_tab(page, "Safe bets")
    samples = page.get_by_role("spinbutton", name="Futures")
    samples.fill("1000")
    samples.press("Enter")
    press(page, "Try the futures")
    expect(page.get_by_text(re.compile(r"About \d+ s left"))).to_be_visible()
    go(page, "Network")
    press(page, "Market carbon price")
    proven(page)
    expect(figure(page, "Sites open")).to_be_visible()
    go(page, "Uncertainty")
    open_tab(page, "Safe bets")
    expect(page.get_by_text("for earlier settings")).to_be_visible()
    press(page, "Stop")
    expect(page.get_by_text("Stopped early")).to_be_visible()
    samples.fill("3")
    samples.press("Enter")
    press(page, "Try the futures")
    expect(page.locator("h1")).to_contain_text("is the safest bet")
    expect(page.get_by_text("Where it copes, it costs")).to_be_visible()
    assert len(download(page, "Results as CSV", tmp_path).read_text(encoding="utf-8-sig").splitlines()) == 4


def test_prices_move_the_fee_and_a_build_out_is_mended_and_taken_away(visit, server, tmp_path):
    page = visit(f"{server}/who_pays?first_year=2048&last_year=2050&max_wait=0")
    expect(page.locator("h1")).to_contain_text("with removal, a fee of 86 CNY a module is needed")
    proven(page)
    page.get_by_role("slider", name="Material prices").press("Home")
    expect(page.locator("h1")).to_contain_text("27 CNY a module")

    go(page, "Forecast")
    expect(page.get_by_text("In 2048: Collection must take")).to_be_visible()
    page.get_by_test_id("stMain").get_by_test_id("stBaseButton-primary").first.click()
    expect(page.locator("h1")).to_contain_text(re.compile(r"Open \d+ sites by 20"))
    stop_studies(page)
    assert download(page, "Workbook", tmp_path).name == "pvloop-build-out.xlsx"


EXERCISES = {
    "Use the market price": "only 0.4% of what siting can change",
    "Collect half": "227,039 t of scrap is left",
    "Allow only one": "alone in place of 6 sites",
    "Halve dismantling capacity": "from 7 to 13",
    "Remanufacture 95%": "Haulage emissions change by only -614 t",
    "Open the paper's sites": "the paper's plan with 13 costs",
}


def test_each_exercise_is_answered(visit, server):
    page = visit(f"{server}/learn")
    for button, answer in EXERCISES.items():
        page.get_by_role("button", name=button).click()
        expect(page.get_by_text(answer)).to_be_visible()
    open_tab(page, "Equations")
    expect(page.locator(".katex")).to_have_count(9)
