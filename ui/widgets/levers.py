"""A widget for any lever."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Protocol

import streamlit as st

from model import Case, Scenario
from model.case.presets import carbon_stops, instrument_stops, limit_stops, round_price
from model.formulation.forecast import FORECAST_LEVERS, forecast_model
from model.language.i18n import _
from model.language.units import figure
from model.report.plan.sentences import lever_value, site_label
from model.scenario import INSTRUMENTS, LEVERS, as_text, is_optional
from model.tiers import TIERS
from ui.session.visit import visit
from ui.widgets.mirror import mirror, show_choice
from ui.widgets.text import md

_NO_LIMIT = -1


class Panel(Protocol):
    """Whose levers they are: a visitor's, or a participant's in a room."""

    @property
    def case(self) -> Case: ...

    @property
    def scenario(self) -> Scenario: ...

    def change(self, changes: Mapping[str, Any]) -> None: ...


def _move(panel: Panel | None, key: str, value: Any) -> None:
    panel = panel or visit()
    # The forecast's other levers do nothing while scrap comes from the table, so moving one starts the forecast.
    also: dict[str, Any] = {"scrap_model": forecast_model(panel.scenario)} if key in FORECAST_LEVERS[1:] else {}
    also = also if key != "year" or not panel.case.forecast_obstacle else {}
    also |= {"collection": "chosen"} if key in INSTRUMENTS else {}  # and no instrument moves a fixed share
    if other := {"open_sites": "closed_sites", "closed_sites": "open_sites"}.get(key):  # the latest wish holds
        also[other] = set(panel.scenario.value(other)) - set(value)
    panel.change({key: value, **also})


def _value(panel: Panel | None, key: str) -> Any:
    scenario = (panel or visit()).scenario
    return (scenario.in_year() if LEVERS[key].is_for_one_year else scenario).value(key)


def _mirror(panel: Panel | None, key: str, place: str, shown: Any, back: Callable[[Any], Any] = lambda v: v) -> Any:
    return mirror(f"{place} {key}", shown, lambda value: _move(panel, key, back(value)))


def show_lever(key: str, place: str = "lever", panel: Panel | None = None, shown: Any = None, **options: Any) -> None:
    """`shown` is for a lever that is not set, and takes a value from elsewhere."""
    case, lever = (panel or visit()).case, LEVERS[key]
    value = _value(panel, key) if shown is None else shown
    bind, move = partial(_mirror, panel, key, place), partial(_move, panel, key)
    options = {"label": md(lever.title(case.currency)), "help": md(lever.help)} | options
    if lever.kind == "share":
        bound = bind(round(100 * value, 10), lambda percent: round(percent / 100, 12))
        st.slider(min_value=0.0, max_value=100.0, step=1.0, format="%g%%", **options, **bound)
    elif lever.choices:
        barred = "" if case.lists_scrap else "table"
        labels = {name: str(label) for name, label in lever.choices.items() if name != barred}
        show_choice(f"{place} {key}", labels, value, move, **options)
    elif lever.kind == "plan":
        show_choice(
            f"{place} {key}",
            {"": _("none")} | {name: lever_value(case, key, name) for name in case.plans},
            value or "",
            move,
            **options,
        )
    elif lever.kind == "sites":
        sites = {site: site_label(case, site) for site in [*case.tier_of, *case.recycler_ids]}
        name = f"{place} {key} {visit().language}"
        bound = mirror(name, list(value), move, "default")
        st.multiselect(options=list(sites), format_func=sites.__getitem__, placeholder=_("none"), **options, **bound)
    elif lever.kind == "whole":
        st.number_input(min_value=int(lever.least), max_value=int(lever.most), **options, **bind(value))
    elif is_optional(key):  # a number field with a value could not be emptied again
        typed = "" if value is None else as_text(value)
        st.text_input(placeholder=_("not set"), **options, **bind(typed, _without_separators))
    else:
        limits: dict[str, Any] = {
            "min_value": float(lever.least),
            "max_value": float(lever.most),
            "step": round_price(case, lever.step) if lever.is_money else float(lever.step),
        }
        st.number_input(format="%.12g", **limits, **options, **bind(value))


def show_slider(key: str, place: str, panel: Panel | None = None, **options: Any) -> None:
    """As a slider, if the lever has stops."""
    case, lever = (panel or visit()).case, LEVERS[key]
    value, tier = _value(panel, key), key.removeprefix("max_")
    shown: dict[str, Any] = {"label": md(lever.title(case.currency)), "help": md(lever.help)} | options
    if tier in TIERS:
        no_limit, counts = _("no limit"), {*limit_stops(case, tier), value or 0}
        at = _NO_LIMIT if value is None else value
        bound = _mirror(panel, key, f"{place} {visit().language}", at, lambda n: None if n == _NO_LIMIT else n)
        stops = [*sorted(counts), _NO_LIMIT]
        st.select_slider(options=stops, format_func=lambda n: no_limit if n == _NO_LIMIT else str(n), **shown, **bound)
    elif key == "carbon_price" or (key in INSTRUMENTS and lever.is_money):
        prices = sorted({*(carbon_stops if key == "carbon_price" else instrument_stops)(case), value})
        st.select_slider(
            options=prices, format_func=partial(figure, digits=12), **shown, **_mirror(panel, key, place, value)
        )
    else:
        show_lever(key, place, panel, **options)


def _without_separators(typed: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3}\b)", "", typed)


def show_forecast_levers() -> None:
    with st.container(horizontal=True):
        for key in FORECAST_LEVERS:
            show_lever(key, "forecast", width=200)
