"""A round's entries as a chart and a table."""

from collections.abc import Sequence
from typing import Any
from unicodedata import east_asian_width

import numpy as np
import pandas as pd

from ...case import Case
from ...language.i18n import Listed, _
from ...language.units import rounded, titled
from ...service.rooms.room import Entry, Figures, Round
from ..figures import Figure, axis, gain_axis, literal, new_figure
from ..plan.balance import EXTRA_COST, PUBLIC_COST
from ..plan.counts import NEW_PLANTS, Counts
from ..sides import CARBON_CHANGE, COST_CHANGE, PUBLIC
from ..style import ACCENT, CARBON, GREY, PARTLY
from . import sentences as said
from .aims import from_start, place_of, public_cost, topic_of, unbeaten, used_by

_MARGINS = (190, 80)  # pixels across and down that the axes and the colour bar take
_OVERHANG = 20
_PADDING = 0.18  # of an axis's range on each side, for the outermost labels
_LONGEST_LABEL, _NAMED = 18, 3  # letters of a name, and names at one point
_SIDES = {"top center": (0, 1), "bottom center": (0, -1), "middle right": (1, 0), "middle left": (-1, 0)}


def marks(case: Case, one: Round) -> list[list[Entry]]:
    """The chart's points, each with the entries that share it. The unbeaten come first, and so get their labels."""
    best, alike = unbeaten(case, one), dict[tuple[str, ...], list[Entry]]()
    for entry in sorted(one.entries, key=lambda entry: (entry != one.choice, entry not in best)):
        if entry.point:
            drawn = (*place_of(case, one, entry), entry.point[2])
            alike.setdefault(tuple(f"{value:.7g}" for value in drawn), []).append(entry)
    return list(alike.values())


def _across(one: Round, values: list[float]) -> tuple[float, dict[str, Any], list[float]]:
    """The divisor, the axis, and the values that it must take in."""
    topic = topic_of(one.question)
    if topic == "goal":
        return 1, axis(titled(_("Collected"), "%"), tickvals=list(range(0, 101, 10))), [0, 100]
    if topic == "carbon":
        return *gain_axis(said.change_sides(one)[1], values, "t CO₂e"), [0]
    title = NEW_PLANTS if topic == "plants" else _("Sites asked for or ruled out")
    low, high = int(min(values)), int(max(values))
    return 1, axis(title, tickvals=list(range(low, high + 1, 1 + (high - low) // 12))), [low - 0.5, high + 0.5]


def board_chart(case: Case, one: Round, width: int, height: int, font: int) -> Figure:
    """What the question asks about runs across, and money runs up, with the cheaper at the top."""
    groups, best, goal = marks(case, one), unbeaten(case, one), one.question.goal
    places, cost = np.array([place_of(case, one, group[0]) for group in groups], dtype=float).T
    share = np.array([group[0].point for group in groups])[:, 2]
    money = PUBLIC if goal else said.change_sides(one)[0]
    across, x_axis, also = _across(one, places.tolist())
    up, y_axis = gain_axis(money, cost.tolist(), case.currency)
    x, y = places / across + 0, cost / up + 0
    x_axis["range"], at_x = _spread(x, width - _MARGINS[0], also)
    y_axis["range"], at_y = _spread(y, height - _MARGINS[1], [0])
    figures = [money.words(rounded(amount)) if amount else "" for amount in cost]
    is_coloured = bool(not goal and np.ptp(share) > 1e-6)
    labels = [_label(group, figure) for group, figure in zip(groups, figures, strict=True)]
    points = list(zip(at_x, at_y, strict=True))
    if None in (sides := _sides(labels, points, font, width - _MARGINS[0])):  # a name matters more than its figure
        labels = [
            label if side else _label(group, "") for label, side, group in zip(labels, sides, groups, strict=True)
        ]
        sides = _sides(labels, points, font, width - _MARGINS[0])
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
        "hovertext": [_hover(case, one, group) for group in groups],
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
            "showscale": is_coloured,
        },
    }
    line = {"type": "line", "x0": 100 * goal, "x1": 100 * goal, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes = [line | {"line": {"color": GREY, "width": 1, "dash": "dash"}}] if goal else []
    return new_figure([trace], height, xaxis=x_axis, yaxis=y_axis, shapes=shapes, showlegend=False, font={"size": font})


def _hover(case: Case, one: Round, group: list[Entry]) -> str:
    """Entries at one point may differ in what the axes do not show."""
    names: dict[str, list[str]] = {}
    for entry in group:
        names.setdefault(said.entry_line(case, one, entry), []).append(entry.label)
    return "<br>".join(f"{literal(Listed(alike))}<br>{literal(line)}" for line, alike in names.items())


def _label(group: list[Entry], figure: str) -> str:
    names = [e.label if len(e.label) <= _LONGEST_LABEL else f"{e.label[: _LONGEST_LABEL - 1]}…" for e in group[:_NAMED]]
    return f"{Listed(names)}{f' +{len(group) - _NAMED}' if group[_NAMED:] else ''}{figure and ' · '}{figure}"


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
    """For people to read, with each entry's difference from the start."""
    best, (money, mass), rows = unbeaten(case, one), said.change_sides(one), []
    for entry in one.entries:
        row: dict[object, Any] = {said.STAR: said.STAR if entry in best else "", _("Name"): entry.label}
        if entry.point:
            (cost, carbon), public = from_start(one, entry), public_cost(entry)
            row[titled(_("Collected"), "%")] = 100 * entry.point[2]
            row[money.title] = money.words(cost, case.currency) if cost else _("the same")
            row[mass.title] = mass.words(carbon, "t CO₂e") if carbon else _("the same")
            row |= {PUBLIC.title: PUBLIC.words(public, case.currency)} if one.question.goal or public else {}
            row.update(Counts.among(case, used_by(entry)).labelled(case).items())
        rows.append({str(heading): cell for heading, cell in row.items()})
    last: dict[str, Any] = {
        _("Votes"): [entry.votes for entry in one.entries],
        _("Status"): [said.status_of(entry) for entry in one.entries],
        _("Levers"): [said.moves_text(case, one, entry) for entry in one.entries],
    }
    return pd.DataFrame(rows).assign(**last)


def entries_sheet(case: Case, one: Round) -> pd.DataFrame:
    """For a workbook, where the figures stay numbers."""
    best, rows = unbeaten(case, one), []
    for entry in one.entries:
        figures = entry.figures or Figures("pending")
        share = figures.collected_share
        changes = from_start(one, entry) if entry.point and one.start_point else (None, None)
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
                titled(COST_CHANGE.labels[0], case.currency): changes[0],
                titled(CARBON_CHANGE.labels[0], "t CO₂e"): changes[1],
            }
        )
    return pd.DataFrame(rows)
