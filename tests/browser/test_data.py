from playwright.sync_api import expect

from model import load_case, solve
from model.files.writing import save_case
from model.report.plan.decision import finding
from tests.support.browser import at_rest, download, go, open_tab, point_at, press, proven, upload
from tests.support.cases import BAVARIA, HOSTILE_NAMES, case_of, renamed


def test_a_workbook_goes_up_and_comes_down_and_its_names_stay_text(visit, server, tmp_path):
    title = " ".join(HOSTILE_NAMES)
    case = case_of(renamed(BAVARIA, HOSTILE_NAMES), settings=BAVARIA["settings"].replace("Bavaria", title))
    save_case(case, book := tmp_path / "mine.xlsx")
    page = visit(f"{server}/data")
    upload(page, book)
    expect(page.locator("h1")).to_contain_text(title)

    (bad := tmp_path / "zones.csv").write_text(f"id,lat,lon,scrap_t\n{title},48,11,-1\n", encoding="utf-8")
    upload(page, bad)
    expect(page.get_by_text(f"zones, row 2 ({title}): scrap_t -1 is negative")).to_be_visible()
    assert load_case(download(page, "This case, for Excel", tmp_path)) == case

    go(page, "Network")
    proven(page)
    expect(page.locator("h1")).to_have_text(finding(case, solve(case)))
    open_tab(page, "Try a site")  # which shows the unused sites too
    for site, name in zip(case.tier_of, HOSTILE_NAMES, strict=True):
        assert point_at(page, case, site).lstrip("\u2060").startswith(f"{name} (")
    page.get_by_role("combobox", name="pick one").fill("<b>x</b>")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Without <b>x</b> (Collection)")).to_be_visible()


def type_in_first_row(page, column, text):
    at_rest(page)
    page.get_by_test_id("stDataFrame").click(position={"x": 70, "y": 50})
    for key in ["ArrowRight"] * column + ["Enter"]:
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    page.locator(".gdg-input").fill(text)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")


def test_what_is_typed_in_a_table_is_checked_and_applied(visit, server):
    page = visit(f"{server}/data")
    type_in_first_row(page, 5, "lots")  # a column of figures takes words too, such as a lane's "closed"
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("lots")
    press(page, "Discard")
    type_in_first_row(page, 5, "292.8")
    expect(page.get_by_text("Not applied yet")).to_be_visible()
    press(page, "Apply changes")
    expect(page.locator("h1")).to_contain_text("461,677 t")
