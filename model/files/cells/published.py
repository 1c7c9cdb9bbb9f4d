"""Cells as publishers write them: a figure with a flag or a unit of its own, and a point in one cell."""

import re
from typing import Any

from ..formats.sheet import cell_text
from .units import unit_in
from .words import without_footnote

_OWN_UNIT = re.compile(r"(.*\d)\s*([kmg]w(?:p|dc|ac)?|[万千兆吉]+瓦|k?t|万?吨)", re.IGNORECASE)
_FLAGGED = re.compile(r"(.*\d) ?(?:[eoupr]|\*+)")  # estimated, official, unofficial, provisional, revised
_POINT = re.compile(r"(POINT ?)?\(?(-?\d+(?:\.\d+)?)(?:[,;] ?| )(-?\d+(?:\.\d+)?)\)?", re.IGNORECASE)


def bare_figure(text: str) -> tuple[str, str]:
    """The number without its footnote, and its own unit if it has one."""
    text = text.strip()
    if text[-1:].isdecimal() or len(text) > 50:
        return text, ""
    text = without_footnote(text)
    if own := _OWN_UNIT.fullmatch(text):
        return own[1], unit_in(own[2]) or ""
    return (flagged[1] if (flagged := _FLAGGED.fullmatch(text)) else text), ""


def point_in(cell: Any) -> tuple[float, float] | None:
    """Latitude and longitude from one cell: "36.1, 117.2", or the other way round in "POINT (117.2 36.1)"."""
    found = _POINT.fullmatch(cell_text(cell)[:80])
    if not found:
        return None
    return (float(found[3]), float(found[2])) if found[1] else (float(found[2]), float(found[3]))
