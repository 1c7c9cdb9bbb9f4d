"""The rows still in use, with an account of those left out and of what the user should know."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, cast

import pandas as pd

from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...language.units import figure
from ..formats.sheet import cell_text
from .columns import Columns
from .result import LeftOut
from .table import PublishedTable


def largest_at(values: "pd.Series[Any]") -> int:
    """The position in the table of the first row with the largest value."""
    return cast(int, values.idxmax())


@dataclass
class Rows:
    """`frame` is indexed by position in the table, and gains columns as the import goes on.

    label, area   the place as written, and a number for it with the other names in its row
    finer         the names in its row of smaller places, which the gazetteer lacks
    lat, lon      degrees, or NaN
    amount        MW, or tonnes of scrap; for a series, its latest figure
    period        as Period.number, or NaN
    count, latest how many of the table's rows it stands for, and the position of the latest
    is_total      whether it calls itself a total
    name, name_zh the gazetteer's, for a place found by name; `kind` and `region` likewise
    """

    table: PublishedTable
    columns: Columns
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    as_read: pd.DataFrame = field(default_factory=pd.DataFrame)  # the frame, before any row was chosen
    warnings: list[Problem] = field(default_factory=list)
    every_amount: float = 0  # before any row was left out for its fuel, status or place
    unticked: dict[str, Callable[[str], bool]] = field(default_factory=dict)  # the test of each column understood
    wants_unbuilt: bool = False  # the user has asked for plants that are not in operation
    _dropped: list[tuple[Text, pd.DataFrame]] = field(default_factory=list)

    def warn(self, message: Text, position: int | None = None) -> None:
        self.warnings.append(self.table.problem(message, position))

    def texts(self, heading: str) -> "pd.Series[str]":
        return self.table.texts(heading).loc[self.frame.index]

    def having(self, heading: str, fits: Callable[[str], bool]) -> "pd.Series[bool]":
        """A totals row with nothing in the column stays, to be checked."""
        texts = self.texts(heading)
        return texts.isin(list(filter(fits, texts.unique()))) & ~(self.frame["is_total"] & (texts == ""))

    def untick(self, heading: str, is_unwanted: Callable[[str], bool], reason: Text) -> None:
        self.unticked[heading] = is_unwanted
        self.leave_out(self.having(heading, is_unwanted), reason)

    def leave_out_slipped(self) -> None:
        """A stray comma moves every later cell, so not even the row's capacity can be trusted."""
        width = self.table.width
        slipped = [at for at, (_, cells) in enumerate(self.table.rows) if any(map(cell_text, cells[width:]))]
        self.frame.loc[slipped, "amount"] = float("nan")
        numbers = Listed((self.table.rows[at][0] for at in slipped), 5)
        reason = Text("More cells than headings, perhaps from a stray comma, in rows {rows}.", rows=numbers)
        self.leave_out(self.frame.index.to_series().isin(slipped), reason)

    def leave_out(self, chosen: "pd.Series[bool]", reason: Text) -> None:
        if chosen.any():
            self._dropped.append((reason, self.frame.loc[chosen, ["amount", "period", "count"]]))
            self.frame = self.frame[~chosen]
        self.check_any_left()

    def check_any_left(self) -> None:
        if self.frame["is_total"].all():
            reasons = [
                Text("Rows left out: {rows}. {reason}", rows=figure(rows["count"].sum()), reason=reason)
                for reason, rows in self._dropped
            ]
            message = Text("No row can be used. Check the filters, and what each column was taken for.")
            raise InputError(self.table.problem(message), *reasons, *self.warnings[:20])

    def left_out(self, is_cumulative: bool, mw_each: float) -> tuple[LeftOut, ...]:
        """Running totals must not be added over the years, so only the latest count."""
        found = []
        for reason, rows in self._dropped:
            counted = rows[~(rows["period"] < rows["period"].max())] if is_cumulative else rows
            mw = float(counted["amount"].clip(lower=0).sum()) * mw_each
            found.append(LeftOut(reason, int(rows["count"].sum()), round(mw, 6)))
        return tuple(found)
