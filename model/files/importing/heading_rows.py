"""Finding a published table's headings, which may stand under titles and run over several rows."""

import re
from collections import Counter
from typing import Any

from ...case.schema import plain
from ..cells.dates import heading_period
from ..cells.units import noted_units
from ..cells.words import without_footnote
from ..formats.sheet import ROWS_ABOVE_HEADER, Sheet, cell_text
from .vocabulary import SCORES

_NUMBER = re.compile(r"[-+]?[\d.,]*\d[\d., ]*")


def find_headings(sheet: Sheet) -> tuple[range, list[str]] | None:
    """The positions of the heading rows among the sheet's rows, and a distinct heading for each column."""
    top = [cells for _, cells in sheet.rows[: ROWS_ABOVE_HEADER + 10]]
    width = max(map(len, top), default=0)
    grid = [[_text(cell) for cell in cells] + [""] * (width - len(cells)) for cells in top]
    filled = [sum(map(bool, row)) for row in grid]
    if max(filled, default=0) < 2:
        return None
    is_wide = [count >= max(2, max(filled) / 2) for count in filled]
    data = next((at for at, row in enumerate(grid) if is_wide[at] and _has_figure(row)), len(grid))
    candidates = [at for at in range(min(data, ROWS_ABOVE_HEADER)) if filled[at] > 1]
    if not candidates:
        return None
    first = last = max(candidates, key=lambda at: (_score(grid[at]), is_wide[at], -at))
    while first and last - first < 2 and _is_above(grid[first - 1], grid[first], sheet, first - 1):
        first -= 1
    while last + 1 < data and last - first < 2 and _is_below(grid[last], grid[last + 1]):
        last += 1
    return range(first, last + 1), _distinct(_joined(grid[first : last + 1]))


def _text(cell: Any) -> str:
    return " ".join(cell_text(cell)[:200].split())


def _has_figure(row: list[str]) -> bool:
    return any(_NUMBER.fullmatch(text) and not heading_period(text) for text in row)


def _score(row: list[str]) -> int:
    short = {text for text in row if 0 < len(text) < 80}
    periods = sum(heading_period(text) is not None for text in short)
    return sum(any(map(score, short)) for score in SCORES.values()) + (periods > 0) + (periods > 1)


def _is_above(upper: list[str], lower: list[str], sheet: Sheet, position: int) -> bool:
    """A title or a note has one cell. A row of headings fills in or tells apart those below it."""
    if sum(map(bool, upper)) < 2:
        named = [text for text in lower if text]
        return not upper[0] and not noted_units([sheet.rows[position]]) and len(set(named)) < len(named)
    repeats = Counter(lower)
    return not noted_units([sheet.rows[position]]) and any(
        above and (not below or above == below or repeats[below] > 1) for above, below in zip(upper, lower, strict=True)
    )


def _is_below(upper: list[str], lower: list[str]) -> bool:
    """Under the first heading, a row of data has a name, and a second row of headings has none."""
    first = next(at for at, text in enumerate(upper) if text)
    return (
        plain(lower[first]) in ("", plain(upper[first]), "unit", "units", "单位")
        or not upper[0]
        and bool(_score(lower))
    )


def _joined(rows: list[list[str]]) -> list[str]:
    """A heading merged across columns stands in the first of them only. It ends where one above it does."""
    parts: list[list[str]] = [[] for _ in rows[0]]
    for level, row in enumerate(rows):
        spanning = ""
        for at, text in enumerate(row):
            has_lower = any(lower[at] for lower in rows[level + 1 :])
            starts_anew = any(upper[at] not in ("", upper[at - 1]) for upper in rows[:level])
            spanning = text or (spanning if has_lower and not starts_anew else "")
            if plain(spanning) not in ("", "unit", "units", "单位") or len(rows) == 1:
                parts[at].append(without_footnote(spanning))
    return [" ".join(dict.fromkeys(texts)) for texts in parts]


def _distinct(headings: list[str]) -> list[str]:
    seen: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        heading = heading or f"column {number}"
        while heading in seen:
            heading += f" #{number}"
        seen[heading] = None
    return list(seen)
