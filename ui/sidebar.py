"""The sidebar."""

import streamlit as st

from model.case.presets import carbon_stops, presets
from model.files.case_notes import notes_of
from model.formulation.shares import RATES
from model.language.i18n import LANGUAGES, _
from model.language.units import figure
from model.report.plan.sentences import lever_value, outcome_line
from model.scenario import LEVERS
from model.tiers import TIER_LABELS, TIERS
from ui.session.live import ask
from ui.session.stored import show_case_picker, show_keeping
from ui.session.visit import visit
from ui.widgets.levers import FORECAST_LEVERS, mirror_lever, show_lever
from ui.widgets.screen import is_narrow
from ui.widgets.text import md, say

_IN_SIGHT = {*RATES, *(f"max_{tier}" for tier in TIERS), "carbon_price", "open_sites", "closed_sites"}


_NO_LIMIT = -1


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
                [*presets(visitor.case).items(), *notes_of(visitor.case).presets.items()]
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
        bound = mirror_lever("carbon_price", "slider", price)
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
                    bound = mirror_lever(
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
    hidden |= set(FORECAST_LEVERS) if visitor.case.forecast_obstacle else set()
    with st.expander(_("Capacity and other levers"), key="other levers", on_change="rerun") as fold:
        if fold.open:
            for key, lever in LEVERS.items():
                if key not in hidden and lever.is_for_one_year:
                    show_lever(key)


def moved_out_of_sight(with_sites: bool) -> list[str]:
    """The levers that differ from the case's own and have no slider on show."""
    visitor = visit()
    moved = visitor.scenario.differences(visitor.case.default_scenario)
    return [
        f"{LEVERS[key].title(visitor.case.currency)} = {lever_value(visitor.case, key, value)}"
        for key, value in moved.items()
        if key not in _IN_SIGHT or (LEVERS[key].kind == "sites" and with_sites)
    ]
