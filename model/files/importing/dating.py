"""Each row's period, from a column of years or dates."""

import re
from math import nan

import pandas as pd

from ...language.i18n import Text
from ..cells.dates import last_month, read_period, this_month, two_way_dates
from .options import DATE_ORDERS, OpenQuestion, not_used
from .rows import Rows


def read_periods(rows: Rows, order: str | None) -> "pd.Series[float] | float":
    """As Period.number, or NaN."""
    cells = rows.table.cells(rows.columns.year) if rows.columns.year else []
    distinct = dict.fromkeys(cells)
    two_way = two_way_dates(distinct)
    if order and not two_way:
        rows.warn(not_used("--dates", Text("No date has a two-digit year.")))
    year_first = order == "year-first" if order or not two_way else _is_year_first(rows, two_way)
    day_zero = rows.table.source.formatting.day_zero
    periods = {cell: period.number for cell in distinct if (period := read_period(cell, day_zero, year_first))}
    read = pd.Series([periods.get(cell, nan) for cell in cells], dtype=float)
    if (month := rows.columns.month) and (read.dropna() % 100 == 12).all():
        texts, is_quarter = rows.table.texts(month), bool(re.search("q|季", month.lower()))
        read += texts.map({text: last_month(text, is_quarter) or 12 for text in texts.unique()}) - 12
    return read if cells else nan


def _is_year_first(rows: Rows, dates: list[str]) -> bool:
    """The order under which more are dates in the past. If both fit, slashes and dots usually end with the year."""
    last, first = ([read_period(text, year_first=order) for text in dates] for order in (False, True))
    fit_last, fit_first = (sum(bool(p and p <= this_month()) for p in periods) for periods in (last, first))
    if fit_last != fit_first or last == first:
        return fit_first > fit_last
    if "-" in dates[0]:
        raise OpenQuestion(Text("Which end of “{value}” is the year?", value=dates[0]), "dates", DATE_ORDERS)
    rows.warn(Text("In dates such as “{value}”, the last part was taken for the year.", value=dates[0]))
    return False
