"""The capacity that a region plans for future years, as rows of its installs table."""

from collections.abc import Mapping

import pandas as pd

from ...case import Case
from ...language.errors import InputError
from ...language.i18n import Text
from ...language.units import figure
from ..assembly import assemble
from ..bundle import contents_of

PLANNED = "planned"  # the source of those rows


def _built(case: Case) -> pd.DataFrame:
    installs = case.tables["installs"].sort_values("year", kind="stable")
    is_planned = installs["source"] == PLANNED
    return installs if is_planned.all() else installs[~is_planned]


def built_capacity(case: Case) -> tuple[int, float]:
    """The last year that is not a plan, and the region's MW by then."""
    built = _built(case)
    return int(built["year"].max()), float(built.groupby("zone")["cumulative_mw"].last().sum())


def planned_capacity(case: Case) -> dict[int, float]:
    """The region's MW by the end of each planned year."""
    installs = case.tables["installs"]
    totals = installs[installs["year"] > built_capacity(case)[0]].groupby("year")["cumulative_mw"].sum()
    return {int(year): round(mw, 3) for year, mw in zip(totals.index, totals, strict=True)}


def with_planned_capacity(case: Case, planned: Mapping[int, float]) -> Case:
    """In place of any earlier plan. Each zone keeps its share of the region's capacity."""
    if obstacle := case.forecast_obstacle:
        raise InputError(obstacle)
    built, (last, total) = _built(case), built_capacity(case)
    _check_rising(last, total, planned)
    latest = built.groupby("zone", sort=False).last()
    shares = latest["cumulative_mw"] / total if total else pd.Series(1 / len(latest), latest.index)
    # A series that ends early stays level until the plan starts.
    rows = [latest.loc[latest["year"] < last, ["cumulative_mw"]].assign(year=last)] if planned else []
    rows += [(shares * mw).round(6).to_frame("cumulative_mw").assign(year=year) for year, mw in sorted(planned.items())]
    added = [part.reset_index().assign(source=PLANNED) for part in rows if len(part)]
    return assemble(contents_of({"installs": pd.concat([built.sort_index(), *added]).fillna("")}), case)


def _check_rising(last: int, total: float, planned: Mapping[int, float]) -> None:
    for year, mw in sorted(planned.items()):
        if year <= last:
            message = Text("The case already gives its capacity up to {last}. Plan for a later year.", last=last)
            raise InputError(message)
        if mw < total:
            message = Text(
                "{mw} MW by {year} is less than the {total} MW of {last}. Give all the capacity that stands by then, "
                "in MW, and not that year's additions.",
                mw=figure(mw),
                year=year,
                total=figure(total),
                last=last,
            )
            raise InputError(message)
        last, total = year, mw
