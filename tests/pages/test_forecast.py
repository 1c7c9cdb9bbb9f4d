import re


def test_a_build_out_is_mended_and_taken_away(visit):
    page = visit("forecast", first_year=2048, last_year=2050, max_wait=0)
    assert "In 2048: Collection must take" in page.text
    page.app.button(key="build-out fix 0").click()
    page.run(wait=False)
    page.wait_until(lambda: re.search(r"Open \d+ sites by 20", page.heading))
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
    assert "Under early loss it would be" in page.text and page.widget("button", "Use the fitted life").disabled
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
