"""Every kind of money, once. The objective, the balance, the accounts and every study price tonnes by `TERMS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import Literal

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..language.i18n import Text
from ..scenario import Scenario
from ..tiers import Leg
from .distances import lanes_of
from .landfill import landfill_fees
from .materials import materials_of, recovered_from
from .places import site_figures

WATTS_PER_MW = 1e6
KG_PER_T = 1000
Rate = Floats | float  # one for each place, or one for all


@dataclass(frozen=True)
class Rates:
    """What a term comes to, by where it arises. Only `opening` may not be below zero."""

    opening: Mapping[str, Rate] = field(default_factory=dict)  # by tier, for each site that is open
    inflow: Mapping[str, Rate] = field(default_factory=dict)  # by tier, for each tonne into a site
    lanes: Mapping[Leg, Rate] = field(default_factory=dict)  # by leg, for each tonne on a lane
    collected: Rate = 0.0  # for each tonne collected in a zone
    uncollected: Rate = 0.0  # for each tonne left there
    scrap: Rate = 0.0  # for each tonne in a zone, whatever becomes of it
    stored: float = 0.0  # for each tonne that waits until the next year


@dataclass(frozen=True)
class Term:
    label: Text
    colour: str
    rates: Callable[[Case, Scenario], Rates]
    weight: Callable[[Scenario], float] = lambda scenario: 1.0  # money for one unit of the rates
    is_billed: bool = True  # part of the network's cost, which revenue and the fee must cover
    # The paper's terms are in every total. The "choice" terms are constants when a fixed share is collected, and stay
    # out of such a total. Only a build-out has those of the "years".
    scope: Literal["paper", "choice", "years"] = "paper"


def annuity_factor(scenario: Scenario) -> float:
    """What one unit paid in each year of a site's life is worth on the day that it opens."""
    return sum((1 + scenario.discount_rate) ** -year for year in range(scenario.site_life))


def _fixed(case: Case, scenario: Scenario) -> Rates:
    yearly, building, years = (
        site_figures(case, "fixed_cost"),
        site_figures(case, "build_cost"),
        annuity_factor(scenario),
    )
    scale = scenario.fixed_cost_scale
    return Rates(opening={tier: (yearly[tier] + np.nan_to_num(building[tier]) / years) * scale for tier in yearly})


def _removal(case: Case, scenario: Scenario) -> Rates:
    distributed = np.nan_to_num(case.zones["distributed_share"].to_numpy(float))
    per_watt = scenario.removal_cost * (1 - distributed) + scenario.distributed_removal_cost * distributed
    per_tonne = per_watt * WATTS_PER_MW / scenario.tonnes_per_mw
    return Rates(scrap=per_tonne) if scenario.removal_basis == "all" else Rates(collected=per_tonne)


def _transport(case: Case, scenario: Scenario) -> Rates:
    return Rates(
        lanes={
            leg: np.where(np.isnan(lanes.own_cost), lanes.truck_km * scenario.freight_rate, lanes.own_cost)
            for leg, lanes in lanes_of(case, scenario).items()
        }
    )


def _processing(case: Case, scenario: Scenario) -> Rates:
    scales = dict.fromkeys(("dismantling", "remanufacturing"), scenario.processing_cost_scale)
    return Rates(inflow={tier: costs * scales.get(tier, 1) for tier, costs in site_figures(case, "unit_cost").items()})


def _haulage_emissions(case: Case, scenario: Scenario) -> Rates:
    per_tonne_km = scenario.emission_factor / KG_PER_T
    return Rates(lanes={leg: lanes.truck_km * per_tonne_km for leg, lanes in lanes_of(case, scenario).items()})


def _landfill(case: Case, scenario: Scenario) -> Rates:
    return Rates(uncollected=landfill_fees(case, scenario))


def _revenue(case: Case, scenario: Scenario) -> Rates:
    worth = sum(item.worth or 0.0 for item in recovered_from(1.0, materials_of(case), scenario))
    return Rates(inflow={"remanufacturing": -worth})


def _taxed_tonnes(case: Case, scenario: Scenario) -> Rates:
    return Rates(inflow={"disposal": 1.0}, uncollected=1.0)


def treatment_emissions(case: Case, scenario: Scenario) -> Rates:
    """With no materials table, neither these nor the avoided emissions are counted."""
    return Rates(inflow={"dismantling": scenario.treatment_emissions / KG_PER_T if materials_of(case) else 0.0})


def _recycling_emissions(case: Case, scenario: Scenario) -> Rates:
    """Treatment less avoided emissions."""
    avoided = sum(item.avoided_t or 0.0 for item in recovered_from(1.0, materials_of(case), scenario))
    return Rates(inflow={**treatment_emissions(case, scenario).inflow, "remanufacturing": -avoided})


_choice_term = partial(Term, is_billed=False, scope="choice")


TERMS = {
    "removal": Term(Text("Taking modules down"), "#b4bac2", _removal, is_billed=False),  # eq. 2 of the paper
    "processing": Term(Text("Processing"), "#8a929c", _processing),  # eq. 4
    "fixed": Term(Text("Fixed costs"), "#5f6fb0", _fixed),  # eq. 1
    "transport": Term(Text("Transport"), "#56b4e9", _transport),  # eq. 3
    "carbon": Term(
        Text("Carbon charge"), "#d55e00", _haulage_emissions, attrgetter("carbon_price"), is_billed=False
    ),  # eq. 6
    "landfill": _choice_term(Text("Landfilling the rest"), "#cc79a7", _landfill),
    "revenue": _choice_term(Text("Material sales"), "#009e73", _revenue, attrgetter("material_price_scale")),
    "tax": _choice_term(Text("Landfill tax"), "#7f4f24", _taxed_tonnes, attrgetter("landfill_tax")),
    "subsidy": _choice_term(
        Text("Subsidy"), "#e69f00", lambda *_: Rates(inflow={"dismantling": -1.0}), attrgetter("recycling_subsidy")
    ),
    "credit": _choice_term(Text("Carbon credit"), "#1b85c6", _recycling_emissions, attrgetter("carbon_credit")),
    "storage": Term(
        Text("Storage"), "#c9b400", lambda *_: Rates(stored=1.0), attrgetter("storage_cost"), scope="years"
    ),
}


def billed_terms() -> list[str]:
    """Those of one year's network."""
    return [name for name, term in TERMS.items() if term.is_billed and term.scope != "years"]


def terms_of(case: Case, scenario: Scenario) -> dict[str, tuple[float, Rates]]:
    """The weight and the rates of each term in one year's total."""
    scopes = ("paper", "choice") if scenario.is_chosen else ("paper",)
    return {
        name: (term.weight(scenario), term.rates(case, scenario))
        for name, term in TERMS.items()
        if term.scope in scopes
    }
