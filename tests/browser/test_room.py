"""A facilitator and three phones, through a round and a vote."""

import re
from urllib.parse import urlencode

import openpyxl
import pytest
from playwright.sync_api import expect

from model.language.i18n import Text, speaking
from tests.support.browser import at_rest, download, press
from tests.support.cases import QUICK_SHANDONG

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
NAMES = ("甲组", "<b>B</b>", "=C")
pytestmark = pytest.mark.long


def open_room(visit, server, locale, say):
    board = visit(f"{server}/room?{urlencode(QUICK_SHANDONG)}", locale=locale)
    press(board, say("Start a room"))
    expect(board.get_by_role("button", name=say("Let this network in"))).to_be_visible()
    address = board.locator(".join-address").inner_text()
    assert re.fullmatch(rf"{server}/room\?code=\w{{10}}", address)
    phones = [visit(address, locale=locale, **PHONE) for _ in NAMES]
    for steps, (phone, name) in enumerate(zip(phones, NAMES, strict=True)):
        at_rest(phone)
        if steps:
            phone.get_by_role("slider").nth(steps - 1).press("PageDown")
            at_rest(phone)
        phone.get_by_label(say("Your name or group")).fill(name)
        expect(phone.get_by_role("button", name=say("Send to the room"))).to_be_in_viewport(ratio=1)
        press(phone, say("Send to the room"))
        expect(phone.get_by_text(say("Sent as “{name}”. Send again to replace it.", name=name))).to_be_visible()
    for name in NAMES:
        expect(board.locator(".textpoint", has_text=name).first).to_be_visible()
    press(board, say("Call a vote"))
    for phone, name in zip(phones, (NAMES[1], NAMES[1], NAMES[0]), strict=True):
        press(phone, name)
        expect(phone.get_by_text(say("Your vote is counted."))).to_be_visible()
    return board, phones


def end_vote(board, phones, say, folder):
    expect(board.get_by_text(say("The vote is open. Votes so far: {count}.", count=3))).to_be_visible()
    press(board, say("End the vote"))
    expect(board.get_by_test_id("stDeckGlJsonChart")).to_be_visible()
    press(board, say("Send everyone to “{name}”", name=NAMES[1]))
    expect(phones[0].get_by_text(say("The room goes on with “{name}”.", name=NAMES[1]))).to_be_visible()
    chosen = phones[1].get_by_role("slider").first.get_attribute("aria-valuetext")
    assert chosen and chosen != "10,000"
    expect(phones[0].get_by_role("slider").first).to_have_attribute("aria-valuetext", chosen)
    press(board, say("Record and close"))
    rows = openpyxl.load_workbook(download(board, say("Workbook"), folder)).worksheets[1].iter_rows(min_row=2)
    assert {row[1].value: row[6].value for row in rows} == dict(zip(NAMES, (1, 2, 0), strict=True))


def words_in(language):
    def say(template, **facts):
        with speaking(language):
            return str(Text(template, **facts))

    return say


@pytest.mark.parametrize("locale", ["en-GB", "zh-CN"])
def test_in_the_browsers_language(visit, server, tmp_path, locale):
    board, phones = open_room(visit, server, locale, say := words_in(locale[:2]))
    expect(phones[0].locator("html")).to_have_attribute("lang", locale[:2])
    end_vote(board, phones, say, tmp_path)


OLDER_PHONE = """
delete Object.getPrototypeOf(Object.getPrototypeOf([].keys())).toArray;
delete Promise.withResolvers;
window.timers = new Set();
const [begin, end] = [setInterval, clearInterval];
window.setInterval = (...given) => { const id = begin(...given); timers.add(id); return id; };
window.clearInterval = id => { timers.delete(id); end(id); };
"""
TOO_OLD_PHONE = """
window.RegExp = new Proxy(RegExp, {
  construct: (real, given) => { if (given[0] === "a" && given[1] === "v") throw Error(); return new real(...given); },
});
"""


def test_an_older_phone_joins_and_can_read_a_refusal(visit, server):
    board = visit(f"{server}/room?{urlencode(QUICK_SHANDONG)}")
    press(board, "Start a room")
    phone = visit(board.locator(".join-address").inner_text(), script=OLDER_PHONE, **PHONE)
    timers = []
    for _ in range(4):
        press(phone, "Send to the room")
        timers.append(phone.evaluate("timers.size"))
    phone.set_viewport_size({"width": 844, "height": 390})  # which runs the page again, and is no action
    at_rest(phone, 1000)
    assert phone.get_by_text("Type your name").is_visible() and timers[-1] <= timers[0] + 1

    phone.goto(f"{server}/compare?{urlencode(QUICK_SHANDONG)}")
    phone.get_by_test_id("stCode").locator("code").click()
    assert phone.evaluate("getSelection().toString()").startswith(f"{server}/compare?case=shandong")

    phone.add_init_script(TOO_OLD_PHONE)
    phone.reload()
    expect(phone.locator("body")).to_contain_text(re.compile("too old for pvloop.*浏览器版本太旧"))
