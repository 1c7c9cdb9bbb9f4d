"""A plant list: a capacity and a year for each row."""

import pandas as pd

from ...language.i18n import Text
from ...language.units import figure
from ..cells.dates import read_period, this_month
from . import vocabulary as says
from .options import ImportOptions, OpenQuestion, not_used
from .overlaps import is_same_sum
from .rows import Rows, largest_at


def check_totals(rows: Rows) -> None:
    """A totals row may cover the whole file, or only the rows that are left."""
    frame, every_amount = rows.frame, rows.every_amount
    totals, rows.frame = frame.loc[frame["is_total"], "amount"].dropna(), frame[~frame["is_total"]]
    sums = (every_amount, rows.frame["amount"].sum())
    if len(totals) and not any(is_same_sum(a, b) for a in sums for b in (totals.max(), totals.sum())):
        message = Text(
            "The rows add up to {sum}, but the totals row says {total}. Look for rows that overlap or are missing.",
            sum=figure(every_amount, 6),
            total=figure(totals.max(), 6),
        )
        rows.warn(message, largest_at(totals))


def warn_of_repeats(rows: Rows) -> None:
    """Two like units at one plant may be two rows, so they are kept."""
    alike = rows.frame[rows.frame.duplicated(["area", "amount", "period"], keep=False)]
    is_repeat = pd.Series([tuple(rows.table.rows[at][1]) for at in alike.index], alike.index, object).duplicated()
    if is_repeat.any():
        named = {"rows": figure(is_repeat.sum()), "mw": figure(alike.loc[is_repeat, "amount"].sum())}
        message = Text("Rows that repeat another in every cell were counted again: {rows} ({mw} MW).", **named)
        rows.warn(message, largest_at(is_repeat))


def warn_of_regions(rows: Rows) -> None:
    if (rows.frame["kind"] == "region").all():
        message = Text("Each plant stands at one point for its province or state. Coordinates give a truer plan.")
        rows.warn(message)


def which_year(count: int, mw: float) -> OpenQuestion:
    undated = {"rows": figure(count), "mw": figure(mw)}
    question = Text("Rows with no year: {rows} ({mw} MW). In about which year were they built?", **undated)
    hint = Text("If a column holds the year, use --column year=…. If the figures are scrap, use --figures scrap.")
    return OpenQuestion(question, "built", hints=(hint,))


def check_years(rows: Rows, options: ImportOptions) -> None:
    """Leaves out what is not built yet, and asks about a date that may be the list's own."""
    heading, periods = rows.columns.year, rows.frame["period"].dropna()
    before = {*map(read_period, rows.table.whole.sample(heading))} if heading and rows.table.whole else set()
    if heading and len(periods) > 1 and periods.nunique() == 1 and (options.built or len(before - {None}) < 2):
        if options.built:
            rows.frame = rows.frame.assign(period=float("nan"))
        elif not (heading in rows.table.unfiltered or "year" in options.columns or says.is_start(heading)):
            question = Text(
                "Every row has the same date under “{heading}”, {year}, which may be the date of the list. In about "
                "which year were the plants built?",
                heading=heading,
                year=int(periods.iloc[0] // 100),
            )
            hint = Text("If another column holds the year, use --column year=….")
            raise OpenQuestion(question, "built", hints=(hint,))
    if not rows.wants_unbuilt:
        reason = Text("Not built yet: the year under “{heading}” is in the future.", heading=heading)
        rows.leave_out(rows.frame["period"] // 100 > this_month().year, reason)
    if options.built and rows.frame["period"].notna().all():
        rows.warn(not_used("--built", Text("Every row has its own year.")))


def yearly_additions(rows: Rows, zones: "pd.Series[int]", built: int | None) -> pd.DataFrame:
    """MW, as zones × years."""
    mw, years = rows.frame["amount"], rows.frame["period"] // 100
    is_undated = years.isna()
    undated = {"rows": figure(is_undated.sum()), "mw": figure(mw[is_undated].sum())}
    if built is None and is_undated.mean() > 0.5:
        raise which_year(int(is_undated.sum()), mw[is_undated].sum())
    if built is not None and is_undated.any():
        years = years.fillna(built)
        rows.warn(Text("Rows with no year were taken as built in {year}: {rows} ({mw} MW).", year=built, **undated))
    added = mw.groupby([zones, years]).sum().unstack(fill_value=0).reindex(sorted(zones.unique()), fill_value=0.0)
    if years.isna().any():
        shares = added.sum() / added.sum().sum()
        spread = mw[is_undated].groupby(zones).sum().reindex(added.index, fill_value=0.0)
        added += spread.to_numpy()[:, None] * shares.to_numpy()
        rows.warn(Text("Rows with no year were spread over the years like the others: {rows} ({mw} MW).", **undated))
    return added.rename(columns=int)
