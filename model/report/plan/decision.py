"""What a plan decides: whether a plant is needed, of which process and size, and what it recovers."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import pandas as pd

from ...case import Case
from ...case.presets import NONE_FORCED
from ...files.editing.additions import ASSUMED_CAPACITY_T, assumed_figures
from ...files.editing.cost_books import book_in_force
from ...files.editing.ownership import books_cells
from ...files.editing.processes import BULK, HIGH_VALUE
from ...formulation.materials import below_standard, outputs_of, recovery_rates
from ...formulation.network import build_network, recycler_capacities
from ...formulation.plan import Plan
from ...formulation.plants import Plant
from ...formulation.scrap import scrap_of
from ...language.i18n import Listed, _, sentences
from ...language.units import Amount, figure, percent, rounded, titled, tonnes
from ...scenario import Scenario
from .balance import verdict
from .sentences import planned_year, process_name

EU_STANDARD = 0.8  # of the mass collected: WEEE Directive 2012/19/EU, annex V
FIRM_GAP = 0.03  # further from the bound, a better plan may build in other places
_CONTRACTING_SECONDS = 3.0


def new_plants(plants: Sequence[Plant]) -> list[Plant]:
    return [plant for plant in plants if not plant.exists]


def contracting_scenario(case: Case, plan: Plan) -> Scenario | None:
    """The same question with no new plant, if the plan builds one and the recyclers have room for it all."""
    if not case.recycler_ids or not new_plants(plan.plants):
        return None
    if recycler_capacities(case, plan.scenario).sum() < plan.ledger.dismantled_t:
        return None
    closed = [site for site in plan.scenario.closed_sites if site in case.recycler_ids]
    as_much = {"collection_target": min(plan.balance.collected_share, plan.scenario.collection_rate)}
    changes = NONE_FORCED | {"closed_sites": closed, "max_dismantling": 0, "max_remanufacturing": 0}
    return plan.scenario.changed(changes | (as_much if plan.scenario.is_chosen else {}))


def contracting_alone(case: Case, plan: Plan) -> Plan | None:
    """By the search alone, which is all that a figure of two digits needs."""
    from ...solving.budget import Budget  # so that a command which only describes a case loads no solver
    from ...solving.solve import quick_plan

    scenario = contracting_scenario(case, plan)
    return quick_plan(build_network(case, scenario), [], Budget.of(_CONTRACTING_SECONDS)) if scenario else None


def finding(case: Case, plan: Plan, contracting: Plan | None = None) -> str:
    scrap = plan.tonnes["scrap"]
    if scrap == 0 and not plan.sites:
        if plan.scenario.scrap_model == "table":
            return _("No zone has any scrap, so no site is needed.")
        return _("No modules retire in {year} under this forecast, so no site is needed.", year=plan.scenario.year)
    if not plan.sites and plan.tonnes["sold"]:
        message = {"scrap": tonnes(scrap), "sold": percent(plan.scenario.sold_share)}
        return _("Nothing is collected. Of {scrap} of scrap, owners sell {sold} and landfill the rest.", **message)
    if not plan.sites:
        landfilled = {"scrap": tonnes(scrap), "money": Amount(plan.balance.no_recycling_cost, case.currency)}
        return _("Nothing is collected, so {scrap} of scrap solar modules go to landfill, for {money}.", **landfilled)
    return sentences(_decision(case, plan), verdict(case, plan.balance), _saving(case, plan, contracting))


def _decision(case: Case, plan: Plan) -> str:
    built, contracted = new_plants(plan.plants), plan.tonnes["to_recyclers"]
    facts = {
        "collected": tonnes(plan.ledger.collected_t),
        "when": _("in {year}", year=year) if (year := planned_year(case, plan.scenario)) else _("a year"),
        "plants": built and plants_in_words(case, built, plan.gap <= FIRM_GAP),
    }
    if not built and contracted:
        return _("No new plant is needed: the recyclers that exist can take the {collected} collected {when}.", **facts)
    if not built:
        return _("Nothing is recycled, so the {collected} collected {when} need no plant.", **facts)
    if not contracted:
        return _("The {collected} of scrap solar modules collected {when} need {plants}.", **facts)
    return _(
        "The recyclers that exist take {share} of the {collected} collected {when}. The rest needs {plants}.",
        share=percent(contracted / plan.ledger.dismantled_t, 2),
        **facts,
    )


def plants_in_words(case: Case, plants: Sequence[Plant], names_places: bool = True) -> str:
    """Such as “one new bulk plant of 14,000 t a year near Raleigh”."""
    processes = [process_name(process) for process in dict.fromkeys(plant.process for plant in plants) if process]
    facts = {"process": processes and processes[0], "count": len(plants), "size": tonnes(rounded(plants[0].size_t))}
    if len(plants) > 1:
        is_alike = len(processes) == 1
        what = _("{count} new {process} plants", **facts) if is_alike else _("{count} new plants", **facts)
    elif processes:
        what = _("one new {process} plant of {size} a year", **facts)
    else:
        what = _("one new plant of {size} a year", **facts)
    places = list(dict.fromkeys(case.names[plant.id] for plant in plants))
    if not names_places:
        return what
    if len(places) > 2:
        return _("{plants}, the largest near {place}", plants=what, place=places[0])
    where = places[0] if len(places) == 1 else _("{one} and {other}", one=places[0], other=places[1])
    return _("{plants} near {place}", plants=what, place=where)


def _saving(case: Case, plan: Plan, contracting: Plan | None) -> str:
    if contracting is None or (saving := rounded(contracting.balance.net_cost - plan.balance.net_cost, 2)) <= 0:
        return ""
    return _(
        "Building is about {money} a year cheaper than using only the recyclers that exist.",
        money=Amount(saving, case.currency),
    )


def break_even(case: Case, scenario: Scenario) -> float | None:
    """What high value sells more than bulk, from a tonne dismantled. It pays if it costs less than that more."""
    if not {BULK, HIGH_VALUE} <= set(case.processes):
        return None
    made = outputs_of(case, scenario, scrap_of(case, scenario))
    return scenario.remanufacturing_rate * scenario.material_price_scale * (made[HIGH_VALUE].worth - made[BULK].worth)


def process_finding(case: Case, plan: Plan) -> str:
    if (extra_sales := break_even(case, plan.scenario)) is None:
        return ""
    book, following = book_in_force(case), case.sites["id"][books_cells(case).query("table == 'sites'")["row"]]
    extra = book.figures["high_value_cost"]
    low, central, high = (
        Amount(book.money_for(case, cost), case.currency) for cost in (extra.low, extra.central, extra.high)
    )
    return sentences(
        _(
            "A high-value plant also recovers silicon and silver, which sell for {money} more for each tonne. It pays "
            "if its extra cost is below that.",
            money=Amount(rounded(extra_sales), case.currency),
        ),
        HIGH_VALUE in set(following.map(case.process_of))
        and _(
            "We assume that it costs {central} more for each tonne in a plant of 10,000 t a year, and that "
            "could be {low} to {high}.",
            central=central,
            low=low,
            high=high,
        ),
    )


def recovery_finding(case: Case, plan: Plan) -> str:
    """Against the scenario's standard, or else the EU's."""
    scenario, collected = plan.scenario, plan.ledger.collected_t
    if not (plan.ledger.recovered and collected):
        return ""
    rate, standard = plan.tonnes["recovered"] / collected, scenario.recovery_standard or EU_STANDARD
    name = _("your standard of {share}", share=percent(standard)) if scenario.recovery_standard else _("the EU's 80%")
    facts = {"rate": percent(rate), "standard": name}
    if rate >= standard - 1e-9:
        return _("The plan recovers {rate} of the mass collected, which meets {standard}.", **facts)
    rates = recovery_rates(case, scenario, scrap_of(case, scenario))
    best = max(case.process_of.values(), key=rates.__getitem__)
    passing = scenario.dismantling_rate * scenario.remanufacturing_rate
    needed = ceil(100 * passing * standard / rates[best]) / 100 if rates[best] else 2
    return sentences(
        _("The plan recovers {rate} of the mass collected, which falls short of {standard}.", **facts),
        best
        and rates[best] > rate + 1e-6
        and _("The {process} process recovers {rate}.", process=process_name(best), rate=percent(rates[best])),
        rates[best] < standard
        and (
            _(
                "Even with the best process, {needed} of what is collected would have to get past sorting and "
                "dismantling. In this plan {now} does.",
                needed=percent(needed),
                now=percent(passing),
            )
            if needed <= 1
            else _("No process of this case can reach it, even if nothing is rejected.")
        ),
    )


def recyclers_note(case: Case) -> str:
    if not case.recycler_ids:
        return ""
    fees, capacities = (Listed((case.names[one] for one in ids), 3) for ids in assumed_figures(case))
    return sentences(
        fees.items
        and _(
            "The fees of {names} are our assumptions and not the firms' own: the cost book's cost of recycling, less "
            "its sales.",
            names=fees,
        ),
        capacities.items
        and _(
            "We found no published capacity for {names}, and assume {tonnes} a year.",
            names=capacities,
            tonnes=tonnes(ASSUMED_CAPACITY_T),
        ),
        _("A recycler's capacity is shared with other regions, so less of it may be free than the plan counts on."),
    )


def unused_recycler_finding(case: Case, plan: Plan, recycler: str) -> str:
    scenario, name = plan.scenario, case.names[recycler]
    row = case.recyclers.iloc[case.recycler_ids.index(recycler)]
    if row["first_year"] > scenario.year:
        return _("{name} takes modules only from {year}.", name=name, year=int(row["first_year"]))
    if recycler in below_standard(case, scenario, scrap_of(case, scenario)):
        return _("{name} recovers too little to meet the recovery standard.", name=name)
    fee = Amount(row["gate_fee"], case.currency)
    return _(
        "The best plan sends nothing to {name}. Its fee of {fee} a tonne, with the trucking to get there, is too high.",
        name=name,
        fee=fee,
    )


def size_note(plan: Plan) -> str:
    """A reader who adds up the plants would otherwise miss some tonnes."""
    if not new_plants(plan.plants) or not plan.tonnes["disposed"]:
        return ""
    return _("The plants take fewer tonnes than are collected, because some of the scrap is rejected on the way.")


def investment_note(plants: Sequence[Plant]) -> str:
    if not any(plant.capital_per_t for plant in plants):
        return ""
    return _(
        "Where the case gives no cost of building a site, the investment is a rough estimate from the "
        "plant's size and from plants announced elsewhere. It is not added to the yearly costs, which are "
        "meant to repay it and may be too low for that."
    )


def plant_kind(case: Case, plant: Plant) -> str:
    if plant.exists:
        return _("Recycler that exists")
    return _("New plant") if plant.id in case.process_of else _("New plant, dismantling only")


def plants_table(case: Case, plan: Plan) -> pd.DataFrame:
    rows = [
        (
            str(case.names[one.id]),
            plant_kind(case, one),
            process_name(one.process) or None,
            round(one.tonnes),
            rounded(one.investment) or None,
        )
        for one in plan.plants
    ]
    headings = [_("Place"), _("Kind"), _("Process"), _("Tonnes a year"), titled(_("Investment"), case.currency)]
    return (
        pd.DataFrame(rows, columns=headings)
        .dropna(axis="columns", how="all" if rows else "any")
        .fillna({_("Process"): "–"})
    )


def mass_table(plan: Plan) -> pd.DataFrame:
    """Every tonne of the scrap, once."""
    mass = plan.tonnes
    parts = {
        _("Recovered as materials"): mass["recovered"],
        _("Residue: plastics, and what the process loses"): mass["residue"],
        _("Remanufactured"): 0.0 if plan.ledger.recovered else mass["remanufactured"],
        _("Collected, then rejected and disposed of"): mass["disposed"],
        _("Not collected, and sold by its owners"): mass["sold"],
        _("Not collected, and landfilled"): mass["uncollected"] - mass["sold"],
        _("All scrap"): mass["scrap"],
    }
    rows = [
        (name, part, figure(100 * part / mass["scrap"])) for name, part in parts.items() if part > 1e-9 * mass["scrap"]
    ]
    return pd.DataFrame(rows, columns=[" ", _("Weight (t)"), "%"])


def decision_json(case: Case, plan: Plan) -> dict[str, Any]:
    collected = plan.ledger.collected_t
    return {
        "recovery_rate": plan.tonnes["recovered"] / collected if collected and plan.ledger.recovered else None,
        "high_value_break_even_per_t": break_even(case, plan.scenario),
    }
