"""The sidebar, with the levers that bear most on the open page in sight, and the rest in a fold."""

import streamlit as st

from model.case.presets import other_carbon_price, presets
from model.files.case_notes import notes_of
from model.formulation.forecast import FORECAST_LEVERS
from model.formulation.shares import RATES
from model.language.i18n import _
from model.report.plan.sentences import carbon_price_note, outcome_line, settings_in_words
from model.scenario import INSTRUMENTS, LEVERS
from model.tiers import TIER_LABELS, TIERS
from ui.session.live import ask
from ui.session.stored import show_case_picker, show_forgetting
from ui.session.visit import visit
from ui.widgets.levers import show_lever, show_slider
from ui.widgets.screen import is_narrow, show_language_button
from ui.widgets.text import md, say

_SITE_LIMITS = tuple(f"max_{tier}" for tier in TIERS)
_IN_SIGHT = {
    "network": (*RATES, "carbon_price", *_SITE_LIMITS),
    "compare": (*RATES, "carbon_price"),
    "tradeoff": ("carbon_price",),
    "forecast": tuple(RATES),
    "learn": tuple(RATES),
    "policy": (),
    "uncertainty": (),
}
# Levers that a page shows by itself.
_ON_THE_PAGE = {
    "network": ("open_sites", "closed_sites"),
    "policy": INSTRUMENTS,
    "forecast": (*FORECAST_LEVERS, *(key for key, lever in LEVERS.items() if not lever.is_for_one_year)),
}


def show_sidebar(page: str) -> None:
    with st.sidebar, st.container(gap="xsmall"):
        if is_narrow() and page in _IN_SIGHT:
            _show_outcome()
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            show_case_picker()
            show_language_button()
        if page in _IN_SIGHT:
            _show_levers(page)
        with st.container(horizontal=True, gap="xsmall"):
            if page in _IN_SIGHT:
                st.button(_("Reset"), key="reset", on_click=visit().reset)
            show_forgetting()


def _show_outcome() -> None:
    """On a phone the drawer covers the page, so a lever's result is repeated in it."""
    with st.container(key="outcome"):
        say(outcome_line(visit().case, ask().result))


def _show_levers(page: str) -> None:
    shown = _IN_SIGHT[page]
    with st.container(gap=None):
        for key in (key for key in RATES if key in shown):
            show_lever(key)
        if "carbon_price" in shown:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                show_slider("carbon_price", "slider")
                typed = {"label": _("Type a carbon price"), "label_visibility": "collapsed", "help": None, "width": 76}
                show_lever("carbon_price", "lever", None, **typed)
    if "carbon_price" in shown:
        _show_other_carbon_price()
    if _SITE_LIMITS[0] in shown:
        _show_site_limits()
    with st.expander(_("More levers") if shown else _("Levers"), key="other levers", on_change="rerun") as fold:
        if fold.open:
            _show_other_levers((*shown, *_ON_THE_PAGE.get(page, ())))


def _show_other_carbon_price() -> None:
    """How the price compares with the market's, and one click to the other."""
    visitor = visit()
    if other := other_carbon_price(visitor.case, visitor.scenario):
        action, price = other
        label = f":small[{md(carbon_price_note(visitor.case, visitor.scenario))} **{md(action)}**]"
        st.button(
            label, "other price", type="tertiary", on_click=visitor.change, args=({"carbon_price": price},), wrap=True
        )


def _show_site_limits() -> None:
    st.markdown(f":small[{md(_('Limits on the number of sites'))}]")
    with st.container(gap=None):
        for pair in (TIERS[:2], TIERS[2:]):
            with st.container(horizontal=True, wrap=False, gap="medium"):
                for tier in pair:
                    show_slider(f"max_{tier}", "slider", label=md(TIER_LABELS[tier]), help=None)


def _show_other_levers(elsewhere: tuple[str, ...]) -> None:
    visitor = visit()
    case = visitor.case
    with st.container(horizontal=True, gap="xxsmall"):
        for at, (label, changes) in enumerate([*presets(case).items(), *notes_of(case).presets.items()]):
            st.button(md(label), key=f"preset {at}", on_click=visitor.change, args=(changes,))
    hidden = {*elsewhere, *(() if case.plans else ["plan"]), *(FORECAST_LEVERS if case.forecast_obstacle else ())}
    hidden -= {"year"} if case.recyclers["first_year"].notna().any() and case.forecast_obstacle else set()
    for key, lever in LEVERS.items():
        if key not in hidden and lever.is_for_one_year:
            show_lever(key)


def moved_out_of_sight(page: str) -> list[str]:
    """The levers that bear on the page, differ from the case's own, and are not on show."""
    visitor = visit()
    if page not in _IN_SIGHT:
        return []
    in_sight = {*_IN_SIGHT[page], *_ON_THE_PAGE.get(page, ())}
    idle = {key for key, lever in LEVERS.items() if not lever.is_for_one_year}
    moved = visitor.scenario.differences(visitor.case.default_scenario)
    in_sight |= moved.keys() - LEVERS.keys() if page == "forecast" else set()  # the paths are drawn there
    return settings_in_words(visitor.case, {key: value for key, value in moved.items() if key not in in_sight | idle})
