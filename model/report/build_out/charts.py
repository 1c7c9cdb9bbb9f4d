"""A build-out's charts. All have the years across."""

from collections.abc import Sequence
from typing import Any

from ...case import Case
from ...formulation.fund import Fund
from ...formulation.schedule import Schedule
from ...formulation.terms import TERMS
from ...language.i18n import _
from ...language.units import Amount, figure
from ...scenario import LEVERS, Scenario
from ..figures import Figure, axis, literal, new_figure, scaled_axis
from ..style import ACCENT, CARBON, GAIN, GREY, SECOND, see_through
from .levy import PARTIES, who_pays


def _years_axis(first: int, last: int, **more: Any) -> dict[str, Any]:
    return axis(tickformat="d", range=[first - 0.6, last + 0.6], dtick=1 if last - first < 8 else None, **more)


def _series(
    years: Sequence[int], name: object, values: Sequence[float], size: float, unit: str, **style: Any
) -> dict[str, Any]:
    words = [literal(Amount(value, unit)) for value in values]
    scaled = [value / size for value in values]
    return {
        "x": list(years),
        "y": scaled,
        "name": str(name),
        "customdata": words,
        "hovertemplate": "%{customdata}",
        **style,
    }


def _bars(colour: str) -> dict[str, Any]:
    return {"type": "bar", "marker": {"color": colour}}


def scrap_chart(schedule: Schedule, height: int, marked: int | None = None) -> Figure:
    """What is collected is split as what is recycled of it is."""
    years, parts = [year.year for year in schedule.years], schedule.years
    contracted = [year.handled_t * year.plan.tonnes["to_recyclers"] / (year.ledger.dismantled_t or 1) for year in parts]
    bars = {
        _("Recyclers that exist"): (contracted, TERMS["gate_fees"].colour),
        _("New plants"): ([year.handled_t - own for year, own in zip(parts, contracted, strict=True)], GAIN),
        _("Not collected"): ([year.ledger.scrap_t - year.handled_t for year in parts], see_through(GREY, 0.45)),
    }
    waiting = [year.stored_t for year in parts]
    size, y_axis = scaled_axis(
        _("Scrap"), "t", max(*(year.ledger.scrap_t for year in parts), *waiting), rangemode="tozero"
    )
    traces = [
        _series(years, name, values, size, "t", **_bars(colour))
        for name, (values, colour) in bars.items()
        if max(values) > 1e-6
    ]
    if any(waiting):
        traces.append(
            _series(years, _("Waiting"), waiting, size, "t", mode="lines", line={"color": CARBON, "dash": "dot"})
        )
    upright = {"type": "line", "x0": marked, "x1": marked, "y0": 0, "y1": 1, "yref": "paper"}
    shapes = [upright | {"line": {"color": GREY, "width": 1}}] if marked else []
    layout = {"barmode": "stack", "shapes": shapes, "hovermode": "x unified", "showlegend": True}
    return new_figure(traces, height, xaxis=_years_axis(years[0], years[-1]), yaxis=y_axis, **layout)


def fund_chart(case: Case, fund: Fund, height: int) -> Figure:
    years = [year.year for year in fund.years]
    income, outlay, balance = (
        [getattr(year, name) for year in fund.years] for name in ("income", "outlay", "fund_balance")
    )
    size, y_axis = scaled_axis(_("Money"), case.currency, max(map(abs, [*income, *outlay, *balance])), zeroline=True)
    traces = [
        _series(years, _("Income from the levy"), income, size, case.currency, **_bars(SECOND)),
        _series(years, _("Paid out"), outlay, size, case.currency, **_bars(CARBON)),
        _series(
            years, _("Left in the fund"), balance, size, case.currency, mode="lines", line={"color": ACCENT, "width": 3}
        ),
    ]
    return new_figure(traces, height, xaxis=_years_axis(years[0], years[-1]), yaxis=y_axis, hovermode="x unified")


def who_pays_chart(case: Case, schedule: Schedule, fund: Fund, height: int) -> Figure:
    ways = who_pays(schedule, fund)
    size, x_axis = scaled_axis(
        _("Cost"), case.currency, max(sum(map(abs, amounts)) for amounts in ways.values()), zeroline=True
    )
    traces = [
        _bars(colour)
        | {
            "orientation": "h",
            "name": str(party),
            "y": list(ways),
            "x": [amount / size for amount in amounts],
            "text": [figure(amount / size) if amount else "" for amount in amounts],
            "textposition": "inside",
            "textangle": 0,
            "hoverinfo": "name+text",
        }
        for party, colour, amounts in zip(
            PARTIES, (GREY, SECOND, ACCENT), zip(*ways.values(), strict=True), strict=True
        )
    ]
    y_axis = axis(autorange="reversed", showgrid=False)
    return new_figure(
        traces, height, barmode="relative", xaxis=x_axis, yaxis=y_axis, uniformtext={"minsize": 11, "mode": "hide"}
    )


def path_chart(scenario: Scenario, key: str, years: range, currency: str, height: int) -> Figure:
    """A setting's value in each year, with a dot where one was given."""
    lever, given = LEVERS[key], scenario.paths.get(key, {})
    scale, unit = (100, "%") if lever.kind == "share" else (1, lever.unit_in(currency))
    values = [None if (value := scenario.in_year(year).value(key)) is None else scale * value for year in years]
    line = {
        "x": list(years),
        "y": values,
        "mode": "lines+markers",
        "line": {"color": ACCENT, "width": 3},
        "marker": {"size": [10 * (year in given) for year in years], "opacity": 1},
        "hovertemplate": "%{x}: %{y:,.4~g}<extra></extra>",
    }
    y_axis = axis(unit, rangemode="tozero", **({"range": [0, 105]} if lever.kind == "share" else {}))
    return new_figure([line], height, xaxis=_years_axis(years[0], years[-1]), yaxis=y_axis, showlegend=False)
