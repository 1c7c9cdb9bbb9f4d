"""The switches over a map."""

import json

DETAILS = "Landfills and unused sites"


def drawn(page):
    return json.loads(page.app.get("deck_gl_json_chart")[0].proto.json)


def kinds(page):
    [rows] = (layer["data"] for layer in drawn(page)["layers"] if layer["id"] == "sites")
    return {row["icon"] for row in rows if row["size"]}


def test_landfills_and_unused_sites_appear_when_asked_for_or_in_try_a_site(visit):
    page, details = visit(), {"disposal used", "collection unused"}
    assert kinds(page) == {"remanufacturing used"}
    page.set("checkbox", DETAILS, True)
    assert kinds(page) > details
    page.set("checkbox", DETAILS, False)
    assert not kinds(page) & details
    page.open_tab("beside the map", "Try a site")
    assert kinds(page) > details


def test_one_click_shows_alaska_and_hawaii(visit):
    page = visit("data", case="usa")
    close = drawn(page)["initialViewState"]["zoom"]
    page.set("checkbox", "Show far-off places", True)
    assert drawn(page)["initialViewState"]["zoom"] < close - 0.5
