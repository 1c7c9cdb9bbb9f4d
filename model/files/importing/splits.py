"""The columns of a few categories, which split the capacity. They are found and checked without any vocabulary."""

from collections.abc import Collection
from itertools import combinations

import numpy as np
import pandas as pd

from ...language.i18n import Listed, Text
from ..cells.dates import read_period
from ..cells.numbers import looks_like_a_figure
from ..cells.words import is_total
from ..formats.sheet import cell_text
from . import vocabulary as says
from .options import which_rows
from .result import Split, SplitValue
from .rows import Rows
from .selection import MOST_KINDS
from .table import PublishedTable

_MOST_VALUES, _MOST_CODES, _MOST_PARTS = 30, 6, 7
_GOOD_PART, _MANY_ROWS = 0.05, 1 / 3  # beside the largest value


def _categories(rows: Rows, table: PublishedTable, heading: str) -> "pd.Series[str] | None":
    """A column's texts, each in one spelling, if they are a few that repeat. Figures count only as small codes."""
    is_understood = heading in rows.unticked or heading in rows.table.unfiltered
    most = MOST_KINDS if heading in rows.unticked else _MOST_VALUES
    if len(some := set(table.sample(heading))) > most or all(map(read_period, some)):
        return None
    if all(map(looks_like_a_figure, some)) and not is_understood:
        most = min(_MOST_CODES, len(table.rows) // 3)
        if len(some) > most or says.capacity_score(heading) or not all(cell_text(code).isdecimal() for code in some):
            return None
    values = list(table.texts(heading).unique())
    if not 1 < len(values) <= min(most, len(table.rows) - (not is_understood)):
        return None
    first = {value.casefold(): value for value in reversed(values)}
    return table.texts(heading).replace({v: first[v.casefold()] for v in values if v != first[v.casefold()]})


def ask_about_overlaps(rows: Rows, places: Collection[str], has_coordinates: bool) -> None:
    """`places` are the columns of known places, whose totals may be equal by chance."""
    frame = rows.frame[~rows.frame["is_total"] & (rows.frame["amount"] > 0)]
    is_of_plants = any(map(says.is_plant_heading, rows.columns.free))
    for heading in [h for h in rows.columns.free if h not in {*places, *rows.unticked, *rows.table.unfiltered}]:
        if (texts := _categories(rows, rows.table, heading)) is None:
            continue
        sums = frame["amount"].groupby(texts).sum().sort_values(ascending=False, kind="stable")
        if len(sums) < 2:
            continue
        # Among thousands of plants, two kinds may come close by chance.
        rounding = 1e-5 if has_coordinates else 0.005
        is_equal = np.isclose(sums.iloc[0], [sums.iloc[1], sums.iloc[1:].sum()], rtol=rounding).any()
        is_telling = len(frame) > 3 and frame["amount"].nunique() > 1 and not is_of_plants
        is_sum = is_equal and is_telling and says.place_score(heading) < 2
        if is_sum or is_total(sums.index[0]) or _adds_up_by_place(frame, texts, list(sums.index)):
            question = Text(
                "Under “{heading}”, “{value}” holds as much as other values do, so the rows may count the same "
                "modules twice. Which should count?",
                heading=heading,
                value=sums.index[0],
            )
            raise which_rows(question, heading, sums.index)


def _adds_up_by_place(frame: pd.DataFrame, texts: "pd.Series[str]", values: list[str]) -> bool:
    """Whether the first value is the sum of some others, in nearly every place and period."""
    if frame["area"].nunique() > 0.75 * len(frame):
        return False
    place = frame.groupby(["area", "period"], dropna=False).ngroup()
    table = frame["amount"].groupby([place, texts]).sum().unstack(fill_value=0)
    table = table[table[values[0]] > 0]
    whole, others = table[values[0]], values[1 : _MOST_PARTS + 1]
    parts = [values[1:], *(list(some) for count in range(len(others)) for some in combinations(others, count + 1))]
    is_close = (np.isclose(table[some].sum(axis="columns"), whole, rtol=0.02) for some in parts)
    return whole.nunique() > 1 and any(close.mean() > 0.7 for close in is_close)


def splits_of(rows: Rows, whole: PublishedTable, mw: "pd.Series[float]", mw_each: float) -> tuple[Split, ...]:
    """`mw` is that of each row of the `whole` table. A value that does not count shows what ticking it would add."""
    tests = {h: test for h, test in rows.unticked.items() if h in whole.headings}
    kept = {h: set(rows.table.texts(h)) for h in rows.table.unfiltered if h in rows.table.headings}
    unticked = {h: set(filter(test, whole.texts(h).unique())) for h, test in tests.items()}
    unticked |= {h: set(whole.texts(h)) - values | unticked.get(h, set()) for h, values in kept.items()}
    fails = {heading: whole.texts(heading).isin(values) for heading, values in unticked.items()}
    fails_once, is_by_name = sum(fails.values()) == 1, (rows.frame["name"] != "").any()
    splits = []
    for heading in rows.columns.free:
        if heading not in whole.headings or (texts := _categories(rows, whole, heading)) is None:
            continue
        is_new = ~whole.texts(heading).duplicated()
        own = rows.table.texts(heading).map(dict(zip(whole.texts(heading)[is_new], texts[is_new], strict=True)))
        used = rows.frame["amount"].groupby(own.to_numpy()[rows.frame["latest"]]).agg(["sum", "size"])
        left = mw[fails[heading] & fails_once].dropna().groupby(texts).sum() if heading in fails else mw[:0]
        values = [
            SplitValue(str(text), round(amount * mw_each, 6), amounts is not left)
            for amounts in (used["sum"], left)
            for text, amount in amounts.items()
        ]
        largest = used.nlargest(1, "sum").sum() / used.sum()
        is_much = largest["sum"] < 1 - _GOOD_PART or largest["size"] < 1 - _MANY_ROWS
        is_place = says.place_score(heading) > 1 or (is_by_name and (rows.texts(heading) == rows.frame["label"]).all())
        is_of_modules = all(says.is_kind_of_module(t) or says.is_share_of_whole(t) for t in used.index if t)
        is_doubtful = bool(is_much and not (heading in unticked or is_place or is_of_modules))
        if len(values) > 1:
            splits.append(Split(heading, tuple(sorted(values, key=lambda one: -one.mw)), is_doubtful))
    return tuple(sorted(splits, key=lambda split: (not split.is_doubtful, all(v.counted for v in split.values))))


def warn_of_splits(rows: Rows, splits: Collection[Split]) -> None:
    if doubtful := [f"“{split.column}”" for split in splits if split.is_doubtful]:
        message = Text(
            "These columns split the capacity, and were not understood, so all their values count: {columns}. Leave "
            "out any value that is not solar PV in operation, or that repeats other rows.",
            columns=Listed(doubtful, 12),
        )
        rows.warnings.insert(0, rows.table.problem(message))
