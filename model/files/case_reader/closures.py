"""Cells of a lane that hold a word in place of a figure. In a case's tables, a closed lane is infinity."""

import re
import unicodedata
from dataclasses import replace
from math import inf
from typing import Any

import pandas as pd

from ...case.schema import plain
from ..formats.sheet import Row, Sheet
from .headers import Heading

CLOSED, CLOSED_ZH = "closed", "不通"
FIGURES = ("km", "cost_per_t")

# Matched with their punctuation, as the error cells #NULL! and #N/A are neither.
_CLOSED = {CLOSED, CLOSED_ZH, "null", "inf", "+inf", "infinity", "∞", "noroute", "关闭", "封闭", "禁行", "不可达"}
_UNCLEAR = re.compile(r"[-–—−/\\]+|n[/.]?a\.?|nan|none|无")

Cell = tuple[int, str]  # a row's number and a column's name


def _word(cell: Any) -> str:
    if not isinstance(cell, str) or cell[:1].isdigit():
        return ""
    return re.sub(r"\s|(?<=\w)[-_](?=\w)", "", unicodedata.normalize("NFKC", cell).casefold())


def is_closed(cell: Any) -> bool:
    return bool(cell == inf) or _word(cell) in _CLOSED


def is_unclear(cell: Any) -> bool:
    """A dash or N/A, which some write for "not known" and others for "no road"."""
    return bool(_UNCLEAR.fullmatch(_word(cell)))


def without_words(sheet: Sheet, position: int, headings: list[Heading]) -> tuple[Sheet, dict[Cell, Any]]:
    """A list of lanes with blanks in place of the words, and the words taken out."""
    columns = {}
    for at, heading in enumerate(headings):
        name = heading.column.name if heading.column else ""
        if name in FIGURES and (name not in columns or plain(heading.text) == plain(name)):
            columns[name] = at
    words: dict[Cell, Any] = {}
    rows: list[Row] = sheet.rows[: position + 1]
    for number, cells in sheet.rows[position + 1 :]:
        for name, at in columns.items():
            if at < len(cells) and (is_closed(cells[at]) or is_unclear(cells[at])):
                words[number, name] = cells[at]
                cells = [*cells[:at], "", *cells[at + 1 :]]
        rows.append((number, cells))
    return replace(sheet, rows=rows), words


def closed_count(lanes: pd.DataFrame) -> int:
    return int((lanes[list(FIGURES)] == inf).any(axis=1).sum())


def as_written(table: pd.DataFrame, word: str = CLOSED) -> pd.DataFrame:
    """With the word in each cell that closes a lane."""
    closing = [name for name in FIGURES if name in table and (table[name] == inf).any()]
    return table.assign(**{name: table[name].astype(object).mask(table[name] == inf, word) for name in closing})
