"""Charts of one plan."""

from typing import Any

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.plan import Plan
from ...formulation.terms import TERMS
from ...language.i18n import _
from ...language.units import Amount, titled, tonnes
from ...tiers import LEGS, TIER_LABELS, TIERS, TO_DISMANTLING, ZONE, leg_label
from ..accounts.tables import carbon_rows
from ..figures import Figure, literal, new_figure, wrapped
from ..style import CARBON_COLOURS, GREY, TIER_COLOURS, rgba, see_through
from .balance import Row, apart_rows, costs_and_gains

Bars = tuple[list[str], list[float], list[str]]  # labels, values and colours
_TITLE_ROWS = 1.3  # the room above each group, in bars


def breakdown(case: Case, plan: Plan, height: int = 380, is_narrow: bool = False) -> Figure:
    def bars(rows: list[Row]) -> Bars:
        return [str(row.label) for row in rows], [row.money for row in rows], [row.colour for row in rows]

    costs, gains = costs_and_gains(plan)
    charge = [row for row in apart_rows(plan) if row.label is TERMS["carbon"].label and row.money]
    groups = [
        (titled(_("Costs in the year"), case.currency), bars(costs), case.currency),
        (titled(_("Gains in the year"), case.currency), bars(gains), case.currency),
        (_("Used to choose the sites, but not paid"), bars(charge), case.currency),
        _carbon(accounts) if (accounts := plan.accounts) else _leg_emissions(plan, is_narrow),
    ]
    return _grouped_bars([group for group in groups if group[1][0]], height, is_narrow)


def legs_chart(case: Case, plan: Plan, height: int = 300, is_narrow: bool = False) -> Figure:
    emitted = _leg_emissions(plan, is_narrow)
    labels, masses, colours = emitted[1]
    costs = [
        sum(flow.transport_cost for flow in plan.flows if flow.leg == leg) + mass * plan.scenario.carbon_price
        for leg, mass in zip(LEGS, masses, strict=True)
    ]
    title = titled(_("Transport and carbon, by leg"), case.currency)
    return _grouped_bars([(title, (labels, costs, colours), case.currency), emitted], height, is_narrow)


def carbon_chart(accounts: Accounts, height: int) -> Figure:
    return _grouped_bars([_carbon(accounts)], height, is_narrow=False)


def _carbon(accounts: Accounts) -> tuple[str, Bars, str]:
    rows = {key: row for key, row in carbon_rows(accounts).items() if key != "net"}
    labels, masses = [str(label) for label, _t in rows.values()], [abs(mass) for _label, mass in rows.values()]
    return titled(_("Carbon, estimated"), "t CO₂e"), (labels, masses, [CARBON_COLOURS[key] for key in rows]), "t CO₂e"


def _leg_emissions(plan: Plan, is_narrow: bool) -> tuple[str, Bars, str]:
    labels = [wrapped(leg_label(leg)) if is_narrow else leg_label(leg) for leg in LEGS]
    masses = [sum((flow.emissions_t for flow in plan.flows if flow.leg == leg), 0.0) for leg in LEGS]
    colours = [TIER_COLOURS[receiver] for _sender, receiver in LEGS]
    return titled(_("Haulage emissions"), "t CO₂e"), (labels, masses, colours), "t CO₂e"


def _grouped_bars(groups: list[tuple[str, Bars, str]], height: int, is_narrow: bool) -> Figure:
    """One group under another, each with its title. Those in one unit share a scale."""
    row = 1 / sum(len(labels) + _TITLE_ROWS for _name, (labels, *_rest), _unit in groups)
    traces, titles, layout, bottom = [], [], {}, 1.0
    for number, (title, (labels, values, colours), unit) in enumerate(groups, 1):
        suffix = str(number) if number > 1 else ""
        top = bottom - _TITLE_ROWS * row
        bottom = max(0, top - len(labels) * row)
        traces.append(_bars(labels, values, colours, unit, is_narrow) | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        titles.append(_title(title, top))
        alike = [value for _name, (_labels, own, _colours), of in groups if of == unit for value in own]
        low, high = min(0, *alike), max(0, *alike)
        room = (0.7 if is_narrow else 0.6) * (high - low)  # past the longest bar, to hold its figure
        layout[f"xaxis{suffix}"] = {
            "anchor": f"y{suffix}",
            "visible": False,
            "fixedrange": True,
            "range": [low - room * (low < 0), high + room or 1],
        }
        layout[f"yaxis{suffix}"] = {
            "domain": (bottom, top),
            "anchor": f"x{suffix}",
            "autorange": "reversed",
            "fixedrange": True,
            "automargin": True,
            "dtick": 1,
            "ticklabelstandoff": 4,
        }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    return new_figure(traces, height, annotations=titles, showlegend=False, bargap=0.25, margin=margin, **layout)


def _bars(labels: list[str], values: list[float], colours: list[str], unit: str, is_narrow: bool) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "y": labels,
        "x": values,
        "marker": {"color": colours},
        "text": [str(Amount(value, in_full=not is_narrow)) for value in values],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [literal(f"{label}: {Amount(value, unit)}") for label, value in zip(labels, values, strict=True)],
        "hoverinfo": "text",
    }


def _title(text: str, y: float) -> dict[str, Any]:
    return {
        "text": f"<b>{literal(text)}</b>",
        "x": 1,
        "y": y,
        "xref": "paper",
        "yref": "paper",
        "xanchor": "right",
        "yanchor": "bottom",
        "showarrow": False,
    }


def sankey(plan: Plan, height: int = 320) -> Figure:
    """It runs downwards, so that the labels have room at any width."""
    links = {leg: sum(flow.tonnes for flow in plan.flows if flow.leg == leg) for leg in LEGS}
    links[ZONE, "uncollected"] = plan.tonnes["uncollected"]
    links["collection", "recyclers"] = contracted = plan.tonnes["to_recyclers"]
    links[TO_DISMANTLING] -= contracted
    links = {leg: amount for leg, amount in links.items() if amount > 1e-9 * plan.tonnes["scrap"]}
    nodes = [node for node in (ZONE, *TIERS, "recyclers", "uncollected") if any(node in leg for leg in links)]
    through = {node: sum(amount for (_a, b), amount in links.items() if b == node) for node in nodes} | {
        ZONE: plan.tonnes["scrap"]
    }
    names = {**TIER_LABELS, "uncollected": _("Uncollected"), "recyclers": _("Recyclers that exist")}
    colours = {node: TIER_COLOURS.get(node, GREY) for node in nodes}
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
