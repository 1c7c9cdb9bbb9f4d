"""Putting the report's maps, charts and tables on a page."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from model.language.i18n import _
from model.report.figures import Figure
from model.report.maps.deck import SITE_LAYER, deck
from model.report.maps.layout import camera_of, drawing_order, is_cropped
from model.report.maps.legend import legend_html
from model.report.maps.view import MapView
from model.report.style import INK
from ui.session.visit import visit
from ui.widgets.screen import is_dark, is_wide, panel_size
from ui.widgets.text import md

_LARGE_FONT = 16
_SWITCH_WIDTHS, _SWITCH_HEIGHT = (185, 115), 26  # pixels that the map's names keep clear of
# The switches lie over the map's corner, since the first page has no line to spare.
_SWITCH_STYLE = """<style>
div:has(> div > [class*="st-key-map-switches"]) { position: relative; }
div:has(> [class*="st-key-map-switches"]) { position: absolute; z-index: 2; width: auto; }
[class*="st-key-map-switches"] { padding: 0 .4rem; border-radius: 0 0 .4rem; background: light-dark(#fffc, #0e1117cc); }
[class*="st-key-map-switches"] label { align-items: center; }
[class*="st-key-map-switches"] p { font-size: .78rem; white-space: nowrap; }
</style>"""


def show_map(
    view: MapView,
    key: str,
    share: float,
    on_pick: Callable[[str], None] | None = None,
    height: int | None = None,
    with_details: bool = False,
) -> None:
    """The landfills and unused sites are shown `with_details`, and otherwise when the visitor asks for them."""
    width, usual_height = panel_size(share)
    height = height or usual_height
    with st.container(gap="xxsmall"):
        camera = camera_of(view, width, height)
        offers_details = view.has_details and not with_details
        with_details = with_details or (offers_details and st.session_state.get(f"{key} details", False))
        view = view if with_details else view.without_details()
        offers = (offers_details, is_cropped(view, camera))
        if any(offers):
            with st.container(key=f"map-switches {key}", horizontal=True, gap="xsmall", width="content", wrap=False):
                if offers[0]:
                    st.checkbox(_("Landfills and unused sites"), key=f"{key} details")
                if offers[1] and st.checkbox(_("Show far-off places"), key=f"{key} whole"):
                    camera = camera_of(view, width, height, is_whole=True)
        covered = sum(wide for wide, is_offered in zip(_SWITCH_WIDTHS, offers, strict=True) if is_offered)
        chart_key = f"{key} {view.case.fingerprint} {camera}"  # only a new chart takes a new camera

        def picked() -> None:
            rows = st.session_state[chart_key]["selection"]["indices"].get(SITE_LAYER)
            # The browser reports the same selection again whenever the site's tooltip changes.
            if rows and on_pick and (chart_key, rows) != st.session_state.get("selected rows"):
                on_pick(drawing_order(view.case)[rows[0]])
            st.session_state["selected rows"] = chart_key, rows

        drawn = deck(view, camera, is_dark(), (covered, _SWITCH_HEIGHT))
        alt = _("Map of the sites. The tables on this page hold the same facts.")
        st.pydeck_chart(drawn, height=height, key=chart_key, on_select=picked if on_pick else "ignore", alt=alt)
        st.html(legend_html(view, camera) + _SWITCH_STYLE)


def show_chart(figure: Figure, key: str, alt: str, font: int | None = None, **options: Any) -> None:
    figure.layout.font.color = INK[is_dark()]
    if font := font or (_LARGE_FONT if is_wide() else None):
        figure.layout.font.size = figure.layout.legend.font.size = font
        figure.update_xaxes(title_font_size=font).update_yaxes(title_font_size=font)
    st.plotly_chart(figure, theme=None, key=key, alt=alt, config={"displayModeBar": False}, **options)


def show_table(table: pd.DataFrame, **options: Any) -> None:
    """Large figures are shown whole, and small ones to a tenth."""
    formats = {
        str(name): st.column_config.NumberColumn(format="%,.0f" if column.abs().max() >= 100 else "%,.1f")
        for name, column in table.items()
        if column.dtype == float
    }
    st.dataframe(table, hide_index=True, column_config=formats, placeholder="–", **options)


def show_words(table: pd.DataFrame) -> None:
    """A short table of text, which wraps where a grid would hide a column."""
    st.table(table.map(md).rename(columns=md), hide_index=True)


def lazy_tabs(key: str, labels: list[str]) -> Sequence[Any]:
    """Each tab says whether it is `open`, so that a closed one need not start a solve."""
    return st.tabs(labels, key=f"{key} {visit().language}", on_change="rerun")


def open_tab(key: str, label: str) -> None:
    st.session_state[f"{key} {visit().language}"] = label
