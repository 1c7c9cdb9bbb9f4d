"""Putting the report's maps, charts and tables on a page."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from model.language.i18n import _
from model.report.figures import Figure
from model.report.maps.contents import MapView, legend_html
from model.report.maps.deck import SITE_LAYER, deck
from model.report.style import INK
from ui.session.visit import visit
from ui.widgets.screen import is_dark, is_wide, panel_size
from ui.widgets.text import md

_LARGE_FONT = 16


def show_map(
    view: MapView, key: str, share: float, on_pick: Callable[[str], None] | None = None, height: int | None = None
) -> None:
    width, usual_height = panel_size(share)
    height = height or usual_height
    key = f"{key} {view.case.fingerprint} {width}"  # a new region or size needs a new camera

    def picked() -> None:
        rows = st.session_state[key]["selection"]["indices"].get(SITE_LAYER)
        # The browser reports the same selection again whenever the site's tooltip changes.
        if rows and on_pick and rows != st.session_state.get("selected rows"):
            on_pick(view.sites[rows[0]].id)
        st.session_state["selected rows"] = rows

    drawn = deck(view, width, height, is_dark())
    with st.container(gap="xxsmall"):
        alt = _("Map of the sites. The tables on this page hold the same facts.")
        st.pydeck_chart(drawn, height=height, key=key, on_select=picked if on_pick else "ignore", alt=alt)
        st.html(legend_html(view))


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
