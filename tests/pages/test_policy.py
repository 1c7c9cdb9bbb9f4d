from tests.support.cases import TINY, case_of


def test_from_the_target_to_a_policy_and_a_ban(visit):
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.go("policy")
    assert page.heading.startswith("To collect 80%, pay") and "no materials table" in page.text
    assert page.text.count("do not act on price alone") == 1
    assert b"To collect 80%" in page.download("Brief").content
    page.press("Use: Landfill tax")
    assert page.visitor.scenario.is_chosen and page.figures["Collected"] == "100%"
    assert page.figures["Public cost"].startswith("-")
    page.press("No policy")
    assert page.figures["Collected"] == "0%" and "for the mandate above" in page.text
    page.press("Ban landfill")
    assert page.figures["Collected"] == "100%" and "Public cost" not in page.figures

    page.press("Use the bundled materials")
    assert "already pays" in page.heading and "a watt" in page.text
    page.press("What if materials sold for")
    assert page.heading.startswith("To collect 80%, pay")


def test_a_target_above_the_collection_rate_is_mended_by_a_click(visit):
    page = visit("data")
    page.upload_case(case_of(TINY, settings=TINY["settings"] + "collection_rate,0.5\n"))
    page.go("policy")
    assert page.heading.startswith("No policy can collect 80%")
    page.press("Lower the target to 50%")
    assert page.heading.startswith("To collect 50%")
