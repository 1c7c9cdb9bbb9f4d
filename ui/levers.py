"""The sidebar, and a widget for any lever."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from model.case.presets import carbon_stops, presets, round_price
from model.files.background import background_of
from model.formulation.forecast import forecast_model
from model.formulation.shares import RATES
from model.language.i18n import LANGUAGES, _
from model.language.units import figure
from model.report.plan.sentences import lever_value, outcome_line
from model.scenario import LEVERS, as_text, is_optional
from model.tiers import TIER_LABELS, TIERS

from .live import ask
from .screen import is_narrow
from .stored import show_case_picker, show_keeping
from .text import md, say
from .visit import visit
from .widgets import mirror, show_choice

_FORECAST_LEVERS = ("scrap_model", "year", "lifetime", "later_installs")
_IN_SIGHT = {*RATES, *(f"max_{tier}" for tier in TIERS), "carbon_price", "open_sites", "closed_sites"}
_NO_LIMIT = -1


def _move(key: str, value: Any) -> None:
    visitor = visit()
    # The forecast's other levers do nothing while scrap comes from the table, so moving one starts the forecast.
    also = {"scrap_model": forecast_model(visitor.scenario)} if key in _FORECAST_LEVERS[1:] else {}
    visitor.change({key: value, **also})


def _mirror_lever(key: str, place: str, shown: Any, back: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    return mirror(f"{place} {key}", shown, lambda value: _move(key, back(value)))


def show_lever(key: str, place: str = "lever", **options: Any) -> None:
    visitor, lever = visit(), LEVERS[key]
    value = getattr(visitor.scenario, key)
    options = {"label": md(lever.title(visitor.case.currency)), "help": md(lever.help)} | options
    if lever.kind == "share":
        bound = _mirror_lever(key, place, round(100 * value, 10), lambda percent: round(percent / 100, 12))
        st.slider(min_value=0.0, max_value=100.0, step=1.0, format="%g%%", **options, **bound)
    elif lever.choices:
        barred = "" if visitor.case.lists_scrap else "table"
        _choose(key, place, {name: str(label) for name, label in lever.choices.items() if name != barred}, options)
    elif lever.kind == "plan":
        _choose(key, place, {"": _("none")} | {name: name for name in visitor.case.plans}, options)
    elif lever.kind == "whole":
        st.number_input(
            min_value=int(lever.least), max_value=int(lever.most), **options, **_mirror_lever(key, place, value)
        )
    elif is_optional(key):  # a number field with a value could not be emptied again
        typed = "" if value is None else as_text(value)
        st.text_input(placeholder=_("not set"), **options, **_mirror_lever(key, place, typed, _without_separators))
    else:
        limits: dict[str, Any] = {
            "min_value": float(lever.least),
            "max_value": float(lever.most),
            "step": round_price(visitor.case, lever.step) if lever.is_money else float(lever.step),
        }
        st.number_input(format="%.12g", **limits, **options, **_mirror_lever(key, place, value))


def _without_separators(typed: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3}\b)", "", typed)


def _choose(key: str, place: str, labels: dict[str, str], options: dict[str, Any]) -> None:
    show_choice(f"{place} {key}", labels, getattr(visit().scenario, key) or "", partial(_move, key), **options)


def show_sidebar() -> None:
    visitor = visit()
    with st.sidebar, st.container(gap="xsmall"):
        if is_narrow():
            _show_outcome()
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            show_case_picker()
            other = next(language for language in LANGUAGES if language != visitor.language)
            st.button(LANGUAGES[other], key="language", on_click=setattr, args=(visitor.workspace, "language", other))
        with st.container(horizontal=True, gap="xxsmall"):
            for at, (label, changes) in enumerate(
                [*presets(visitor.case).items(), *background_of(visitor.case).presets.items()]
            ):
                st.button(md(label), key=f"preset {at}", on_click=visitor.change, args=(changes,))
            st.button(_("Reset"), key="reset", on_click=visitor.reset)
        with st.container(gap=None):
            for key in RATES:
                show_lever(key)
            _carbon_price()
        _site_limits()
        _other_levers()
        show_keeping()


def _show_outcome() -> None:
    """On a phone the drawer covers the page, so a lever's result is repeated in it."""
    with st.container(key="outcome"):
        say(outcome_line(visit().case, ask().result))


def _carbon_price() -> None:
    visitor, lever = visit(), LEVERS["carbon_price"]
    price, title = visitor.scenario.carbon_price, md(lever.title(visitor.case.currency))
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        stops = sorted({*carbon_stops(visitor.case), price})
        bound = _mirror_lever("carbon_price", "slider", price)
        st.select_slider(title, stops, format_func=lambda stop: figure(stop, 12), help=md(lever.help), **bound)
        show_lever("carbon_price", label=_("Type a carbon price"), label_visibility="collapsed", help=None, width=76)


def _site_limits() -> None:
    visitor = visit()
    no_limit = _("no limit")
    st.markdown(f":small[{md(_('Most sites that may open'))}]")
    with st.container(gap=None):
        for pair in (TIERS[:2], TIERS[2:]):
            with st.container(horizontal=True, wrap=False, gap="medium"):
                for tier in pair:
                    limit = getattr(visitor.scenario, f"max_{tier}")
                    counts = {*range(list(visitor.case.tier_of.values()).count(tier)), limit or 0}
                    shown = _NO_LIMIT if limit is None else limit
                    bound = _mirror_lever(
                        f"max_{tier}", f"slider {visitor.language}", shown, lambda n: None if n == _NO_LIMIT else n
                    )
                    label = md(TIER_LABELS[tier])
                    st.select_slider(
                        label,
                        [*sorted(counts), _NO_LIMIT],
                        format_func=lambda n: no_limit if n == _NO_LIMIT else str(n),
                        **bound,
                    )


def _other_levers() -> None:
    visitor = visit()
    hidden = _IN_SIGHT | (set() if visitor.case.plans else {"plan"})
    hidden |= set(_FORECAST_LEVERS) if visitor.case.forecast_obstacle else set()
    with st.expander(_("Capacity and other levers"), key="other levers", on_change="rerun") as fold:
        if fold.open:
            for key, lever in LEVERS.items():
                if key not in hidden and lever.bears_on in ("plan", "accounts"):
                    show_lever(key)


def show_forecast_levers() -> None:
    with st.container(horizontal=True):
        for key in _FORECAST_LEVERS:
            show_lever(key, "forecast", width=200)


def moved_out_of_sight(with_sites: bool) -> list[str]:
    """The levers that differ from the case's own and have no slider on show."""
    visitor = visit()
    moved = visitor.scenario.differences(visitor.case.default_scenario)
    return [
        f"{LEVERS[key].title(visitor.case.currency)} = {lever_value(visitor.case, key, value)}"
        for key, value in moved.items()
        if key not in _IN_SIGHT or (LEVERS[key].kind == "sites" and with_sites)
    ]
