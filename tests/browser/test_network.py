import re

from playwright.sync_api import expect

from tests.support.browser import at_rest, download, figure, go, open_tab, point_at, press, proven


def test_the_map_and_chart_draw_on_the_first_screen(visit, server, shandong):
    page = visit(server, painted=True)
    proven(page)
    assert "Linyi (Remanufacturing, R08)\nopen" in point_at(page, shandong, "R08")
    expect(page.locator(".js-plotly-plot").first.locator(".point")).to_have_count(9)
    for part in (page.locator(".map-legend"), page.locator(".js-plotly-plot").first):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    drawn, switch = page.get_by_test_id("stDeckGlJsonChart"), page.get_by_text("Landfills and unused sites")
    drawn.evaluate("map => map.scrollIntoView()")
    assert 0 <= switch.bounding_box()["y"] - drawn.bounding_box()["y"] < 20


def test_a_slider_keeps_its_focus_while_the_figures_and_the_address_follow(visit, server):
    page = visit(server)
    proven(page)
    slider = page.get_by_role("slider", name="Collected")
    slider.focus()
    for _ in range(10):
        page.keyboard.press("ArrowLeft")
        page.wait_for_timeout(150)
    expect(figure(page, "Collected")).to_have_text("90%")
    proven(page)
    expect(slider).to_be_focused()
    expect(page).to_have_url(re.compile("collection_rate=0.9$"))

    press(page, "中文")
    expect(page).to_have_url(re.compile("collection_rate=0.9&lang=zh"))
    press(page, "重置")
    expect(figure(page, "收集")).to_have_text("100%")
    expect(page.get_by_test_id("stSlider").first).to_contain_text("100%")


def test_a_preset_is_not_undone_by_the_polling_of_a_long_solve(visit, server):
    page = visit(f"{server}/?case=shandong-counties&scrap_model=fixed_life")
    expect(page.get_by_text("Being checked")).to_be_visible()
    for button, price in (("Use the market price", "97.49"), ("Use the paper's price", "10000")):
        press(page, button)
        at_rest(page)  # long enough for several polls
        expect(page.get_by_role("spinbutton", name="Type a carbon price")).to_have_value(price)
    press(page, "中文")
    expect(page).to_have_url(re.compile("counties&scrap_model=fixed_life&lang=zh"))


def test_a_site_clicked_on_the_map_reaches_the_brief_and_the_comparison(visit, server, shandong, tmp_path):
    page = visit(server)
    proven(page)
    point_at(page, shandong, "R08")
    page.mouse.down()
    page.mouse.up()
    expect(page.get_by_text("Why here?")).to_be_visible()
    at_rest(page)
    point_at(page, shandong, "C02")
    page.mouse.down()
    page.mouse.up()
    expect(page.get_by_text("Why not here? With Qingdao")).to_be_visible()
    page.get_by_text("Force open", exact=True).click()
    proven(page, "Best with the forced sites")
    finding = page.locator("h1").inner_text()

    open_tab(page, "Save and share")
    page.get_by_role("textbox", name="Save this scenario as").fill("Our <b>city</b>")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Saved as “Our <b>city</b>”")).to_be_visible()
    expect(page.get_by_test_id("stCode")).to_have_text(re.compile(rf"{server}/?\?case=shandong&open_sites=C02"))

    brief = visit(download(page, "Brief", tmp_path).as_uri(), offline=True)
    expect(brief.locator(".finding")).to_have_text(finding)
    expect(brief.locator("#map text", has_text="Qingdao")).to_be_visible()
    expect(brief.locator(".js-plotly-plot .point")).to_have_count(21)
    expect(brief.locator("footer")).to_contain_text("open_sites=C02")

    go(page, "Compare")
    expect(page.locator("h1")).to_contain_text("“Our <b>city</b>”")
    expect(page.locator(".ytick", has_text="Our <b>city</b>")).to_be_visible()
