"""A visitor's work outlasts the tab. tests/service/test_store.py covers the server's end."""

import pytest

from tests.support.cases import TINY, case_of, uploaded


@pytest.fixture
def owner(visit):
    """Has uploaded a case, moved a lever, shared it and kept it."""
    page = visit("data")
    page.upload_case(case_of(TINY))
    page.go("compare")
    page.press("Use the market price")
    page.press("Share this case by link")
    page.keep("My idea")
    return page


def test_work_is_there_in_a_new_tab(visit, owner):
    page = visit("compare", cookie=owner.cookie, wait=False, case="china")
    page.press("Back to your own case: Tiny")
    assert "Saved as “My idea”" in page.text
    page.go("data")
    book = page.download("This case, for Excel")
    assert uploaded({book.name: book.content}).default_scenario.carbon_price == 97.49


def test_a_link_gives_a_copy_and_not_the_cookie(visit, owner):
    assert owner.cookie not in str([owner.link, owner.address])
    pupil = visit("learn", **owner.link)
    assert "own" in pupil.address and pupil.address["carbon_price"] == "97.49"


def test_forgetting_erases_the_work_and_ends_the_link_but_not_the_copies(visit, owner):
    link = owner.link
    pupil = visit("learn", **link)
    owner.press("Erase it all")
    assert owner.chosen("Case") == "Shandong, 17 cities" and not owner.visitor.workspace.saved
    pupil = visit("learn", cookie=pupil.cookie, **link)
    assert "ended by its owner" in pupil.text and pupil.chosen("Case") == "Yours: Tiny"
