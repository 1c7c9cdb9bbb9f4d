import re

from tests.support.years import selling_again

YEARS = {"first_year": 2035, "last_year": 2037}


def test_a_build_out_is_mended_and_taken_away(visit):
    page = visit("forecast", first_year=2048, last_year=2050, max_wait=0)
    assert "In 2048: Collection must take" in page.text and page.address["years"] == "build-out"
    page.app.button(key="build-out fix 0").click()
    page.run(wait=False)
    page.wait_until(lambda: re.search(r"must collect \d+% of the scrap from 20", page.heading))
    if "Stop" in page.text.splitlines():
        page.press("Stop")
    assert page.download("Workbook").name == "pvloop-build-out-Shandong-17-cities.xlsx"


def test_known_tonnes_are_fitted_or_taken_and_planned_capacity_is_typed(visit):
    page = visit("forecast", wait=False, year=2035, first_year=2035, last_year=2035, scrap_model="regular_loss")

    def act(label=None, fold=None, value=None):
        if fold:
            page.app.session_state[fold] = True
        if value:
            edits = {"edited_rows": {0: {"value": value}}, "added_rows": [], "deleted_rows": []}
            page.app.session_state[page.app.data_editor[-1].key] = edits
        if label:
            page.widget("button", label).click()
        page.run(wait=False)

    act(fold="known tonnes")
    assert "(early loss) it would be" in page.text and page.widget("button", "Use the fitted life").disabled
    act(fold="known tonnes", value=200_000)
    assert "The closest fit is a module life of" in page.text
    act("Take the figures as they are", "known tonnes", 200_000)
    assert page.visitor.scenario.points == {"total_scrap_t@2035": 200_000}
    act("Use the fitted life", "known tonnes", 200_000)
    assert not page.visitor.scenario.points and re.search(r"in 2035 is forecast at (199|200),\d\d\d t", page.text)

    act(fold="planned capacity")
    act(fold="planned capacity", value=5)
    act("Use this capacity", "planned capacity", 5)
    assert "is less than" in page.errors[0]
    act("Use this capacity", "planned capacity", 300_000)
    assert page.visitor.case.tables["installs"].iloc[-1][["year", "cumulative_mw"]].tolist() == [2035, 300_000]


def test_a_scheme_follows_its_table_and_its_fund_needs_no_new_solve(visit):
    page = visit("data")
    page.upload_case(selling_again([100, 50, 200]))
    page.visitor.change(YEARS)
    page.go("forecast")
    assert "pays for collecting 30% in 2035, rising to 45.7% in 2037. In 2035, a plant should open" in page.heading
    page.edit(1, "year", 2037)
    assert "rising to 85% in 2037" in page.heading and page.address["collection_target@2037"] == "0.85"
    page.edit(1, "year", 2035)
    assert "given twice for 2035" in page.text and "rising to 85% in 2037" in page.heading
    before, study = page.heading, page.app.session_state["watches"]["build-out"].study
    page.set("number_input", "Power of a new module", 250.0, wait=False)
    levies = [float(re.search(r"A levy of ([\d.]+)", heading)[1]) for heading in (before, page.heading)]
    assert round(levies[0] / levies[1]) == 2 and page.app.session_state["watches"]["build-out"].study is study
    assert b"The assumptions that matter most" in page.download("Brief").content
