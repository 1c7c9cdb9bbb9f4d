"""A forecast beside known tonnes, in words and a chart."""

from collections.abc import Mapping
from typing import Any

from ...case import Case
from ...formulation.fitting import Fit, yearly_tonnes
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import figure, percent, titled
from ...scenario import LEVERS, Scenario
from ..figures import Figure, axis, new_figure
from ..style import ACCENT, CARBON, GREY

TOTALS_NOTE = Text(
    "If you take the figures as they are, the years between them follow a straight line, and every later year keeps "
    "the last figure."
)
_CLOSE, _FAR = 0.01, 0.2  # of a known figure
_YEARS_AROUND = 5


def fit_finding(fit: Fit) -> str:
    misses = [
        _("{share} too high in {year}", share=percent(miss, 2), year=year)
        if miss > 0
        else _("{share} too low in {year}", share=percent(-miss, 2), year=year)
        for year, miss in fit.misses.items()
        if abs(miss) >= _CLOSE
    ]
    return sentences(
        _(
            "The closest fit is a module life of {life} years, under “{model}”.",
            life=figure(fit.lifetime),
            model=LEVERS["scrap_model"].show(fit.scrap_model),
        ),
        _("That forecast is {misses}.", misses=Listed(misses, 99))
        if misses
        else _("That forecast is within {share} of each known figure.", share=percent(_CLOSE)),
        len(fit.misses) == 1 and _("One figure cannot tell the curves apart, so other years may still be far out."),
        max(map(abs, fit.misses.values())) > _FAR and _("No life follows these figures closely."),
    )


def fit_chart(case: Case, scenario: Scenario, known: Mapping[int, float], fit: Fit | None, height: int) -> Figure:
    """The tonnes in use and those of the fit, in the years around the known figures."""
    marked = [*known] or [scenario.year]
    years = list(range(min(marked) - _YEARS_AROUND, max(marked) + _YEARS_AROUND + 1))
    curves = [(_("In use now"), scenario, {"color": ACCENT, "width": 3})]
    if fit and (fitted := scenario.changed(fit.changes(scenario))) != scenario:
        curves.append((_("With the fitted life"), fitted, {"color": GREY, "dash": "dash"}))
    traces: list[dict[str, Any]] = [
        {"x": years, "y": yearly_tonnes(case, one, years).tolist(), "name": name, "mode": "lines", "line": line}
        for name, one, line in curves
    ]
    points = {"mode": "markers", "marker": {"color": CARBON, "size": 11}, "name": _("Known figures")}
    traces.append(points | {"x": list(known), "y": list(known.values())})
    return new_figure(
        [trace | {"hovertemplate": "%{y:,.0f} t"} for trace in traces],
        height,
        xaxis=axis(tickformat="d"),
        yaxis=axis(titled(_("Scrap in the year"), "t"), rangemode="tozero", tickformat=",d"),
        hovermode="x unified",
        showlegend=True,
    )
