"""A yearbook: a series of figures for each place."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...language.i18n import Listed, Text
from ..cells.dates import this_month
from . import vocabulary as says
from .columns import holds_figures
from .options import FIGURES, OpenQuestion, which_rows
from .rows import Rows

_REAL_FALL = 0.9  # a revision is smaller
_RISING, _FALLING = 0.03, 0.2  # shares of the steps that fall
_DENSE = 0.6  # of every place in every period
_LONG_RISE = 6  # periods: additions seldom rise for so long everywhere


def is_by_place_and_year(rows: Rows, free: Sequence[str]) -> bool:
    """Whether the same places come back period after period, and not as plants that happen to share a town."""
    frame = rows.frame[~rows.frame["is_total"] & rows.frame["period"].notna()]
    if frame["period"].nunique() < 2 or any(map(says.is_plant_heading, free)):
        return False
    pairs = len(frame[["area", "period"]].drop_duplicates())
    places = frame["area"].nunique()
    if pairs == places or (pairs < 2 * places and pairs < _DENSE * places * frame["period"].nunique()):
        return False
    if any(says.place_score(h) == 1 and rows.texts(h).nunique() > 0.8 * len(frame) for h in free):
        return False  # each row has a name of its own
    if pairs > 0.95 * len(frame):
        return True
    kinds = {heading: rows.texts(heading) for heading in _kinds(rows, free)}
    return bool(frame[["area", "period"]].assign(**kinds).duplicated().mean() < 0.05)


def may_be_running_totals(rows: Rows) -> bool:
    """Whether most rows are of places or plants that come back year after year, with a figure that never falls."""
    frame = rows.frame[~rows.frame["is_total"]].dropna(subset=["period", "amount"]).sort_values("period")
    names = [h for h in rows.columns.free if says.is_plant_heading(h) and not holds_figures(rows.table, h)]
    keys = [frame["area"], *(rows.texts(heading).loc[frame.index] for heading in names)]
    steps = frame[["period", "amount"]].groupby(keys).shift()
    is_step = frame["period"] > steps["period"]
    is_recurring = is_step.groupby(keys).transform("any")
    falls = (frame["amount"] < _REAL_FALL * steps["amount"])[is_step].sum()
    repeats = (frame["period"] == steps["period"]).sum()
    return bool(is_step.sum() > 1 and is_recurring.mean() > 0.6 and falls + repeats <= _RISING * is_step.sum())


def _kinds(rows: Rows, free: Sequence[str]) -> list[str]:
    """The columns, such as a category, that tell apart the rows of one place and period."""
    frame = rows.frame[["area", "period"]]
    repeats = frame.duplicated().sum()
    if repeats < 0.15 * len(frame):
        return []
    most = 2 * frame.groupby(["area", "period"], dropna=False).size().max()
    found = {}
    for heading in free:
        texts = rows.texts(heading)
        left = frame.assign(kind=texts).duplicated().sum()
        is_kind = not says.place_score(heading) and texts.nunique() <= min(most, 40)
        if is_kind and left < 0.8 * repeats and (not holds_figures(rows.table, heading) or says.year_score(heading)):
            found[heading] = left
    return sorted(found, key=lambda heading: found[heading])


def as_series(rows: Rows, amounts: pd.DataFrame | None, free: Sequence[str]) -> pd.DataFrame:
    """Makes each of the rows a series, and returns their figures by period. `amounts` are a wide table's."""
    kinds = _kinds(rows, free)
    for heading in kinds:
        values = list(rows.texts(heading).unique())
        if heading not in rows.table.unfiltered and not all(map(says.is_share_of_whole, values)):
            question = Text(
                "Each place has several rows, which differ under “{heading}” and may overlap. Which should count?",
                heading=heading,
            )
            raise which_rows(question, heading, values)
    frame = rows.frame
    if amounts is None:
        rows.leave_out(frame["period"].isna(), Text("No year."))
        frame = rows.frame
        keys = [frame["area"], *map(rows.texts, kinds)]
        keys.append(frame.groupby([*keys, frame["period"]]).cumcount())
        first = frame.index.to_series().groupby(keys).transform("first")
        amounts = frame["amount"].groupby([first, frame["period"].astype(int)]).first().unstack()
        frame = frame.loc[amounts.index].assign(
            count=first.value_counts(), latest=frame["period"].groupby(first).idxmax()
        )
    rows.frame = frame.assign(period=np.nan)
    return amounts.loc[frame.index].dropna(axis="columns", how="all")


def infer_figures(rows: Rows, series: pd.DataFrame, is_called_capacity: bool) -> str:
    """For a table that does not say. A running total hardly falls, but additions may rise too."""
    given = series.where(series > 0)
    before = given.ffill(axis="columns").shift(axis="columns")
    steps = int((given.notna() & before.notna()).sum().sum())
    falls = int((series < _REAL_FALL * before).sum().sum())
    is_long = steps >= _LONG_RISE * max(len(series), 3)
    is_dense = series.notna().to_numpy().mean() > 0.8
    if series.shape[1] == 1 and is_called_capacity:
        return "cumulative"
    if steps and falls <= _RISING * steps and (is_long or (is_called_capacity and is_dense)):
        rows.warn(Text("The figures rise from period to period, so they were taken for all capacity installed so far."))
        return "cumulative"
    if steps and falls >= _FALLING * steps and falls > 1 and is_called_capacity:
        rows.warn(Text("The figures often fall, so they were taken for the capacity added in each period."))
        return "added"
    question = Text("Are the figures all capacity so far, the capacity added in each period, or scrap?")
    raise OpenQuestion(question, "figures", FIGURES)


def by_year(series: pd.DataFrame, is_running: bool) -> pd.DataFrame:
    """Each year's latest running total, or the sum of its additions."""
    years = series.T.groupby(series.columns.to_numpy() // 100)
    return (years.last().where(lambda mw: mw >= 0) if is_running else years.sum(min_count=1)).T


def running_totals(rows: Rows, yearly: pd.DataFrame, figures: str, last_period: int) -> pd.DataFrame:
    """With every gap filled, so that rows can be added."""
    year, month = divmod(last_period, 100)
    if year > this_month().year:
        rows.warn(Text("The table runs to {year}. Its future years were taken as they stand.", year=year))
    if month < 12:
        rows.warn(Text("The figures for {year} run to month {month} only.", year=year, month=month))
    if figures == "added":
        totals = yearly.fillna(0.0).cumsum(axis="columns").clip(lower=0)
        totals.insert(0, int(yearly.columns[0]) - 1, 0.0)
        return totals
    if (is_old := yearly.iloc[:, -1].isna()).any():
        names = Listed(rows.frame.loc[is_old, "label"])
        rows.warn(Text("With no figure for {year}, these keep their latest: {names}.", year=year, names=names))
    inside = yearly.T.interpolate(method="index", limit_area="inside").T
    return inside.ffill(axis="columns").fillna(0.0)
