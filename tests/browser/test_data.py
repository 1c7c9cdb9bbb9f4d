from playwright.sync_api import expect

from model import load_case, solve
from model.files.writing import save_case
from model.report.plan.sentences import finding
from tests.support.browser import at_rest, download, figure, go, open_tab, point_at, press, proven, upload
from tests.support.cases import BAVARIA, HOSTILE_NAMES, TINY, case_of, renamed


def test_a_workbook_for_another_region_gets_its_plan_and_names_stay_text(visit, server, tmp_path):
    title = " ".join(HOSTILE_NAMES)
    case = case_of(renamed(BAVARIA, HOSTILE_NAMES), settings=BAVARIA["settings"].replace("Bavaria", title))
    save_case(case, book := tmp_path / "mine.xlsx")
    page = visit(f"{server}/data")
    upload(page, book)
    expect(page.locator("h1")).to_contain_text(title)
    expect(page.get_by_text("Remove this case")).to_be_visible()

    (bad := tmp_path / "zones.csv").write_text(f"id,lat,lon,scrap_t\n{title},48,11,-1\n", encoding="utf-8")
    upload(page, bad)
    expect(page.get_by_text(f"zones, row 2 ({title}): scrap_t -1 is negative")).to_be_visible()
    assert load_case(download(page, "This case, for Excel", tmp_path)) == case

    go(page, "Network")
    proven(page)
    expect(page.locator("h1")).to_have_text(finding(case, solve(case)))
    for site, name in zip(case.tier_of, HOSTILE_NAMES, strict=True):
        assert point_at(page, case, site).lstrip("\u2060").startswith(f"{name} (")
    open_tab(page, "Try a site")
    page.get_by_role("combobox", name="pick one").fill("<b>x</b>")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Without <b>x</b> (Collection), the best plan")).to_be_visible()
    open_tab(page, "Keep and share")
    expect(page.get_by_text("Share this case by link")).to_be_visible()
    go(page, "Forecast")
    expect(page.get_by_text("Add an installs table")).to_be_visible()
    expect(visit(f"{server}/learn").get_by_role("combobox", name="Case")).to_have_value("Shandong, 17 cities")


def test_a_list_of_places_gets_a_first_plan(visit, server, tmp_path):
    (places := tmp_path / "list.csv").write_text(
        "城市,纬度,经度,报废量（吨）\n成都,30.66,104.06,9000\n绵阳,31.47,104.68,4000\n", encoding="gbk"
    )
    page = visit(f"{server}/data")
    upload(page, places)
    press(page, "Use these candidates")
    go(page, "Network")
    expect(figure(page, "Remanufactured")).to_have_text("8,840 t")


def type_in_first_row(page, column, text):
    at_rest(page)
    page.get_by_test_id("stDataFrame").click(position={"x": 70, "y": 50})
    for key in ["ArrowRight"] * column + ["Enter"]:
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    page.locator(".gdg-input").fill(text)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")


def test_an_edit_is_checked_applied_and_undone(visit, server):
    page = visit(f"{server}/data")

    type_in_first_row(page, 5, "-5")
    expect(page.get_by_text("zones, row 1 (jinan): scrap_mw -5 is negative")).to_be_visible()
    expect(page.get_by_role("button", name="Apply changes")).to_be_disabled()
    press(page, "Discard")
    type_in_first_row(page, 5, "292.8")
    expect(page.get_by_text("Not applied yet: Zones")).to_be_visible()
    go(page, "Learn")
    go(page, "Data")
    press(page, "Apply changes")
    expect(page.locator("h1")).to_contain_text("461,677 t")
    expect(page.get_by_text("Not applied yet")).to_have_count(0)
    press(page, "Undo last change")
    expect(page.locator("h1")).to_contain_text("454,077 t")


def test_a_lane_is_closed_and_reopened(visit, server, tmp_path):
    save_case(case_of(TINY), book := tmp_path / "tiny.xlsx")
    page = visit(f"{server}/data")
    upload(page, book)
    page.get_by_text("Distances", exact=True).click()

    type_in_first_row(page, 2, "closed")
    press(page, "Apply changes")
    expect(page.get_by_text("Closed lanes, on which nothing travels: 1.")).to_be_visible()
    type_in_first_row(page, 2, "80")
    press(page, "Apply changes")
    expect(page.get_by_text("Closed lanes, on which")).to_have_count(0)
