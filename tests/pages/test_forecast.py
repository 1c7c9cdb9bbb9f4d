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
