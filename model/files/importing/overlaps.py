"""A yearbook's totals, subtotals and rows that count the same modules twice."""

import re

import numpy as np
import pandas as pd

from ...language.i18n import Listed, Text
from ...language.units import figure
from ..cells.words import words
from .rows import Rows, largest_at
from .vocabulary import is_part

_ROUNDING = 0.002
_MOST_SEARCHED = 300  # rows that might be subtotals
_INCLUDING = re.compile(r"(?<![a-z])(?:including|includes|incl|with) (.+)|(?<!不)(?:含|包括)(.+)")


def is_same_sum(one: float, other: float) -> bool:
    return abs(one - other) <= _ROUNDING * max(abs(one), abs(other))


def join_spellings(rows: Rows, yearly: pd.DataFrame) -> pd.DataFrame:
    """The series, with those of one place that never share a year made one: it was spelt or located another way."""
    for same in (["lat", "lon", "finer"], ["label", "finer", "kind", "region"]):
        frame = rows.frame[rows.frame["lat"].notna() & ~rows.frame["is_total"] & (rows.frame[same[0]] != "")]
        for _, group in frame[frame.duplicated(same, keep=False)].groupby(same):
            series, (first, *others) = yearly.loc[group.index], group.index
            if series.notna().sum().max() == 1:
                yearly.loc[first] = series.sum(min_count=1)
                rows.frame.loc[first, "count"] = group["count"].sum()
                rows.frame = rows.frame.drop(others)
    return yearly


def remove_overlaps(rows: Rows, yearly: pd.DataFrame, unnamed: list[int]) -> None:
    """Takes out the totals too, and checks the rest against them. Rows with no position are still in."""
    frame = rows.frame
    parts = _parts(frame)
    is_total = frame["is_total"] | frame.index.isin(unnamed)
    totals, frame = frame[is_total], frame[~is_total]
    if not totals["is_total"].all():
        names = Listed(totals.loc[~totals["is_total"], "label"].replace("", "—"))
        rows.warn(Text("These rows are the sums of others, and were taken for totals: {names}.", names=names))
    rows.frame = frame
    for find in (lambda _: parts, _included, lambda left: _repeated(rows, left, yearly), _nested):
        if (is_twice := rows.frame.index.to_series().isin(find(rows.frame))).any():
            names = Listed(rows.frame.loc[is_twice, "label"].unique())
            rows.warn(Text("These rows overlap with others, and were left out of the total: {names}.", names=names))
            rows.leave_out(is_twice, Text("Counted in another row: {names}.", names=names))
    placed = rows.frame[rows.frame["lat"].notna()]
    if (shared := placed[placed.duplicated(["lat", "lon", "finer"], keep=False)]).size:
        names = Listed(shared["label"].unique())
        rows.warn(Text("Rows for the same place were added up: {names}. Check that they do not overlap.", names=names))
    _check_totals(rows, yearly, totals)


def _parts(frame: pd.DataFrame) -> list[int]:
    """A row marked "of which" is part of the one above, unless that is the total."""
    is_marked = frame["label"].map(is_part).astype(bool)
    follows_total = frame["is_total"].where(~is_marked).ffill().ne(False)
    return list(frame.index[is_marked & ~follows_total])


def unnamed_totals(frame: pd.DataFrame, yearly: pd.DataFrame) -> list[int]:
    """Such as "North" above its provinces, or the country's name above them all."""
    frame = frame[~frame["is_total"] & ~frame.index.isin(_parts(frame))]
    values = yearly.loc[frame.index].fillna(0.0).to_numpy()
    is_placed = frame["lat"].notna().to_numpy()
    found = []
    for at in np.flatnonzero(~is_placed)[:_MOST_SEARCHED]:
        below, above = values[at + 1 :][is_placed[at + 1 :]], values[:at][is_placed[:at]][::-1]
        if _is_among(values[at], np.vstack([below.cumsum(axis=0)[1:], above.cumsum(axis=0)[1:]])):
            found.append(at)
    rest = np.delete(values, found, axis=0)
    if len(rest) > 3:
        for at in {0, len(values) - 1, *np.flatnonzero(~is_placed)[:_MOST_SEARCHED]} - set(found):
            is_telling = not is_placed[at] or np.count_nonzero(values[at]) > 1  # one figure may match by chance
            if is_telling and _is_among(values[at], (rest.sum(axis=0) - values[at])[None]):
                found.append(at)
    return list(frame.index[found])


def _is_among(row: np.ndarray, sums: np.ndarray) -> bool:
    return bool(row.any() and (np.abs(sums - row) <= _ROUNDING * row.max()).all(axis=1).any())


def _included(frame: pd.DataFrame) -> list[int]:
    """Beside "Xinjiang (including Corps)", both "Xinjiang" and "Xinjiang Corps" are parts."""
    labels = frame["label"].map(words)
    found: list[int] = []
    for at, label in zip(labels.index, labels, strict=True):
        if including := _INCLUDING.search(label):
            whole, part = label[: including.start()].strip(), (including[1] or including[2]).strip()
            is_same_place = (frame["lat"] == frame["lat"][at]) & (frame["lon"] == frame["lon"][at])
            is_named = labels.str.replace(" ", "").isin([name.replace(" ", "") for name in (whole, part, whole + part)])
            found += list(frame.index[(is_same_place | is_named) & (labels != label)])
    return found


def _repeated(rows: Rows, frame: pd.DataFrame, yearly: pd.DataFrame) -> list[int]:
    """A row typed twice, or one place under two spellings with the same figures."""
    placed = frame[frame["lat"].notna()]
    same = pd.concat([placed[["lat", "lon", "finer"]], yearly.loc[placed.index]], axis="columns")
    if yearly.shape[1] < 3:  # so few figures may match by chance
        same["cells"] = [repr(rows.table.rows[at][1]) for at in placed.index]
    return list(placed.index[same.duplicated()])


def _nested(frame: pd.DataFrame) -> list[int]:
    """A province beside its own cities. They stand for it if they make up all of it."""
    found: list[int] = []
    for at, region in frame[frame["kind"] == "region"].iterrows():
        inside = frame[frame["region"] == region["name"]]
        share = inside["amount"].sum() / region["amount"] if region["amount"] > 0 else np.inf
        if len(inside) and share <= 1.02:
            found += [at] if share >= 0.98 else list(inside.index)  # type: ignore[list-item]
    return found


def _check_totals(rows: Rows, yearly: pd.DataFrame, totals: pd.DataFrame) -> None:
    """The largest is the grand total, unless all are subtotals."""
    if totals["amount"].isna().all() or not totals["is_total"].any():
        return
    largest = largest_at(totals["amount"])
    stated, together = yearly.loc[largest].dropna(), yearly.loc[totals.index].sum()
    sums = yearly.loc[rows.frame.index].sum()
    wrong = [y for y in stated.index if not is_same_sum(sums[y], stated[y]) and not is_same_sum(sums[y], together[y])]
    if wrong:
        message = Text(
            "In {year} the rows add up to {sum} MW, but the totals row says {total} MW. Look for rows that overlap or "
            "are missing.",
            year=wrong[-1],
            sum=figure(sums[wrong[-1]], 6),
            total=figure(stated[wrong[-1]], 6),
        )
        rows.warn(message, largest)
