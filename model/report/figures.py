"""What all the Plotly charts share."""

import html
import textwrap
from typing import Any

import plotly.graph_objects as go

from ..language.i18n import current_language
from ..language.units import scale_for, titled, with_unit
from .style import GREY, see_through

Figure = Any  # Plotly ships no types


def literal(text: object) -> str:
    """Plotly reads tags, entities, $maths$ and %{fields} in a label. This shows as typed."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def wrapped(label: str) -> str:
    """On two lines if it is long, for a narrow screen."""
    return "<br>".join(
        map(literal, textwrap.wrap(label, 8 if current_language() == "zh" else 15, break_long_words=False))
    )


def new_figure(traces: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
    defaults = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 30, "b": 8},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "x": 0, "traceorder": "normal"},
        "font": {"size": 13},
        "dragmode": False,
        "template": {},
        "paper_bgcolor": see_through(GREY, 0),
        "plot_bgcolor": see_through(GREY, 0),
    }
    return go.Figure({"data": traces, "layout": defaults | layout})


def axis(title: object = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": literal(title), "font": {"size": 13}, "standoff": 10},
        "automargin": True,
        "ticklabelstandoff": 3,
        "fixedrange": True,
        "tickformat": ",~r",
        "gridcolor": see_through(GREY, 0.25),
        "zeroline": False,
    } | more


def scaled_axis(title: object, unit: str, largest: float, **more: Any) -> tuple[float, dict[str, Any]]:
    """The divisor for the values, and an axis whose title says millions or 万."""
    size, word = scale_for(largest, unit)
    return size, axis(titled(title, with_unit(word.strip(), unit)), **more)
