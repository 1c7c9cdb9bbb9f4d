"""A text too long for a cell goes on in a sheet of its own, and is joined again on reading."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .sheet import Sheet, cell_text

SHEET = "long_texts"
_LONGEST_CELL = 32_767
_PIECE = 15_000  # Excel counts some characters as two
_POINTER = re.compile(rf"(.*)\[→ {SHEET} (\d+)\]", re.DOTALL)


class LongTexts:
    def __init__(self) -> None:
        self.pieces: list[tuple[int, str]] = []  # a text's number, and a piece in bars so that no space is lost

    def fitted(self, text: str) -> str:
        """What goes in the cell."""
        if len(text) <= _PIECE or len(text.encode("utf-16-le", "replace")) <= 2 * _LONGEST_CELL:
            return text
        number = self.pieces[-1][0] + 1 if self.pieces else 1
        self.pieces += [(number, f"|{text[at : at + _PIECE]}|") for at in range(_PIECE, len(text), _PIECE)]
        return f"{text[:_PIECE]}[→ {SHEET} {number}]"


def read_whole(read: Callable[[], Sheet], continued: Sheet) -> Sheet:
    """A pointer whose pieces are gone stays in the text, to show that it was cut."""
    rests: dict[str, str] = defaultdict(str)
    for _, cells in continued.rows[1:]:
        rests[cell_text(cells[0])] += "".join(cell_text(piece)[1:-1] for piece in cells[1:2])

    def whole(cell: Any) -> Any:
        found = isinstance(cell, str) and cell.endswith("]") and _POINTER.fullmatch(cell)
        return found[1] + rests.pop(found[2]) if found and found[2] in rests else cell

    sheet = read()
    return replace(sheet, rows=[(number, [whole(cell) for cell in cells]) for number, cells in sheet.rows])
