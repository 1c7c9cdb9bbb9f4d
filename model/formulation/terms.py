"""Every kind of money, once. The objective, the balance, the accounts and every study price tonnes by `TERMS`."""

from collections.abc import Callable, Iterable, Mapping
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
from .landfill import leaving_costs
from .materials import materials_of, outputs_of, process_emissions
from .places import by_site, site_figures
from .scrap import Scrap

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
    rates: Callable[[Case, Scenario, Scrap], Rates]
    weight: Callable[[Scenario], float] = lambda scenario: 1.0  # money for one unit of the rates
    is_billed: bool = True  # part of the network's cost, which revenue and the fee must cover
    # The paper's terms are in every total. The "choice" terms are constants when a fixed share is collected and all
    # plants are alike, and stay out of such a total. Only a case with recyclers or processes has those of "recyclers",
    # and only a build-out those of the "years".
    scope: Literal["paper", "choice", "recyclers", "years"] = "paper"


def annuity_factor(scenario: Scenario) -> float:
    """What one unit paid in each year of a site's life is worth on the day that it opens."""
    return sum((1 + scenario.discount_rate) ** -year for year in range(scenario.site_life))


def _fixed(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    yearly, building, years = (
        site_figures(case, "fixed_cost"),
        site_figures(case, "build_cost"),
        annuity_factor(scenario),
    )
    scale = scenario.fixed_cost_scale
    return Rates(opening={tier: (yearly[tier] + np.nan_to_num(building[tier]) / years) * scale for tier in yearly})


def _removal(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    distributed = np.nan_to_num(case.zones["distributed_share"].to_numpy(float))
    per_watt = scenario.removal_cost * (1 - distributed) + scenario.distributed_removal_cost * distributed
    per_tonne = per_watt * WATTS_PER_MW / scrap.tonnes_per_mw
    return Rates(scrap=per_tonne) if scenario.removal_basis == "all" else Rates(collected=per_tonne)


def _transport(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    return Rates(
        lanes={
            leg: np.where(np.isnan(lanes.own_cost), lanes.truck_km * scenario.freight_rate, lanes.own_cost)
            for leg, lanes in lanes_of(case, scenario).items()
        }
    )


def _processing(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    scales = dict.fromkeys(("dismantling", "remanufacturing"), scenario.processing_cost_scale)
    return Rates(inflow={tier: costs * scales.get(tier, 1) for tier, costs in site_figures(case, "unit_cost").items()})


def _haulage_emissions(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    per_tonne_km = scenario.emission_factor / KG_PER_T
    return Rates(lanes={leg: lanes.truck_km * per_tonne_km for leg, lanes in lanes_of(case, scenario).items()})


def _gate_fees(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    fees = dict(zip(case.recycler_ids, case.recyclers["gate_fee"], strict=True))
    return Rates(inflow={"dismantling": by_site(case, "dismantling", fees)})


def _landfill(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    return Rates(uncollected=leaving_costs(case, scenario))


def _remanufacturing(case: Case, scenario: Scenario, rate: Callable[[str, str], float]) -> dict[str, Floats]:
    """A rate for each tonne remanufactured, given the site and its process. A recycler remanufactures β of its own."""
    rates = {site: rate(site, process) for site, process in case.process_of.items()}
    return {
        "dismantling": scenario.remanufacturing_rate * by_site(case, "dismantling", rates),
        "remanufacturing": by_site(case, "remanufacturing", rates),
    }


def _revenue(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    """A recycler's sales are its own."""
    made = outputs_of(case, scenario, scrap)
    rates = _remanufacturing(case, scenario, lambda _, process: -made[process].worth)
    return Rates(inflow={"remanufacturing": rates["remanufacturing"]})


def _taxed_tonnes(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    made = outputs_of(case, scenario, scrap)
    residue = _remanufacturing(case, scenario, lambda _, process: scenario.residue_landfilled * made[process].residue_t)
    return Rates(inflow={"disposal": 1.0, **residue}, uncollected=1 - scenario.sold_share)


def treatment_emissions(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    """With no materials table, neither these nor the avoided emissions are counted."""
    counted, own = bool(materials_of(case)) / KG_PER_T, process_emissions(case)
    rates = _remanufacturing(case, scenario, lambda site, _: counted * own.get(site, 0.0))
    return Rates(inflow=rates | {"dismantling": rates["dismantling"] + counted * scenario.treatment_emissions})


def _recycling_emissions(case: Case, scenario: Scenario, scrap: Scrap) -> Rates:
    """Treatment less avoided emissions."""
    made, emitted = outputs_of(case, scenario, scrap), treatment_emissions(case, scenario, scrap).inflow
    avoided = _remanufacturing(case, scenario, lambda _, process: made[process].avoided_t)
    return Rates(inflow={tier: emitted[tier] - avoided[tier] for tier in avoided})


_choice_term = partial(Term, is_billed=False, scope="choice")


TERMS = {
    "removal": Term(Text("Taking modules down"), "#b4bac2", _removal, is_billed=False),  # eq. 2 of the paper
    "processing": Term(Text("Processing"), "#8a929c", _processing),  # eq. 4
    "fixed": Term(Text("Fixed costs"), "#5f6fb0", _fixed),  # eq. 1
    "transport": Term(Text("Transport"), "#56b4e9", _transport),  # eq. 3
    "gate_fees": Term(Text("Recyclers' fees"), "#7b5ea7", _gate_fees, scope="recyclers"),
    "carbon": Term(
        Text("Carbon charge"), "#d55e00", _haulage_emissions, attrgetter("carbon_price"), is_billed=False
    ),  # eq. 6
    "landfill": _choice_term(Text("Scrap left uncollected"), "#cc79a7", _landfill),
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


def billed_terms(costs: Iterable[str]) -> list[str]:
    """Those of one year's network, among a plan's costs."""
    return [name for name in costs if TERMS[name].is_billed and TERMS[name].scope != "years"]


def counts_sales(case: Case, scenario: Scenario) -> bool:
    """Whether the total has every term, because they can steer the plan."""
    return scenario.is_chosen or case.has_alternatives


def is_steered_by_balance(case: Case, scenario: Scenario) -> bool:
    """Whether the levers of the balance can change the plan. A standard depends on what the modules are made of."""
    return counts_sales(case, scenario) or scenario.recovery_standard > 0


def terms_of(case: Case, scenario: Scenario, scrap: Scrap) -> dict[str, tuple[float, Rates]]:
    """The weight and the rates of each term in one year's total."""
    is_counted = {"paper": True, "choice": counts_sales(case, scenario), "recyclers": case.has_alternatives}
    return {
        name: (term.weight(scenario), term.rates(case, scenario, scrap))
        for name, term in TERMS.items()
        if is_counted.get(term.scope)
    }
