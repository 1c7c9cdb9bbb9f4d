"""The instruments side by side, the share collected as one of them rises, and who pays for it."""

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
from ..sides import EMITTED, EXTRA, OWNERS, PUBLIC
from ..style import ACCENT, CARBON, GAIN, GREY
from .sentences import shares_of_cost


def _figures(case: Case, balance: Balance) -> dict[str, Any]:
    return {
        titled(_("Collected"), "%"): 100 * balance.collected_share,
        titled(_("Recovered"), "%"): 100 * balance.recovered_share,
        titled(PUBLIC_COST, case.currency): balance.public_cost,
        titled(PRIVATE_COST, case.currency): balance.private_cost,
        titled(EXTRA_COST, case.currency): balance.extra_cost,
        titled(NET_CARBON, "t CO₂e"): balance.net_emissions_t,
        titled(_("Cost of a tonne of CO₂e saved"), case.currency): balance.cost_per_t_co2,
    }


def _words(case: Case, balance: Balance) -> dict[str, Any]:
    carbon, each = balance.net_emissions_t, balance.cost_per_t_co2
    return {
        _("Collected"): percent(balance.collected_share),
        _("Recovered"): percent(balance.recovered_share),
        str(PUBLIC.title): PUBLIC.words(balance.public_cost, case.currency) if balance.public_cost else None,
        str(OWNERS.title): OWNERS.words(balance.private_cost, case.currency),
        str(EXTRA.title): EXTRA.words(balance.extra_cost, case.currency) if balance.collected_t else None,
        str(EMITTED.title): EMITTED.words(carbon, "t CO₂e") if carbon else None,
        _("Each tonne of CO₂e saved"): None if each is None else EXTRA.words(each, case.currency),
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
    cells = _words if as_words else _figures
    columns = {_("No policy"): {_("Level"): "–", **cells(case, policy.without_policy)}}
    for option in policy.options:
        figures = cells(case, option.balance) if option.balance else {}
        columns[str(LEVERS[option.instrument].label)] = {_("Level"): _level(case, option), **figures}
    table = pd.DataFrame(columns, dtype=object)
    if as_words:
        table = table.map(lambda cell: cell if isinstance(cell, str) else "–")
    return table.rename_axis(_("A year")).reset_index()


def curve_table(case: Case, policy: PolicyResult) -> pd.DataFrame:
    rows = [(step.from_incentive, step.to_incentive, 100 * step.collected_share) for step in policy.curve]
    headings = [titled(_("Incentive from"), case.currency), titled(_("Incentive to"), case.currency)]
    return pd.DataFrame(rows, columns=[*headings, titled(_("Collected"), "%")])


def curve_chart(case: Case, policy: PolicyResult, option: InstrumentResult, height: int) -> Figure:
    """In the instrument's own unit. A step that is not proven is dotted."""
    curve = option.curve
    top = curve[-1].to_incentive
    traces: list[dict[str, Any]] = [
        {
            "x": [step.from_incentive, step.from_incentive, step.to_incentive],
            "y": [100 * before.collected_share, *[100 * step.collected_share] * 2],
            "mode": "lines",
            "line": {"color": ACCENT, "width": 3, "dash": "solid" if step.is_proven else "dot"},
            "hovertemplate": "%{x:,.3~r}: %{y:.1f}%<extra></extra>",
        }
        for before, step in zip([curve[0], *curve], curve, strict=False)
    ]
    target, label = 100 * policy.target, {"showarrow": False, "yanchor": "bottom", "xanchor": "left"}
    lines = [{"x0": 0, "x1": top, "y0": target, "y1": target, "line": {"color": GREY, "width": 1, "dash": "dash"}}]
    notes = [label | {"x": 0, "y": target, "text": literal(_("Target {share}", share=percent(policy.target)))}]
    if threshold := option.round_level:
        lines.append({"x0": threshold, "x1": threshold, "y0": 0, "y1": 104, "line": {"color": CARBON, "width": 1}})
        text = f"<b>{literal(Amount(threshold, case.currency))}</b>"
        notes.append(
            label | {"x": threshold, "y": 2, "text": text, "xanchor": "right" if threshold > 0.6 * top else "left"}
        )
    return new_figure(
        traces,
        height,
        shapes=[line | {"type": "line"} for line in lines],
        annotations=notes,
        xaxis=axis(LEVERS[option.instrument].title(case.currency), range=[0, top]),
        yaxis=axis(titled(_("Collected"), "%"), range=[-2, 110]),
        showlegend=False,
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
    )


def payers_chart(case: Case, policy: PolicyResult, option: InstrumentResult, height: int) -> Figure:
    """A bar for each payer, against no policy: upwards for a gain, and downwards for a cost."""
    public, private = shares_of_cost(policy, option) or (0.0, 0.0)
    rows = [
        (str(PUBLIC.title), public, PUBLIC.words(public, case.currency) if public else _("pays nothing")),
        (_("Owners and recyclers"), private, OWNERS.words(private, case.currency)),
    ]
    gains = [-money for _name, money, _words in rows]
    room = 0.2 * (max(0, *gains) - min(0, *gains)) or 1
    bars = {
        "type": "bar",
        "x": [literal(name) for name, _money, _words in rows],
        "y": gains,
        "text": [f"<b>{literal(words)}</b>" for _name, _money, words in rows],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "marker": {"color": [GAIN if gain > 0 else CARBON for gain in gains]},
        "hoverinfo": "skip",
    }
    span = [min(0, *gains) - room, max(0, *gains) + room]
    return new_figure(
        [bars],
        height,
        bargap=0.45,
        xaxis=axis(showgrid=False, side="top"),
        yaxis=axis(range=span, showgrid=False, showticklabels=False, zeroline=True, zerolinecolor=GREY),
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
    )
