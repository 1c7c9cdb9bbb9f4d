"""What all the Plotly charts share."""

import html
import textwrap
from collections.abc import Sequence
from math import ceil, floor, log10
from typing import Any

import plotly.graph_objects as go

from ..language.i18n import current_language
from ..language.units import figure, scale_for, titled, with_unit
from .sides import Sides
from .style import GREY, see_through

Figure = Any  # Plotly ships no types
_MOST_TICKS = 5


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
    size, word = scale_for(largest)
    return size, axis(titled(title, with_unit(word.strip(), unit)), **more)


def sided_axis(sides: Sides, values: Sequence[float], unit: str) -> tuple[float, dict[str, Any]]:
    """The divisor for the values, which turns a saving positive, and their axis."""
    if shared := sides.shared(values):
        size, drawn = scaled_axis(shared[1], unit, max(map(abs, values)))
        return shared[0] * size, drawn
    return gain_axis(sides, values, unit)


def gain_axis(sides: Sides, values: Sequence[float], unit: str) -> tuple[float, dict[str, Any]]:
    """As `sided_axis`, but the better side is always up or to the right, and each tick says its side."""
    size, drawn = scaled_axis(sides.title, unit, max(map(abs, values)), zeroline=True, zerolinecolor=GREY)
    ticks = _round_ticks(min(0, *values) / size, max(0, *values) / size)
    words = [literal(sides.said(tick, figure(abs(tick)))) if tick else "0" for tick in ticks]
    return -size, drawn | {"tickvals": [-tick for tick in ticks], "ticktext": words}


def _round_ticks(low: float, high: float) -> list[float]:
    least = (high - low or 1) / _MOST_TICKS
    step = next(step for times in (1, 2, 5, 10) if (step := times * 10.0 ** floor(log10(least))) >= least)
    return [count * step for count in range(floor(low / step), ceil(high / step) + 1)]
