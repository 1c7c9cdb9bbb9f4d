"""The trade-off between cost and carbon, in words, a table and two charts."""

from typing import Any

import pandas as pd

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import _, sentences
from ...language.units import Amount, emissions, figure, percent, titled
from ...money import MARKET_CARBON_PRICE, PAPER_CARBON_PRICE, is_yuan
from ...studies.frontier import FrontierResult, Segment
from ..figures import Figure, axis, literal, new_figure, sided_axis
from ..plan.balance import verdict
from ..plan.counts import Counts
from ..plan.sentences import STATUS_LABELS, compared
from ..sides import EXTRA
from ..style import ACCENT, CARBON, GREY


def frontier_finding(case: Case, frontier: FrontierResult) -> str:
    first, last = frontier.segments[0], frontier.segments[-1]
    if first is last:
        only = _("One plan is the best at every carbon price up to {price}.", price=_price(case, last.to_price))
        return sentences(only, verdict(case, first.plan.balance))
    saved = first.plan.emissions_t - last.plan.emissions_t
    money = last.extra_cost - first.extra_cost
    facts = {
        "share": percent(saved / first.plan.emissions_t, 2),
        "mass": emissions(saved),
        "money": Amount(abs(money), case.currency),
        "top": _price(case, last.from_price),
    }
    return sentences(
        _("A carbon price of {top} cuts the trucks' emissions by {share} ({mass}), and costs {money} a year.", **facts)
        if money >= 0
        else _(
            "A carbon price of {top} cuts the trucks' emissions by {share} ({mass}), and saves {money} a year.", **facts
        ),
        _("Below {price}, the price does not change the plan.", price=_price(case, first.to_price)),
    )


def frontier_caveat(frontier: FrontierResult) -> str:
    if frontier.is_proven:
        return _("No other plan is the best at any price between these points.")
    return _("The hollow points are not proven the best, and more plans may lie between them.")


def _price(case: Case, price: float) -> str:
    return _("{money} a tonne", money=Amount(price, case.currency))


def segment_finding(case: Case, plan: Plan, current: Plan) -> str:
    return _("Compared with the current plan, it {comparison}.", comparison=compared(case, plan, current))


def segment_label(at: int, segment: Segment) -> str:
    return _(
        "Plan {number}: carbon price {low} to {high}",
        number=at + 1,
        low=figure(segment.from_price),
        high=figure(segment.to_price),
    )


def frontier_table(case: Case, frontier: FrontierResult) -> pd.DataFrame:
    segments = frontier.segments
    counts = [Counts.of(case, segment.plan).labelled(case) for segment in segments]
    return pd.DataFrame(
        {
            _("Plan"): range(1, len(segments) + 1),
            _("From carbon price"): [figure(round(s.from_price, 2), 9) for s in segments],
            _("To carbon price"): [figure(round(s.to_price, 2), 9) for s in segments],
            **EXTRA.column([s.extra_cost for s in segments], case.currency),
            _("Emissions (t CO₂e)"): [s.plan.emissions_t for s in segments],
            **{str(label): [own[label] for own in counts] for label in counts[0]},
            _("Proof"): [str(STATUS_LABELS["optimal" if s.is_proven else "feasible"]) for s in segments],
        }
    )


def _marked_prices(case: Case, current_price: float) -> dict[float, str]:
    """Prices that fall together share one label."""
    marks = [(current_price, _("Now"))]
    if is_yuan(case.currency):
        marks.append((case.from_yuan(MARKET_CARBON_PRICE), _("China's market")))
        marks.append((case.from_yuan(PAPER_CARBON_PRICE), _("The 2022 study's price")))
    return {price: " · ".join(label for other, label in marks if other == price) for price, _label in marks}


def frontier_chart(case: Case, frontier: FrontierResult, current_price: float, chosen: int, height: int) -> Figure:
    plans = [segment.plan for segment in frontier.segments]
    extra = [plan.balance.extra_cost for plan in plans]
    size, cost_axis = sided_axis(EXTRA, extra, case.currency)
    xs, ys = [plan.emissions_t for plan in plans], [cost / size for cost in extra]
    trace = {
        "x": xs,
        "y": ys,
        "mode": "lines+markers",
        "line": {"color": GREY, "width": 1},
        "marker": {
            "size": [17 if at == chosen else 11 for at in range(len(plans))],
            "color": [CARBON if at == chosen else ACCENT for at in range(len(plans))],
            "symbol": ["circle" if segment.is_proven else "circle-open" for segment in frontier.segments],
        },
        "unselected": {"marker": {"opacity": 1}},
        "hovertext": [
            "<br>".join(map(literal, (segment_label(at, segment), _figures(case, segment.plan))))
            for at, segment in enumerate(frontier.segments)
        ],
        "hoverinfo": "text",
    }
    labels: dict[int, list[str]] = {}
    for price, label in _marked_prices(case, current_price).items():
        if price <= frontier.segments[-1].to_price:
            labels.setdefault(frontier.position_at(price), []).append(label)
    middle = (xs[0] + xs[-1]) / 2
    off_the_line = 1 if ys[0] > ys[-1] else -1  # below a curve of savings, and above one of costs
    notes = [
        {
            "x": xs[at],
            "y": ys[at],
            "text": literal(" · ".join(texts)),
            "xanchor": "right" if xs[at] > middle else "left",
            "ax": -5 if xs[at] > middle else 30,
            "ay": off_the_line * (28 + 20 * (rank + 1) * (xs[at] > middle)),
            "arrowcolor": GREY,
            "standoff": 7,
        }
        for rank, (at, texts) in enumerate(sorted(labels.items()))
    ]
    x_axis = axis(titled(_("Haulage emissions"), "t CO₂e"))
    return new_figure([trace], height, xaxis=x_axis, yaxis=cost_axis, annotations=notes, showlegend=False)


def _figures(case: Case, plan: Plan) -> str:
    return f"{EXTRA.words(plan.balance.extra_cost, case.currency)}, {emissions(plan.emissions_t)}"


def abatement_chart(case: Case, frontier: FrontierResult, current_price: float, height: int) -> Figure:
    """Each step's height is the price at which that change of plan pays for itself."""
    segments = frontier.segments
    avoided = [segments[0].plan.emissions_t - segment.plan.emissions_t for segment in segments]
    prices = [segment.from_price for segment in segments[1:]]
    steps: dict[str, Any] = {
        "x": avoided,
        "y": [prices[0], *prices],
        "mode": "lines",
        "line": {"shape": "vh", "color": ACCENT, "width": 3},
        "hovertemplate": "%{x:,.0f} t CO₂e: %{y:,.1f}<extra></extra>",
    }
    marks = [(price, label) for price, label in sorted(_marked_prices(case, current_price).items()) if price > 0]
    lines = [
        {
            "x": [0, avoided[-1] / 3, 2 * avoided[-1] / 3, avoided[-1]],
            "y": [price] * 4,
            "mode": "lines+text",
            "text": [literal(label) if at == (2, 0, 1)[rank] else "" for at in range(4)],
            "textposition": "top right",
            "cliponaxis": False,
            "line": {"color": CARBON if price == current_price else GREY, "width": 1, "dash": "dot"},
            "hoverinfo": "skip",
        }
        for rank, (price, label) in enumerate(marks)
    ]
    return new_figure(
        [steps, *lines],
        height,
        xaxis=axis(titled(_("Emissions avoided"), "t CO₂e")),
        yaxis=axis(titled(_("Cost of avoiding one more tonne"), case.currency), type="log", dtick="D2"),
        showlegend=False,
    )
