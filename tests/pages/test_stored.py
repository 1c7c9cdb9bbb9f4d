"""A visitor's work outlasts the tab. tests/service/test_store.py covers the server's end."""

import re
from unittest.mock import Mock

import pytest

from model.files.writing import case_zip
from model.service.store.database import UNWRITABLE, StoreError
from model.service.store.store import Store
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


def test_a_removed_scenario_can_be_brought_back(visit, owner):
    owner.press("Remove")
    assert not visit("learn", cookie=owner.cookie).visitor.workspace.saved
    owner.press("Bring back “My idea”")
    assert list(visit("learn", cookie=owner.cookie).visitor.workspace.saved) == ["My idea"]


def test_a_scenario_is_not_called_saved_while_the_store_cannot_be_written(owner, monkeypatch):
    monkeypatch.setattr(Store, "save", Mock(side_effect=StoreError(UNWRITABLE)))
    owner.keep("Another")
    assert "not being saved" in owner.text and "Saved as" not in owner.text


def test_two_cases_of_one_name_are_told_apart(visit, owner):
    owner.go("data")
    owner.upload("again.zip", case_zip(case_of(TINY, settings=TINY["settings"] + "emission_factor,0.2\n")))
    page = visit("data", cookie=owner.cookie)
    labels = [label for label in page.widget("selectbox", "Case").options if "Tiny" in label]
    assert sorted(re.fullmatch(r"Tiny · \d\d-\d\d \d\d:\d\d · (.*)", one)[1] for one in labels) == [
        "again.zip",
        "case.xlsx",
    ]
    assert "Added from again.zip on 20" in page.text
