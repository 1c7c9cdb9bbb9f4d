"""The instruments side by side, and the share collected as the incentive rises."""

from typing import Any

import pandas as pd

from ...case import Case
from ...formulation.balance import Balance
from ...language.i18n import _
from ...language.units import Amount, percent, titled
from ...scenario import LEVERS
from ...studies.incentives import MANDATE
from ...studies.policy import InstrumentResult, PolicyResult
from ..figures import Figure, axis, literal, new_figure
from ..plan.balance import EXTRA_COST, NET_CARBON, PRIVATE_COST, PUBLIC_COST
from ..style import ACCENT, CARBON, GREY


def _figures(case: Case, balance: Balance) -> dict[str, float | None]:
    return {
        titled(_("Collected"), "%"): 100 * balance.collected_share,
        titled(_("Recovered"), "%"): 100 * balance.recovered_share,
        titled(PUBLIC_COST, case.currency): balance.public_cost,
        titled(PRIVATE_COST, case.currency): balance.private_cost,
        titled(EXTRA_COST, case.currency): balance.extra_cost,
        titled(NET_CARBON, "t CO₂e"): balance.net_emissions_t,
        titled(_("Cost of a tonne of CO₂e saved"), case.currency): balance.cost_per_t_co2,
    }


def _level(case: Case, option: InstrumentResult) -> str:
    if option.level is None:
        return _("cannot work")
    lever = LEVERS[option.instrument]
    shown = lever.show(option.round_level)
    return shown if option.instrument == MANDATE else f"{shown} {lever.unit_in(case.currency)}"


def options_table(case: Case, policy: PolicyResult, as_words: bool = True) -> pd.DataFrame:
    """A column for no policy, and one for each instrument. Without `as_words`, the figures stay numbers."""
    if policy.without_policy is None:
        return pd.DataFrame()
    columns: dict[str, dict[str, Any]] = {_("No policy"): {_("Level"): "–", **_figures(case, policy.without_policy)}}
    for option in policy.options:
        figures = _figures(case, option.balance) if option.balance else {}
        columns[str(LEVERS[option.instrument].label)] = {_("Level"): _level(case, option), **figures}
    table = pd.DataFrame(columns, dtype=object)
    if as_words:
        table = table.map(lambda cell: cell if isinstance(cell, str) else "–" if pd.isna(cell) else str(Amount(cell)))
    return table.rename_axis(_("A year")).reset_index()


def curve_table(case: Case, policy: PolicyResult) -> pd.DataFrame:
    rows = [(step.from_incentive, step.to_incentive, 100 * step.collected_share) for step in policy.curve]
    headings = [titled(_("Incentive from"), case.currency), titled(_("Incentive to"), case.currency)]
    return pd.DataFrame(rows, columns=[*headings, titled(_("Collected"), "%")])


def curve_chart(case: Case, policy: PolicyResult, height: int) -> Figure:
    """A step that is not proven is dotted."""
    top = policy.curve[-1].to_incentive
    traces: list[dict[str, Any]] = [
        {
            "x": [step.from_incentive, step.from_incentive, step.to_incentive],
            "y": [100 * before.collected_share, *[100 * step.collected_share] * 2],
            "mode": "lines",
            "line": {"color": ACCENT, "width": 3, "dash": "solid" if step.is_proven else "dot"},
            "hovertemplate": "%{x:,.3~r}: %{y:.1f}%<extra></extra>",
        }
        for before, step in zip([policy.curve[0], *policy.curve], policy.curve, strict=False)
    ]
    target, label = 100 * policy.target, {"showarrow": False, "yanchor": "bottom", "xanchor": "left"}
    lines = [{"x0": 0, "x1": top, "y0": target, "y1": target, "line": {"color": GREY, "width": 1, "dash": "dash"}}]
    notes = [label | {"x": 0, "y": target, "text": literal(_("Target {share}", share=percent(policy.target)))}]
    if threshold := policy.incentive_per_t:
        lines.append({"x0": threshold, "x1": threshold, "y0": 0, "y1": 104, "line": {"color": CARBON, "width": 1}})
        text = literal(_("Threshold {money}", money=Amount(threshold)))
        notes.append(
            label | {"x": threshold, "y": 2, "text": text, "xanchor": "right" if threshold > 0.6 * top else "left"}
        )
    return new_figure(
        traces,
        height,
        shapes=[line | {"type": "line"} for line in lines],
        annotations=notes,
        xaxis=axis(titled(_("Incentive for a tonne collected"), case.currency), range=[0, top]),
        yaxis=axis(titled(_("Collected"), "%"), range=[-2, 110]),
        showlegend=False,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
    )
