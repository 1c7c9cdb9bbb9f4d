"""From the costs to the fee, and the fee as material prices move."""

from math import ceil
from typing import Any

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.plan import Plan
from ...formulation.terms import TERMS
from ...language.i18n import _
from ...language.units import Amount, figure, titled
from ..figures import Figure, axis, literal, new_figure, wrapped
from ..sides import MODULE
from ..style import ACCENT, CARBON, GAIN, GREY, SECOND
from .sentences import money
from .tables import fee_steps

_STEP_COLOURS = {name: term.colour for name, term in TERMS.items()} | {
    "fixed": GREY,
    "transport": GREY,
    "revenue": GAIN,
    "sum": ACCENT,
}
_FURTHEST_BREAK_EVEN = 10  # beyond it, the likely prices would shrink to a corner of the slider


def waterfall(case: Case, plan: Plan, accounts: Accounts, height: int, is_narrow: bool = False) -> Figure:
    """For one module. Each bar starts where the last ended, except the sums."""
    steps = fee_steps(plan, accounts)
    values = [accounts.per_module(step.money) or 0.0 for step in steps]
    starts, level = [], 0.0
    for step, value in zip(steps, values, strict=True):
        starts.append(0.0 if step.kind == "sum" else level)
        level = starts[-1] + value
    ends = [start + value for start, value in zip(starts, values, strict=True)]
    low, high = min(0, *ends), max(0, *ends)
    room = (0.35 if is_narrow else 0.25) * (high - low) or 1
    names = [wrapped(str(step.label)) if is_narrow else literal(step.label) for step in steps]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [f"<b>{name}</b>" if step.kind == "sum" else name for step, name in zip(steps, names, strict=True)],
        "x": values,
        "base": starts,
        "marker": {"color": [_STEP_COLOURS[step.kind] for step in steps]},
        "text": [
            str(Amount(abs(value)) if step.kind == "sum" else Amount(value, signed=True))
            for step, value in zip(steps, values, strict=True)
        ],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [
            literal(_("{item}: {money} in the year", item=step.label, money=Amount(step.money, case.currency)))
            for step in steps
        ],
        "hoverinfo": "text",
    }
    joins = [
        {"type": "line", "x0": end, "x1": end, "y0": at + 0.35, "y1": at + 0.65, "line": {"color": GREY, "width": 1}}
        for at, end in enumerate(ends[:-1])
    ]
    # The figure of a bar that falls stands on its left, and must not run into the names.
    span = [min([low, *(end - room for end, value in zip(ends, values, strict=True) if value < 0)]), high + room]
    return new_figure(
        [bars],
        height,
        shapes=joins,
        bargap=0.3,
        xaxis=axis(titled(_("A module"), case.currency), range=span, zeroline=True, zerolinecolor=GREY),
        yaxis=axis(autorange="reversed", showgrid=False),
        margin={"l": 0, "r": 8, "t": 4, "b": 8},
    )


def break_evens(accounts: Accounts) -> list[float]:
    """Those that the slider can reach."""
    scales = (accounts.break_even_price_scale, accounts.break_even_price_scale_with_removal)
    return [scale for scale in scales if scale is not None and 0 <= scale <= _FURTHEST_BREAK_EVEN]


def top_price_scale(accounts: Accounts) -> float:
    """Where the slider and its chart end."""
    return float(ceil(max(2, accounts.scenario.material_price_scale, *(1.1 * s for s in break_evens(accounts)))))


def price_chart(case: Case, accounts: Accounts, height: int) -> Figure:
    """It stands under the slider, on the same scale."""
    top, now = top_price_scale(accounts), accounts.scenario.material_price_scale
    scales = [0, now, top]
    priced = list(map(accounts.at_price_scale, scales))
    lines = (
        (_("With removal"), [one.fee_with_removal_per_module or 0.0 for one in priced], CARBON),
        (_("Without removal"), [one.fee_per_module or 0.0 for one in priced], SECOND),
    )
    traces: list[dict[str, Any]] = [
        {
            "name": literal(_("{name}: {fee}", name=name, fee=MODULE.words(money(case, fees[1]).value, case.currency))),
            "x": scales,
            "y": fees,
            "mode": "lines+markers",
            "line": {"color": colour, "width": 3},
            "marker": {"size": [0, 11, 0], "opacity": 1},
            "hoverinfo": "skip",
            "cliponaxis": False,
        }
        for name, fees, colour in lines
    ]
    marks = break_evens(accounts)
    traces.append(
        {
            "name": _("Break-even"),
            "x": marks,
            "y": [0] * len(marks),
            "mode": "markers+text",
            "marker": {"symbol": "diamond", "size": 12, "color": GAIN},
            "text": [f"<b>{figure(scale)}×</b>" for scale in marks],
            "textposition": ["top right" if scale < 0.25 * top else "bottom left" for scale in marks],
            "hoverinfo": "skip",
        }
    )
    fees = [fee for _name, line, _colour in lines for fee in line]
    room = 0.12 * (max(0, *fees) - min(0, *fees)) or 1
    span = [min(0, *fees) - room, max(0, *fees) + room]
    return new_figure(
        traces,
        height,
        xaxis=axis(range=[0, top], ticksuffix="×", showgrid=False, automargin=False),
        yaxis=axis(
            range=span, ticklabelposition="inside top", side="right", nticks=5, zeroline=True, zerolinecolor=GREY
        ),
        legend={"orientation": "h", "y": -0.1, "yanchor": "top", "x": 0, "font": {"size": 12}, "itemclick": False},
        margin={"l": 10, "r": 10, "t": 0, "b": 50},
    )
