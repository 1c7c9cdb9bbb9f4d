"""Charts of one plan."""

from typing import Any

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import _
from ...language.units import Amount, tonnes, with_unit
from ...tiers import LEGS, TIER_LABELS, TIERS, ZONE, leg_label
from ..figures import Figure, literal, new_figure, wrapped
from ..style import COST_COLOURS, GREY, TIER_STYLES, rgba, see_through
from .sentences import COST_LABELS

_LABEL_ROOM = 2.0  # the axis runs on past the longest bar, to hold its figure


def breakdown(case: Case, plan: Plan, height: int = 380, is_narrow: bool = False) -> Figure:
    """Removal and processing dwarf the rest, so each group of bars has its own scale."""
    tonnage, siting = ("removal", "processing"), ("fixed", "transport", "carbon")
    leg_emissions = [sum(flow.emissions_t for flow in plan.flows if flow.leg == leg) for leg in LEGS]
    leg_costs = [
        sum(flow.transport_cost for flow in plan.flows if flow.leg == leg) + emitted * plan.scenario.carbon_price
        for leg, emitted in zip(LEGS, leg_emissions, strict=True)
    ]
    legs = [wrapped(leg_label(leg)) if is_narrow else leg_label(leg) for leg in LEGS]
    leg_colours = [TIER_STYLES[receiver].colour for _sender, receiver in LEGS]

    def terms(names: tuple[str, ...]) -> tuple[list[str], list[float], list[str]]:
        return [str(COST_LABELS[n]) for n in names], [plan.costs[n] for n in names], [COST_COLOURS[n] for n in names]

    def subtotal(names: tuple[str, ...]) -> Amount:
        return Amount(sum(plan.costs[name] for name in names), case.currency)

    panels = [
        (terms(tonnage), (0, 1), (0.84, 0.98), case.currency),
        (terms(siting), (0, 1), (0.53, 0.74), case.currency),
        ((legs, leg_costs, leg_colours), (0, 0.5), (0, 0.37), case.currency),
        ((legs, leg_emissions, leg_colours), (0.54, 1), (0, 0.37), "t CO₂e"),
    ]
    traces, layout = [], {}
    for number, ((labels, values, colours), across, up, unit) in enumerate(panels, 1):
        suffix = str(number) if number > 1 else ""
        traces.append(_bars(labels, values, colours, unit) | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        low, high = min(0, *values), max(0, *values)
        room = (_LABEL_ROOM if number > 2 else 1.45) * (1.3 if is_narrow else 1)
        layout[f"xaxis{suffix}"] = {
            "domain": across,
            "anchor": f"y{suffix}",
            "visible": False,
            "fixedrange": True,
            "range": [low * room, high * room or 1],
        }
        layout[f"yaxis{suffix}"] = {
            "domain": up,
            "anchor": f"x{suffix}",
            "autorange": "reversed",
            "fixedrange": True,
            "automargin": True,
            "showticklabels": number < 4,
            "dtick": 1,
            "ticklabelstandoff": 4,
        }
    titles = [
        _title(_("Set by the tonnage: {money}", money=subtotal(tonnage)), 1, 0.98, "right"),
        _title(_("Set by the siting (own scale): {money}", money=subtotal(siting)), 1, 0.74, "right"),
        _title(_("Transport and carbon, by leg"), 1, 0.425, "right"),
        _title(with_unit("", case.currency), 0, 0.37, "left", bold=False),
        _title(with_unit("", "t CO₂e"), 0.54, 0.37, "left", bold=False),
    ]
    return new_figure(
        traces,
        height,
        annotations=titles,
        showlegend=False,
        bargap=0.25,
        margin={"l": 0, "r": 0, "t": 20, "b": 0},
        **layout,
    )


def _bars(labels: list[str], values: list[float], colours: list[str], unit: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "y": labels,
        "x": values,
        "marker": {"color": colours},
        "text": [str(Amount(value)) for value in values],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [literal(f"{label}: {Amount(value, unit)}") for label, value in zip(labels, values, strict=True)],
        "hoverinfo": "text",
    }


def _title(text: str, x: float, y: float, anchor: str, bold: bool = True) -> dict[str, Any]:
    shown = f"<b>{literal(text)}</b>" if bold else literal(text)
    return {
        "text": shown,
        "x": x,
        "y": y,
        "xref": "paper",
        "yref": "paper",
        "xanchor": anchor,
        "yanchor": "bottom",
        "showarrow": False,
    }


def sankey(plan: Plan, height: int = 320) -> Figure:
    """It runs downwards, so that the labels have room at any width."""
    links = {leg: sum(flow.tonnes for flow in plan.flows if flow.leg == leg) for leg in LEGS}
    links[ZONE, "uncollected"] = plan.tonnes["uncollected"]
    links = {leg: amount for leg, amount in links.items() if amount > 1e-9 * plan.tonnes["scrap"]}
    nodes = [node for node in (ZONE, *TIERS, "uncollected") if any(node in leg for leg in links)]
    through = {node: sum(amount for (_a, b), amount in links.items() if b == node) for node in nodes} | {
        ZONE: plan.tonnes["scrap"]
    }
    names = {**TIER_LABELS, "uncollected": _("Uncollected")}
    colours = {node: TIER_STYLES[node].colour if node in TIER_STYLES else GREY for node in nodes}
    trace = {
        "type": "sankey",
        "orientation": "v",
        "arrangement": "fixed",
        "valueformat": ",.0f",
        "valuesuffix": " t",
        "textfont": {"color": "#111", "size": 13, "shadow": "0 0 2px #fff, 0 0 2px #fff, 0 0 3px #fff"},
        "node": {
            "label": [f"{names[node]}<br>{tonnes(through[node])}" for node in nodes],
            "color": [_paler(colour) for colour in colours.values()],
            "thickness": 38,
            "pad": 40,
            "align": "left",
            "line": {"width": 0},
            "hoverinfo": "skip",
        },
        "link": {
            "source": [nodes.index(a) for a, _b in links],
            "target": [nodes.index(b) for _a, b in links],
            "value": list(links.values()),
            "color": [see_through(colours[b], 0.25) for _a, b in links],
            "hovertemplate": "%{value}<extra></extra>",
        },
    }
    return new_figure([trace], height, margin={"l": 4, "r": 50, "t": 4, "b": 4})


def _paler(colour: str) -> str:
    return "#" + bytes((channel + 255) // 2 for channel in rgba(colour)[:3]).hex()
