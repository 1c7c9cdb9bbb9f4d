"""The dashboard: page set-up and navigation."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import streamlit as st

from model import InputError
from model.formulation.unused import OF_THE_YEARS, Question, unused_inputs
from model.language.i18n import Listed, _, speaking
from model.report.plan.provenance import currency_warning
from model.scenario import INSTRUMENTS
from ui.session.actions import come_to_rest, has_acted
from ui.session.address import PAGE_PATH
from ui.session.connection import keep_in_step
from ui.session.live import forget_awaited, keep_watch
from ui.session.presence import note_presence
from ui.session.stored import save_work, show_store_notices
from ui.session.visit import language_query, link_to_here, visit
from ui.sidebar import moved_out_of_sight, show_sidebar
from ui.widgets.downloads import deliver
from ui.widgets.mirror import catch_up, end_first_run, forget_press
from ui.widgets.screen import fit_to_screen, is_narrow
from ui.widgets.text import bullets, md, note

PAGES = Path(__file__).parents[1] / "pages"
# What each page asks, if not for one year's plan, and the settings that act in its other parts.
_QUESTIONS: dict[str, tuple[Question, tuple[str, ...]]] = {
    "policy": ("policy", (*OF_THE_YEARS, *INSTRUMENTS, "objective")),
    "forecast": ("build-out", ("year",)),
}


def top_bar() -> dict[str, list[Any]]:
    def pages(**titles: str) -> list[Any]:
        return [st.Page(PAGES / f"{name}.py", title=title) for name, title in titles.items()]

    return {
        "": [
            *pages(network=_("Network"), policy=_("Policy"), forecast=_("Over the years"), compare=_("Compare")),
            *pages(room=_("Room"), data=_("Data"), learn=_("Learn")),
            st.Page(PAGES / "who_pays.py", visibility="hidden"),
        ],
        _("More"): pages(tradeoff=_("Trade-off"), uncertainty=_("Uncertainty")),
    }


def show_notices(page: str) -> None:
    visitor = visit()
    show_store_notices()
    if visitor.link_problems:
        st.warning(bullets(_("These parts of the link were left out"), visitor.link_problems))
    if notices := visitor.standing_notices():
        st.warning(bullets(_("Please note"), notices))
    if (visitor.entry.awaiting_sites or visitor.entry.importing) and page != "data":
        st.info(md(_("Your upload is not in use yet. It waits for your answer on the Data page.")))
    if page == "room" and visitor.room:
        return
    if is_narrow():
        with st.container(key="drawer-hint"):
            note(_("Tap » for the other pages and the levers."))
    if warning := currency_warning(visitor.case):
        st.warning(md(warning))
    question, beside = _QUESTIONS.get(page, ("plan", OF_THE_YEARS))
    question = visitor.over_years if question == "build-out" else question
    for unused in unused_inputs(visitor.case, visitor.scenario, question, beside) if page != "room" else ():
        st.warning(md(unused))
    if moved := moved_out_of_sight(page):
        note(_("You have also changed: {settings}", settings=Listed(moved, 99)))


@contextmanager
def guarded() -> Iterator[None]:
    """The last guard against a traceback."""
    try:
        yield
    except InputError as error:
        st.error(bullets(_("Please note"), error.problems))
    except Exception:
        logging.getLogger("pvloop").exception("A page failed")
        st.error(_("Something went wrong on this page. Your data and settings are safe. Try Reset, or another page."))


st.set_page_config("pvloop", str(PAGES.parent / "ui" / "icon.svg"), layout="wide", initial_sidebar_state=330)
forget_awaited()
with guarded():
    note_presence()
    if has_acted():
        visit().on_screen.clear()
    catch_up()
    save_work()
    note_presence()  # of the new visitor, if the old one was just forgotten
with guarded(), speaking(visit().language):
    page = st.navigation(top_bar(), position="top")
    st.session_state[PAGE_PATH], name = page.url_path, page.url_path or "network"
    room = visit().room if name == "room" else None
    with st.container(gap=None):
        fit_to_screen()
        keep_in_step(None if visit().tab.is_waiting else {"code": room} | language_query() if room else link_to_here())
        notices = st.container(gap="xsmall")  # always there, so that the page below keeps its place and its map
        body = st.container()
    with guarded():
        if not room:
            show_sidebar(name)
        with notices:
            show_notices(name)
        with body:
            page.run()
        with notices:
            deliver()
    forget_press()  # of a button that has left the page
    end_first_run()
keep_watch()  # whatever went wrong above, or a phone would never follow its room again
come_to_rest()
