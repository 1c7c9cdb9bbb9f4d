"""The model explained: its picture, its equations, and where it leaves the paper."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...case import Case
from ...formulation.network import build_network
from ...formulation.shares import leg_shares, tier_tonnes
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, percent
from ...scenario import LEVERS, Scenario
from ...tiers import PICKUP, REJECTS, RESIDUE, TIER_LABELS, TIERS, TO_DISMANTLING, TO_REMANUFACTURING, ZONE
from ..figures import Figure, new_figure
from ..style import GREY, TIER_COLOURS

CITATION = Text(
    "Wu, Wu, Zhao, Zhang, Li and Sun (2022), Research on the Planning of Reverse Logistics Recycling Network for "
    "Photovoltaic Scrap Modules, Advances in Environmental Protection 12(4), 892-905."
)
STORY = (
    Text(
        "Retired modules are taken down in each zone and trucked to a collection centre. Those worth it go on to be "
        "dismantled, and the useful parts to be remanufactured. The rest is disposed of."
    ),
    Text(
        "Every open site has a fixed cost, and every kilometre costs freight and carbon. Few sites mean long hauls, "
        "and many mean high fixed costs. pvloop finds the sites and flows with the least total."
    ),
)
EQUATIONS = (
    (
        Text("Make the total as small as possible (eq. 5 and 6)."),
        r"\min\; Z_1 + Z_2 + Z_3 + Z_4 + p\,E",
    ),
    (
        Text("Fixed costs, and taking modules down (eq. 1 and 2)."),
        r"Z_1 = \sum_j f_j\,y_j \qquad Z_2 = 10^6\,r \sum_i s_i",
    ),
    (
        Text("Transport and processing (eq. 3 and 4)."),
        r"Z_3 = c \sum_{i,j} d_{ij}\,x_{ij} \qquad Z_4 = \sum_j u_j\,q_j",
    ),
    (
        Text("Haulage emissions, and what arrives at a site."),
        r"E = \frac{e}{1000} \sum_{i,j} d_{ij}\,x_{ij} \qquad q_j = \sum_i x_{ij}",
    ),
    (
        Text("An open site works within its limits, and a closed one takes nothing (eq. 7-10)."),
        r"m_j\,y_j \le q_j \le M_j\,y_j",
    ),
    (Text("A share τ of each zone's scrap is collected (eq. 11)."), r"\sum_{j \in C} x_{ij} = \tau\,w\,s_i"),
    (
        Text("Collection sends a share α to dismantling, and the rest to disposal (eq. 12, 14, 15)."),
        r"\sum_{k \in T} x_{jk} = \alpha\,q_j \qquad \sum_{k \in D} x_{jk} = (1-\alpha)\,q_j",
    ),
    (
        Text("Dismantling sends a share β to remanufacturing, and the rest to disposal (eq. 13, 16, 17)."),
        r"\sum_{k \in R} x_{jk} = \beta\,q_j \qquad \sum_{k \in D} x_{jk} = (1-\beta)\,q_j",
    ),
    (Text("At most so many sites of each tier open (eq. 18)."), r"\sum_{j \in S} y_j \le N_S \qquad S = C, T, R, D"),
    (
        Text("Not in the paper: where collection is chosen, up to τ of each zone, and at least the mandate θ of all."),
        r"\sum_{j \in C} x_{ij} \le \tau\,w\,s_i \qquad \sum_{j \in C} q_j \ge \theta\,w \sum_i s_i",
    ),
)
DEPARTURES = (
    Text(
        "The paper charges 1 CNY of carbon per tonne-kilometre. Here that is a price times an emission factor, so that "
        "it can be set beside a market price. At the assumed factor it comes to 10,000 CNY a tonne."
    ),
    Text(
        "As printed, the paper's equation 14 sums over disposal sites. Its text means dismantling centres, and "
        "pvloop follows the text."
    ),
    Text("Road distances are estimated from straight lines, unless the case gives them."),
    Text(
        "The paper mentions solar farms and small systems, and crystalline and thin-film modules, but gives no "
        "equations for them. Here farms and small systems may differ in the cost of removal, and the two kinds of "
        "module in the materials recovered."
    ),
    Text(
        "Forced sites, the emission cap, the two loss forecasts and the futures are not in the paper. pvloop "
        "adds them so that you can ask “what if?”."
    ),
)

_PLACES = {ZONE: (0, 3), "collection": (0, 2), "dismantling": (0, 1), "remanufacturing": (0, 0), "disposal": (1, 1)}
_SHAPES = dict(zip((ZONE, *TIERS), ("circle", "circle", "square", "triangle-up", "diamond"), strict=True))
_LEG_SYMBOLS = {PICKUP: "τ", TO_DISMANTLING: "α", REJECTS: "1−α", TO_REMANUFACTURING: "β", RESIDUE: "1−β"}
_LEVER_SYMBOLS = {
    "τ": "collection_rate",
    "α": "dismantling_rate",
    "β": "remanufacturing_rate",
    "p": "carbon_price",
    "e": "emission_factor",
    "c": "freight_rate",
    "r": "removal_cost",
    "w": "tonnes_per_mw",
}


def primer_finding(scenario: Scenario) -> str:
    tonnes = tier_tonnes(100 * scenario.collection_rate, leg_shares(scenario))
    collected, remanufactured = (round(tonnes[tier], 1) for tier in ("collection", "remanufacturing"))
    shares = _(
        "Of every 100 tonnes of scrap, {remanufactured} are remanufactured, {disposed} disposed of and {left} left "
        "uncollected.",
        remanufactured=Amount(remanufactured),
        disposed=Amount(collected - remanufactured),  # so that the rounded three add up
        left=Amount(100 - collected),
    )
    return sentences(shares, scenario.is_chosen and _("More is left wherever collecting does not pay."))


def tiers_picture(scenario: Scenario) -> Figure:
    marks = {
        "x": [x for x, _y in _PLACES.values()],
        "y": [y for _x, y in _PLACES.values()],
        "mode": "markers+text",
        "text": [f"<b>{TIER_LABELS[tier]}</b>" for tier in _PLACES],
        "textposition": ["bottom center" if x else "middle left" for x, _y in _PLACES.values()],
        "marker": {
            "size": 24,
            "symbol": [_SHAPES[t] for t in _PLACES],
            "color": [TIER_COLOURS[t] for t in _PLACES],
        },
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    notes = []
    for leg, share in leg_shares(scenario).items():
        (x, y), (to_x, to_y) = _PLACES[leg[0]], _PLACES[leg[1]]
        tail = {"ax": x, "ay": y, "axref": "x", "ayref": "y", "standoff": 15, "startstandoff": 15}
        notes.append({"x": to_x, "y": to_y, "text": "", "arrowhead": 2, "arrowwidth": 2, "arrowcolor": GREY, **tail})
        side = (
            {"xanchor": "right", "xshift": -6}
            if x == to_x
            else {"yshift": -12}
            if y == to_y
            else {"xanchor": "left", "yshift": 10}
        )
        text = f"{_LEG_SYMBOLS[leg]} = {percent(share)}"
        notes.append({"x": (x + to_x) / 2, "y": (y + to_y) / 2, "text": text, "showarrow": False, **side})
    hidden = {"visible": False, "fixedrange": True}
    return new_figure(
        [marks],
        240,
        annotations=notes,
        xaxis=hidden | {"range": [-0.95, 1.3]},
        yaxis=hidden | {"range": [-0.25, 3.25]},
        margin=dict.fromkeys("lrtb", 0),
    )


def symbols_table(case: Case, scenario: Scenario) -> pd.DataFrame:
    network = build_network(case, scenario)
    tiers = network.tiers.values()
    km = np.concatenate([km[~network.closed[leg]] for leg, km in network.km.items()]).tolist() or [0.0]

    def span(values: Floats) -> str:
        low, high = (_("no limit") if end == float("inf") else Amount(end) for end in (min(values), max(values)))
        return _("{low} to {high}", low=low, high=high)

    limits = Listed(_("no limit") if tier.limit == float("inf") else tier.limit for tier in tiers)
    rows = [
        *(
            (symbol, LEVERS[key].title(case.currency), LEVERS[key].show(getattr(scenario, key)))
            for symbol, key in _LEVER_SYMBOLS.items()
        ),
        (
            "s",
            _("A zone's scrap, in MW"),
            _("{scrap} in all", scrap=Amount(network.modules.mw.sum())),
        ),
        ("C, T, R, D", _("The candidate sites of the four tiers"), str(Listed(len(tier.ids) for tier in tiers))),
        ("N", _("Limits on the number of sites"), str(limits)),
        ("f", _("A site's fixed cost a year"), span(network.by_site("fixed_cost"))),
        ("u", _("A site's cost per tonne"), span(np.hstack(list(network.terms["processing"][1].inflow.values())))),
        ("m", _("The least that a site handles, in tonnes"), span(network.by_site("min_t"))),
        ("M", _("The most that a site handles, in tonnes"), span(network.by_site("max_t"))),
        ("d", _("Road distance, in km"), _("{low} to {high}", low=Amount(min(km)), high=Amount(max(km)))),
        ("y", _("1 if a site is open, and 0 if not"), _("chosen by the solver")),
        ("x, q", _("Tonnes on a lane, and tonnes into a site"), _("chosen by the solver")),
    ]
    return pd.DataFrame(rows, columns=[_("Symbol"), _("Meaning"), _("Value")])
