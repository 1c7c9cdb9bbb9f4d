"""The scrap forecast, in words, tables and charts."""

from functools import lru_cache
from typing import Any

import pandas as pd

from ...case import Case
from ...files.case_notes import notes_of
from ...formulation.fitting import TOTAL, without_totals, yearly_tonnes
from ...formulation.forecast import (
    FORECAST_MODELS,
    additions_mw,
    first_install_year,
    forecast_model,
    forecasting,
    last_data_year,
    last_given_year,
    lifetime,
    retirements_mw,
)
from ...formulation.scrap import Scrap, scrap_of
from ...language.i18n import _, sentences
from ...language.units import figure, titled, tonnes
from ...scenario import LAST_YEAR, LEVERS, Scenario
from ..figures import Figure, axis, literal, new_figure
from ..plan.tables import scrap_table
from ..style import ACCENT, CARBON, GREY, SECOND, see_through

_CURVES = dict(zip(FORECAST_MODELS, ((ACCENT, "solid"), (CARBON, "dash"), (SECOND, "dot")), strict=True))
_NEGLIGIBLE_MW = 1e-6


def _retired(case: Case, scenario: Scenario, model: str | None = None) -> "pd.Series[float]":
    used = scenario.changed({"scrap_model": model}) if model else scenario
    return retirements_mw(case, used, max(LAST_YEAR, scenario.year))


def _scrap_by_year(case: Case, scenario: Scenario) -> dict[int, Scrap]:
    used, years = forecasting(scenario), range(first_install_year(case), max(LAST_YEAR, scenario.year) + 1)
    return {year: scrap_of(case, used.in_year(year)) for year in years}


def _tonnes(case: Case, scenario: Scenario) -> "pd.Series[float]":
    return pd.Series({year: scrap.tonnes.sum() for year, scrap in _scrap_by_year(case, scenario).items()})


def _installed(case: Case, scenario: Scenario) -> "pd.Series[float]":
    return additions_mw(case, scenario.later_installs, max(LAST_YEAR, scenario.year))


def forecast_json(case: Case, scenario: Scenario) -> dict[str, Any]:
    used = forecasting(scenario)
    now = scrap_of(case, used)
    return {
        "scrap_model": used.scrap_model,
        "lifetime": lifetime(used),
        "years": [
            {"year": year, "scrap_mw": float(scrap.mw.sum()), "scrap_t": float(scrap.tonnes.sum())}
            for year, scrap in _scrap_by_year(case, used).items()
        ],
        "year": used.year,
        "zones": [
            {"id": zone, "scrap_mw": mw, "scrap_t": weight}
            for zone, mw, weight in zip(case.zones["id"], now.mw.tolist(), now.tonnes.tolist(), strict=True)
        ],
    }


def forecast_finding(case: Case, scenario: Scenario) -> str:
    retired = _tonnes(case, scenario)
    model = LEVERS["scrap_model"].show(forecast_model(scenario))
    if not (retired > _NEGLIGIBLE_MW).any():
        return _("Under “{model}”, no modules retire by {year}.", model=model, year=max(LAST_YEAR, scenario.year))
    if scenario.total_scrap_t is not None or TOTAL in scenario.paths:
        return _(
            "With the known figures in use, {scrap} of modules retire in {year}.",
            scrap=tonnes(retired.get(scenario.year, 0.0)),
            year=scenario.year,
        )
    return _(
        "Under “{model}”, {scrap} of modules retire in {year}. The most in one year up to {end} is {peak}, in "
        "{peak_year}.",
        model=model,
        scrap=tonnes(retired.get(scenario.year, 0.0)),
        year=scenario.year,
        end=retired.index[-1],
        peak=tonnes(retired.max()),
        peak_year=retired.round(3).idxmax(),
    )


def scrap_range(case: Case, scenario: Scenario, years: range | None = None) -> str:
    """The tonnes of the scenario's year, or of these years, under early and regular loss. Blank with no forecast."""
    if years is None and scenario.scrap_model == "table":
        return ""
    years = years or range(scenario.year, scenario.year + 1)
    return sentences(_both_losses(case, forecasting(scenario), years), notes_of(case).scope)


def _both_losses(case: Case, scenario: Scenario, years: range) -> str:
    used, early, regular = map(tonnes, _under_each_loss(case, scenario, years))
    life = figure(lifetime(scenario.changed({"scrap_model": "early_loss"})) or 0)
    when = _("in {year}", year=years[0]) if len(years) == 1 else _("from {a} to {b}", a=years[0], b=years[-1])
    facts = {"when": when, "early": early, "regular": regular, "life": life}
    if scenario.in_year(years[-1]).total_scrap_t is not None or scenario.scrap_model == "fixed_life":
        return _(
            "This counts {used} of scrap {when}. With a module life of {life} years, the forecast is {early} under "
            "early loss and {regular} under regular loss.",
            used=used,
            **facts,
        )
    if scenario.scrap_model == "early_loss":
        return _(
            "The scrap {when} is forecast at {early}, for a life of {life} years with early failures (early "
            "loss). With normal wear (regular loss) it would be {regular}.",
            **facts,
        )
    return _(
        "The scrap {when} is forecast at {regular}, for a life of {life} years with normal wear (regular "
        "loss). With early failures (early loss) it would be {early}.",
        **facts,
    )


@lru_cache(maxsize=32)
def _under_each_loss(case: Case, scenario: Scenario, years: range) -> list[float]:
    """The scenario's own tonnes, then those under early loss and under regular loss."""
    losses = (scenario.changed(without_totals(scenario) | {"scrap_model": m}) for m in ("early_loss", "regular_loss"))
    return [float(yearly_tonnes(case, one, years).sum()) for one in (scenario, *losses)]


def forecast_caveat(case: Case, scenario: Scenario) -> str:
    last_data, last_given = last_data_year(case), last_given_year(case)
    return sentences(
        _(
            "With a fixed life every module retires at the same age, as in the paper. The loss models spread that age, "
            "and early loss adds more young failures (IRENA and IEA-PVPS 2016)."
        ),
        _("Capacity grows in a straight line between the years given."),
        last_data and last_data < last_given and _("After {year} it is a projection.", year=last_data),
        last_data is None and _("All of it is a projection."),
        last_given < max(LAST_YEAR, scenario.year) and _later_note(case, scenario),
        _("Each zone retires its own modules.")
        if case.has_installs_by_zone
        else _("The region's retirements are spread like the scrap in the zones table."),
    )


def _later_note(case: Case, scenario: Scenario) -> str:
    last_given = last_given_year(case)
    if not scenario.later_installs:
        return _("Nothing is installed after {year}, the last year given.", year=last_given)
    return _(
        "After {year}, {mw} MW a year are assumed to be added: {times} × the mean of the last ten years, or of those "
        "given.",
        year=last_given,
        mw=figure(_installed(case, scenario).iloc[-1]),
        times=figure(scenario.later_installs),
    )


def forecast_table(case: Case, scenario: Scenario) -> pd.DataFrame:
    curves = {
        titled(LEVERS["scrap_model"].show(model), "MW"): _retired(case, scenario, model) for model in FORECAST_MODELS
    }
    table = pd.DataFrame(curves)
    table.insert(0, titled(_("Installed"), "MW"), _installed(case, scenario).reindex(table.index, fill_value=0.0))
    table.insert(0, _("Year"), table.index.astype(str))
    return table


def forecast_zones(case: Case, scenario: Scenario) -> pd.DataFrame:
    table = scrap_table(case, forecasting(scenario))
    return table.sort_values(table.columns[2], ascending=False)


def forecast_chart(case: Case, scenario: Scenario, height: int) -> Figure:
    added, hover = _installed(case, scenario), "%{y:,.0f} MW"
    bars = {"type": "bar", "marker": {"color": see_through(GREY, 0.4)}, "hovertemplate": hover}
    traces: list[dict[str, Any]] = [bars | {"x": added.index.tolist(), "y": added.tolist(), "name": _("Installed")}]
    for model, (colour, dash) in _CURVES.items():
        retired = _retired(case, scenario, model)
        traces.append(
            {
                "x": retired.index.tolist(),
                "y": retired.tolist(),
                "name": LEVERS["scrap_model"].show(model),
                "mode": "lines",
                "line": {"color": colour, "dash": dash, "width": 4 if model == forecast_model(scenario) else 2},
                "hovertemplate": hover,
            }
        )
    shapes = [_upright(scenario.year, scenario.year, str(scenario.year), line={"color": GREY, "width": 1}, type="line")]
    if (start := (last_data_year(case) or added.index[0] - 1) + 0.5) < added.index[-1]:
        tint = {"fillcolor": see_through(GREY, 0.1), "line": {"width": 0}, "layer": "below"}
        shapes.append(_upright(start, added.index[-1] + 0.5, _("Projection"), **tint))
    y_axis = axis(titled(_("Installed or retired in the year"), "MW"))
    return new_figure(traces, height, xaxis=axis(tickformat="d"), yaxis=y_axis, shapes=shapes, hovermode="x unified")


def _upright(start: float, end: float, text: str, **style: Any) -> dict[str, Any]:
    position = (
        {"textposition": "top left"}
        if end > start
        else {"textposition": "start", "xanchor": "left", "yanchor": "bottom"}
    )
    label = {"text": literal(text), "textangle": 0, **position}
    return {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "label": label, **style}
