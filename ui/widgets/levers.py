"""A widget for any lever."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from model.case.presets import instrument_stops, round_price
from model.formulation.forecast import forecast_model
from model.language.i18n import _
from model.language.units import figure
from model.scenario import INSTRUMENTS, LEVERS, as_text, is_optional
from ui.session.visit import visit
from ui.widgets.mirror import mirror, show_choice
from ui.widgets.text import md

FORECAST_LEVERS = ("scrap_model", "year", "lifetime", "later_installs")


def _move(key: str, value: Any) -> None:
    visitor = visit()
    # The forecast's other levers do nothing while scrap comes from the table, so moving one starts the forecast.
    also: dict[str, str] = {"scrap_model": forecast_model(visitor.scenario)} if key in FORECAST_LEVERS[1:] else {}
    also |= {"collection": "chosen"} if key in INSTRUMENTS else {}  # and no instrument moves a fixed share
    visitor.change({key: value, **also})


def mirror_lever(key: str, place: str, shown: Any, back: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    return mirror(f"{place} {key}", shown, lambda value: _move(key, back(value)))


def show_lever(key: str, place: str = "lever", **options: Any) -> None:
    visitor, lever = visit(), LEVERS[key]
    value = getattr(visitor.scenario, key)
    options = {"label": md(lever.title(visitor.case.currency)), "help": md(lever.help)} | options
    if lever.kind == "share":
        bound = mirror_lever(key, place, round(100 * value, 10), lambda percent: round(percent / 100, 12))
        st.slider(min_value=0.0, max_value=100.0, step=1.0, format="%g%%", **options, **bound)
    elif lever.choices:
        barred = "" if visitor.case.lists_scrap else "table"
        _choose(key, place, {name: str(label) for name, label in lever.choices.items() if name != barred}, options)
    elif lever.kind == "plan":
        _choose(key, place, {"": _("none")} | {name: name for name in visitor.case.plans}, options)
    elif lever.kind == "whole":
        st.number_input(
            min_value=int(lever.least), max_value=int(lever.most), **options, **mirror_lever(key, place, value)
        )
    elif is_optional(key):  # a number field with a value could not be emptied again
        typed = "" if value is None else as_text(value)
        st.text_input(placeholder=_("not set"), **options, **mirror_lever(key, place, typed, _without_separators))
    else:
        limits: dict[str, Any] = {
            "min_value": float(lever.least),
            "max_value": float(lever.most),
            "step": round_price(visitor.case, lever.step) if lever.is_money else float(lever.step),
        }
        st.number_input(format="%.12g", **limits, **options, **mirror_lever(key, place, value))


def show_instrument(key: str, **options: Any) -> None:
    """A slider for a subsidy, a tax, a credit or the mandate."""
    visitor, lever = visit(), LEVERS[key]
    if not lever.is_money:
        show_lever(key, "instrument", **options)
        return
    level = getattr(visitor.scenario, key)
    stops = sorted({*instrument_stops(visitor.case), level})
    title, bound = md(lever.title(visitor.case.currency)), mirror_lever(key, "instrument", level)
    st.select_slider(title, stops, format_func=lambda stop: figure(stop, 12), help=md(lever.help), **options, **bound)


def _without_separators(typed: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3}\b)", "", typed)


def _choose(key: str, place: str, labels: dict[str, str], options: dict[str, Any]) -> None:
    show_choice(f"{place} {key}", labels, getattr(visit().scenario, key) or "", partial(_move, key), **options)


def show_forecast_levers() -> None:
    with st.container(horizontal=True):
        for key in FORECAST_LEVERS:
            show_lever(key, "forecast", width=200)
