"""A build-out's charts. All have the years across."""

from collections.abc import Sequence
from typing import Any

from ...case import Case
from ...formulation.horizon import Horizon
from ...formulation.schedule import Schedule
from ...formulation.terms import TERMS
from ...language.i18n import _
from ...language.units import Amount, tonnes
from ...tiers import TIER_LABELS, TIERS
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..plan.sentences import site_label
from ..style import ACCENT, CARBON, GREY, SECOND, TIER_STYLES, see_through
from .sentences import cost_labels
from .tables import capacity_open

_STORAGE_COLOUR = "#f0e442"
_ROW_HEIGHT = 16


def _years_axis(first: int, last: int, **more: Any) -> dict[str, Any]:
    return axis(tickformat="d", range=[first - 0.6, last + 0.6], dtick=1 if last - first < 8 else None, **more)


def tonnes_chart(horizon: Horizon, schedule: Schedule | None, height: int, marked: int | None = None) -> Figure:
    """What arrives, is handled and waits needs no solve. The capacity comes with the schedule."""
    years, arriving = list(horizon.years), horizon.arrivals.sum(axis=1).tolist()
    capacity = capacity_open(horizon.case, schedule) if schedule else []
    largest = max(*arriving, *horizon.waiting, *filter(None, capacity))
    size, y_axis = scaled_axis(_("Scrap"), "t", largest, rangemode="tozero")

    def series(name: str, values: Sequence[float | None], **style: Any) -> dict[str, Any]:
        scaled = [None if value is None else value / size for value in values]
        words = ["" if value is None else str(tonnes(value)) for value in values]
        return {"x": years, "y": scaled, "name": name, "customdata": words, "hovertemplate": "%{customdata}", **style}

    expected = [float(network.supply.sum()) for network in horizon.networks]
    handled = [year.handled_t for year in schedule.years] if schedule else expected
    traces = [
        series(_("Arriving"), arriving, type="bar", marker={"color": see_through(GREY, 0.45)}),
        series(_("Handled"), handled, mode="lines+markers", line={"color": ACCENT, "width": 3}),
        series(_("Waiting"), horizon.waiting.tolist(), mode="lines", line={"color": CARBON, "dash": "dot"}),
    ]
    if any(capacity):
        traces.append(series(_("Capacity open"), capacity, mode="lines", line={"color": SECOND, "shape": "hvh"}))
    upright = {"type": "line", "x0": marked, "x1": marked, "y0": 0, "y1": 1, "yref": "paper"}
    shapes = [upright | {"line": {"color": GREY, "width": 1}}] if marked else []
    x_axis = _years_axis(years[0], years[-1])
    return new_figure(traces, height, xaxis=x_axis, yaxis=y_axis, shapes=shapes, hovermode="x unified")


def sites_chart(case: Case, schedule: Schedule) -> Figure:
    """A bar for each site over its years, tier by tier, the earliest first."""
    periods = sorted(schedule.open_periods, key=lambda period: TIERS.index(case.tier_of[period.site]))
    rows = {site: at for at, site in enumerate(dict.fromkeys(period.site for period in periods))}
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": str(TIER_LABELS[tier]),
            "y": [rows[period.site] for period in own],
            "base": [period.first_year - 0.5 for period in own],
            "x": [period.last_year - period.first_year + 1 for period in own],
            "hovertext": [f"{literal(site_label(case, s.site))}<br>{s.first_year}–{s.last_year}" for s in own],
            "hoverinfo": "text",
            "marker": {"color": TIER_STYLES[tier].colour},
        }
        for tier in TIERS
        if (own := [period for period in periods if case.tier_of[period.site] == tier])
    ]
    names = [f"{literal(case.names[site])} {TIER_STYLES[case.tier_of[site]].glyph}" for site in rows]
    y_axis = axis(tickvals=list(rows.values()), ticktext=names, tickfont={"size": 11}, showgrid=False)
    return new_figure(
        traces,
        90 + _ROW_HEIGHT * len(rows),
        barmode="overlay",
        xaxis=_years_axis(schedule.years[0].year, schedule.years[-1].year, side="top", showgrid=True),
        yaxis=y_axis | {"range": [len(rows) - 0.5, -0.5]},
        legend={"orientation": "h", "y": 0, "yanchor": "top", "x": 0},
    )


def costs_chart(case: Case, schedule: Schedule, height: int, with_removal: bool = False) -> Figure:
    """Removal is paid whatever is built, and would dwarf the rest."""
    years = schedule.years
    terms = {term: label for term, label in cost_labels(schedule).items() if with_removal or term != "removal"}
    largest = max(sum(abs(year.costs[term]) for term in terms) for year in years)
    size, y_axis = scaled_axis(_("Cost"), case.currency, largest)
    traces = [
        {
            "type": "bar",
            "name": str(label),
            "x": [year.year for year in years],
            "y": [year.costs[term] / size for year in years],
            "customdata": [literal(Amount(year.costs[term], case.currency)) for year in years],
            "hovertemplate": "%{customdata}",
            "marker": {"color": TERMS[term].colour if term in TERMS else _STORAGE_COLOUR},
        }
        for term, label in terms.items()
    ]
    x_axis = _years_axis(years[0].year, years[-1].year)
    return new_figure(traces, height, barmode="relative", xaxis=x_axis, yaxis=y_axis, hovermode="x unified")
