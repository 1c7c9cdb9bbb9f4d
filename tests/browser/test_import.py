from playwright.sync_api import expect

from tests.support.browser import at_rest, press, upload

REGION = "**Land** <b>x</b>"
PLANTS = f"""Plant,{REGION},Latitude,Longitude,Capacity (MW),Commissioned
Au,:red[south],48.14,11.58,400,2012
Eck,north,53.55,9.99,90,2020
"""


def choose(page, label, typed):
    page.get_by_role("combobox", name=label).fill(typed)
    page.get_by_role("option").filter(has_text=typed).first.click()
    at_rest(page)


def test_headings_stay_text_and_the_click_that_leaves_a_field_counts(visit, server, tmp_path):
    (plants := tmp_path / "register.csv").write_text(PLANTS, encoding="utf-8")
    page = visit(f"{server}/data")
    upload(page, plants)
    choose(page, "Filter by a column", REGION)
    expect(page.get_by_text(f"where “{REGION}” is")).to_be_visible()

    page.get_by_label("Currency", exact=True).fill("CHF")
    page.keyboard.press("Enter")
    page.get_by_label("for one CHF").fill("1.1")
    press(page, "Make a plan")
    expect(page.get_by_test_id("stMetricValue").filter(has_text="CHF").first).to_be_visible()
    at_rest(page)
    # The browser's old sidebar must not bring the old price along.
    assert float(page.get_by_label("Type a carbon price").input_value()) == 0
