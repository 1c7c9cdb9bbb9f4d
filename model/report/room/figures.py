"""A round's entries as a chart and a table."""

from collections.abc import Sequence
from unicodedata import east_asian_width

import numpy as np
import pandas as pd

from ...case import Case
from ...language.i18n import Listed, _
from ...language.units import Amount, percent, titled
from ...service.rooms.room import Entry, Figures, Round
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..plan.balance import EXTRA_COST, PUBLIC_COST
from ..style import ACCENT, CARBON, GREY, PARTLY
from . import sentences as said

_MARGINS = (190, 80)  # pixels across and down that the axes and the colour bar take
_OVERHANG = 20
_PADDING = 0.18  # of an axis's range on each side, for the outermost labels
_LONGEST_LABEL, _NAMED = 18, 3  # letters of a name, and names at one point
_SIDES = {"top center": (0, 1), "bottom center": (0, -1), "middle right": (1, 0), "middle left": (-1, 0)}


def marks(one: Round) -> list[list[Entry]]:
    """The chart's points, each with the entries that share it. The unbeaten come first, and so get their labels."""
    best, alike = said.unbeaten(one), dict[tuple[str, ...], list[Entry]]()
    for entry in sorted(one.entries, key=lambda entry: (entry != one.choice, entry not in best)):
        if entry.point:
            drawn = (entry.point[2], said.public_cost(entry)) if one.question.goal else entry.point
            alike.setdefault(tuple(f"{value:.7g}" for value in drawn), []).append(entry)
    return list(alike.values())


def board_chart(case: Case, one: Round, width: int, height: int, font: int) -> Figure:
    """Net cost against carbon or, for a question with a goal, public cost against the share collected."""
    groups, best = marks(one), said.unbeaten(one)
    cost, carbon, share = np.array([group[0].point for group in groups]).T
    if goal := one.question.goal:
        cost = np.array([said.public_cost(group[0]) for group in groups])
        x, x_axis = 100 * share, axis(titled(_("Collected"), "%"), tickvals=list(range(0, 101, 10)))
        figures = [str(Amount(money, signed=True)) for money in cost]
    else:
        across, x_axis = scaled_axis(said.carbon_label(case), "t CO₂e", float(abs(carbon).max()))
        x, figures = carbon / across, [percent(collected) for collected in share]
    up, y_axis = scaled_axis(PUBLIC_COST if goal else EXTRA_COST, case.currency, float(abs(cost).max()))
    y = cost / up
    x_axis["range"], at_x = _spread(x, width - _MARGINS[0], [0, 100] if goal else [])
    y_axis["range"], at_y = _spread(y, height - _MARGINS[1], [0] if goal else [])
    labels = [_label(group, figure) for group, figure in zip(groups, figures, strict=True)]
    sides = _sides(labels, list(zip(at_x, at_y, strict=True)), font, width - _MARGINS[0])
    is_proven = [all(entry.figures and entry.figures.status == "optimal" for entry in group) for group in groups]
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "x": x.tolist(),
        "y": y.tolist(),
        "text": [literal(label) if side else "" for label, side in zip(labels, sides, strict=True)],
        "textposition": [side or "top center" for side in sides],
        "textfont": {"size": font},
        "cliponaxis": False,
        "hoverinfo": "text",
        "hovertext": [_hover(case, group) for group in groups],
        "unselected": {"marker": {"opacity": 1}},
        "marker": {
            "symbol": [
                ("star" if group[0] in best else "circle") + ("" if proven else "-open")
                for group, proven in zip(groups, is_proven, strict=True)
            ],
            "size": [font * (1.7 if group[0] in best else 1.1) for group in groups],
            "line": {"width": 1, "color": GREY},
            "color": share.tolist(),
            "opacity": 1,
            "cmin": 0,
            "cmax": 1,
            "colorscale": [[0, CARBON], [0.5, PARTLY], [1, ACCENT]],
            "colorbar": {"title": {"text": _("Collected")}, "tickformat": ".0%", "thickness": 12, "dtick": 0.25},
            "showscale": not goal,
        },
    }
    line = {"type": "line", "x0": 100 * goal, "x1": 100 * goal, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [line | {"line": {"color": GREY, "width": 1, "dash": "dash"}}] if goal else []
    return new_figure([trace], height, xaxis=x_axis, yaxis=y_axis, shapes=shapes, showlegend=False, font={"size": font})


def _hover(case: Case, group: list[Entry]) -> str:
    """Entries at one point may differ in what the axes do not show."""
    names: dict[str, list[str]] = {}
    for entry in group:
        names.setdefault(said.entry_line(case, entry), []).append(entry.label)
    return "<br>".join(f"{literal(Listed(alike))}<br>{literal(line)}" for line, alike in names.items())


def _label(group: list[Entry], figure: str) -> str:
    names = [e.label if len(e.label) <= _LONGEST_LABEL else f"{e.label[: _LONGEST_LABEL - 1]}…" for e in group[:_NAMED]]
    return f"{Listed(names)}{f' +{len(group) - _NAMED}' if group[_NAMED:] else ''} · {figure}"


def _spread(values: np.ndarray, pixels: int, also: Sequence[float]) -> tuple[list[float], list[float]]:
    """An axis's range, which takes in `also`, and each value's pixel along it."""
    low, high = float(min([*values, *also])), float(max([*values, *also]))
    room = _PADDING * (high - low or abs(high) or 1)
    return [low - room, high + room], ((values - low + room) / (high - low + 2 * room) * pixels).tolist()


def _sides(labels: Sequence[str], points: Sequence[tuple[float, float]], font: int, width: int) -> list[str | None]:
    """Where each label goes, or None if it would cover another. Its name then shows on hover, and in the table."""
    taken = [(x, y, 0.6 * font, 0.6 * font) for x, y in points]
    sides: list[str | None] = []
    for label, (x, y) in zip(labels, points, strict=True):
        half = (0.28 * font * sum(1 + (east_asian_width(letter) == "W") for letter in label), 0.6 * font)
        boxes = {
            side: (x + right * (half[0] + font), y + up * (half[1] + 0.8 * font), *half)
            for side, (right, up) in _SIDES.items()
        }
        free = (
            side
            for side, (a, b, wide, tall) in boxes.items()
            if wide - _OVERHANG <= a <= width - wide + _OVERHANG
            and all(abs(a - c) >= wide + across or abs(b - d) >= tall + down for c, d, across, down in taken)
        )
        sides.append(side := next(free, None))
        taken += [boxes[side]] if side else []
    return sides


def entries_table(case: Case, one: Round) -> pd.DataFrame:
    best, rows = said.unbeaten(one), []
    for entry in one.entries:
        figures = entry.figures or Figures("pending")
        share = figures.collected_share
        rows.append(
            {
                said.STAR: said.STAR if entry in best else "",
                _("Name"): entry.label,
                titled(_("Collected"), "%"): None if share is None else 100 * share,
                titled(EXTRA_COST, case.currency): figures.extra_cost,
                titled(said.carbon_label(case), "t CO₂e"): figures.carbon_t,
                titled(PUBLIC_COST, case.currency): figures.public_cost,
                _("Votes"): entry.votes,
                _("Status"): said.status_of(entry),
                _("Levers"): said.moves_text(case, one, entry),
            }
        )
    return pd.DataFrame(rows)
