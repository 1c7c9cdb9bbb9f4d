import re

from tests.support.cases import booked_template

TABS = "beside the map"


def test_the_default_plan_is_proven(visit):
    page = visit()
    assert "Proven best" in page.text and page.figures["Saving against no recycling"] == "854.4 million CNY"


def test_the_range_of_the_cost_leads_and_plants_are_counted(visit):
    page = visit("data")
    page.upload_case(booked_template())
    page.go("network")
    assert page.text.index("The costs are assumed: this plan") < page.text.index("Proven best")
    assert {"New plants", "Collection centres"} <= page.figures.keys()
    assert not any(figure.startswith("-") for figure in page.figures.values())


def test_a_slider_changes_the_figures_for_this_visitor_alone(visit):
    other, page = visit("learn"), visit()
    page.set("slider", "Collected", 90.0)
    assert page.figures["Collected"] == "90%" and "Proven best" in page.text
    assert page.address["collection_rate"] == "0.9" and "lang" not in page.address
    assert " 0 left uncollected" in other.run().heading

    page.press("中文")
    assert "40.87万吨" in page.heading
    assert page.address.items() >= {"collection_rate": "0.9", "lang": "zh"}.items()
    page.press("重置")
    assert page.figures["收集"] == "100%" and page.app.sidebar.slider[0].value == 100


def test_no_plan_gives_the_reason_and_a_fix(visit):
    page = visit(max_dismantling=6, carbon_price="lots")
    assert "at most 360,000 t" in page.text and "carbon_price cannot be “lots”" in page.text
    page.press("raise the limit to 7")
    assert page.figures["Saving against no recycling"] == "854.4 million CNY"


def test_the_first_screen_says_what_pvloop_is_for(visit):
    page = visit(wait=False)
    assert "pvloop plans the recycling of old solar modules" in page.text
    assert [link.proto.page for link in page.app.get("page_link")] == ["policy", "forecast", "data"]


def test_a_site_is_forced_and_the_scenario_is_kept_and_passed_on(visit):
    page = visit()
    page.open_tab(TABS, "Try a site")
    page.set("selectbox", "pick one", "C02")
    assert "Why not here? With Qingdao" in page.text
    page.set("segmented_control", "This site", "open")
    assert page.visitor.scenario.open_sites == ("C02",)
    assert "Forced open: Qingdao" in page.text and "Compared with a free choice" in page.text
    assert "Best with the forced sites" in page.text
    finding = page.heading

    page.open_tab(TABS, "Save and share")
    page.keep("Our <b>city</b>")
    assert "Saved as “Our <b>city</b>”" in page.text
    guest = visit(**page.link)
    assert guest.heading == finding and "Best with the forced sites" in guest.text

    page.go("compare")
    assert "“Default”" in page.heading and "“Our <b>city</b>”" in page.heading
    saved = page.download("Save as a file")
    guest.go("compare")
    guest.upload(saved.name, saved.content)
    assert "“Our <b>city</b>”" in guest.heading


def test_the_published_plan_is_priced(visit):
    page = visit()
    page.unfold("named plans")
    assert re.search("“The paper's plan” costs .* more", page.text)


def test_held_sites_may_not_cope_and_can_be_freed(visit):
    page = visit()
    page.open_tab(TABS, "Try a site")
    page.set("toggle", "Keep these sites", True)
    assert "sites that you kept can handle" in page.text
    page.set("slider", "Sent to dismantling", 100.0)
    assert "No plan" in page.heading
    page.press("Let the plan choose every site")
    assert "Collected" in page.figures
