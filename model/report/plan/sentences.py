"""What a result says, in plain words."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ...case import Case
from ...case.presets import has_forced_sites
from ...files.case_notes import notes_of
from ...files.editing.processes import PROCESS_NAMES
from ...formulation.plan import Plan, Result
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, emissions, figure, percent, titled, with_unit
from ...money import MARKET_CARBON_PRICE, is_yuan
from ...paths import undated
from ...scenario import LEVERS, Scenario, as_text
from ...tiers import TIER_LABELS, TIERS
from ..sides import EMITTED, EXTRA, PUBLIC, Sides
from .counts import CENTRES, NEW_PLANTS, RECYCLERS, Counts, free_landfills, in_use

STATUS_LABELS = {
    "optimal": Text("Proven best"),
    "feasible": Text("Not proven"),
    "infeasible": Text("No plan"),
    "unknown": Text("Undecided"),
    "failed": Text("Solver failed"),
}


@dataclass(frozen=True)
class Headline:
    key: str
    label: Text
    amount: Amount
    change: Amount | None = None  # None where there is nothing to compare with
    better: int = 0  # the sign of a change for the better, or 0


def headlines(case: Case, plan: Plan, base: Plan | None = None) -> list[Headline]:
    """The figures that the plan has, the cost first. None is below zero: its label says which way it goes."""

    def figures(of: Plan) -> dict[str, tuple[Text | Sides, float | None, str, int]]:
        balance, counts = of.balance, Counts.of(case, of)
        return {
            "extra": (EXTRA, balance.extra_cost, case.currency, -1),
            "net": (EMITTED, balance.net_emissions_t, "t CO₂e", -1),
            "collected": (Text("Collected"), 100 * balance.collected_share, "%", 1),
            "public": (PUBLIC, balance.public_cost or None, case.currency, 0),
            "haulage": (Text("Haulage emissions"), of.emissions_t, "t CO₂e", -1),
            "remanufactured": (Text("Remanufactured"), of.tonnes["remanufactured"], "t", 1),
            "disposed": (Text("Disposed of"), of.tonnes["disposed"], "t", -1),
            "uncollected": (Text("Uncollected"), of.tonnes["uncollected"], "t", -1),
            "plants": (NEW_PLANTS, counts.new_plants, "", 0),
            "recyclers": (RECYCLERS, counts.recyclers if case.recycler_ids else None, "", 0),
            "centres": (CENTRES, counts.centres, "", 0),
        }

    before = {key: value for key, (_label, value, *_rest) in figures(base).items() if value is not None} if base else {}
    found = []
    for key, (name, value, unit, better) in figures(plan).items():
        if value is not None:
            label, sign = (name.label(value), -1 if value < 0 else 1) if isinstance(name, Sides) else (name, 1)
            change = Amount(sign * difference(value, before[key]), unit, True) if key in before else None
            found.append(Headline(key, label, Amount(sign * value, unit), change, sign * better))
    return found


def outcome_line(case: Case, result: Result | None) -> str:
    if result is None:
        return _("Looking for a plan with these settings…")
    if not isinstance(result, Plan):
        return _("No plan fits these settings.") if result.status == "infeasible" else _("No plan was found.")
    shown = ("extra", "net" if result.accounts else "haulage", "collected")
    return " · ".join(f"{one.label} {one.amount}" for one in headlines(case, result) if one.key in shown)


def provisional(finding: str, is_provisional: bool) -> str:
    return _("Provisional: {finding}", finding=finding) if is_provisional else finding


def difference(after: float, before: float) -> float:
    """Zero where the two differ only by rounding."""
    return after - before if abs(after - before) > 1e-9 * max(abs(after), abs(before)) else 0.0


def process_name(process: str) -> str:
    return str(PROCESS_NAMES.get(process, process))


def kind_of(case: Case, site: str) -> str:
    """A site's tier, or that it is a recycler, with its process if it names one."""
    kind = str(TIER_LABELS[case.tier_of[site]]) if site in case.tier_of else _("Recycler that exists")
    process = case.process_of.get(site)
    return str(Listed([kind, process_name(process)])) if process else kind


def site_label(case: Case, site: str) -> str:
    return _("{name} ({tier}, {id})", name=case.names[site], tier=kind_of(case, site), id=site)


def sites_by_place(case: Case, sites: Collection[str], most: int = 6) -> str:
    """Such as "Jinan (collection, dismantling), Heze (all four tiers)"."""
    tiers: dict[str, dict[str, None]] = {}
    for site in [*case.tier_of, *case.recycler_ids]:
        if site in sites:
            tiers.setdefault(str(case.names[site]), {})[kind_of(case, site).lower()] = None
    every = _("all four tiers")
    return str(
        Listed(
            (
                titled(n, every if len(its) == len(TIERS) and not case.processes else str(Listed(its)))
                for n, its in tiers.items()
            ),
            most,
        )
    )


def planned_year(case: Case, scenario: Scenario) -> int | None:
    """A table of scrap is for the year that its case names, if any, wherever the forecast's year stands."""
    if scenario.scrap_model != "table":
        return scenario.year
    return case.default_scenario.year if "year" in case.settings else None


def year_note(case: Case, scenario: Scenario) -> str:
    if (year := planned_year(case, scenario)) is None:
        return _("The figures are for one year of the case's scrap. The case does not say which year.")
    if scenario.scrap_model == "table":
        return _("The figures are for the year {year}.", year=year)
    return _("The figures are for the year {year}, with the scrap forecast from installed capacity.", year=year)


def carbon_price_note(case: Case, scenario: Scenario) -> str:
    """How the price compares with China's market. Nothing for a case in another currency."""
    if not is_yuan(case.currency):
        return ""
    price, market = scenario.carbon_price, case.from_yuan(MARKET_CARBON_PRICE)
    prices = {"price": Amount(price, case.currency), "market": Amount(market, case.currency)}
    if price == market:
        return _("Carbon is priced at {price} a tonne, as on China's market at the end of 2024.", **prices)
    if price < 2 * market:
        return _("Carbon is priced at {price} a tonne. China's market price is {market}.", **prices)
    return _(
        "Carbon is priced at {price} a tonne, {times} times China's market price of {market}.",
        times=figure(price / market, 2),
        **prices,
    )


def status_label(result: Result) -> str:
    is_forced = result.status == "optimal" and has_forced_sites(result.scenario)
    return _("Best with the forced sites") if is_forced else str(STATUS_LABELS[result.status])


def lever_value(case: Case, key: str, value: Any) -> str:
    """Sites by their names."""
    if key == "plan" and value in notes_of(case).published:
        return _("The paper's plan")
    return sites_by_place(case, value, 3) if LEVERS[key].kind == "sites" and value else LEVERS[key].show(value)


def settings_in_words(case: Case, settings: Mapping[str, Any]) -> list[str]:
    """Such as “Subsidy at 250 CNY/t”. A key that is no lever's is shown as in a link."""
    return [
        _setting_in_words(case, key, value) if undated(key) in LEVERS else f"{key} = {as_text(value)}"
        for key, value in settings.items()
    ]


def _setting_in_words(case: Case, key: str, value: Any) -> str:
    lever, shown = LEVERS[key], lever_value(case, key, value)
    if value is None or lever.kind not in ("number", "share", "whole"):
        return _("{name} set to “{value}”", name=lever.label, value=shown)
    if "×" in (name := str(lever.label)):
        return _("{name} multiplied by {value}", name=" ".join(name.replace("×", "").split()), value=shown)
    return _("{name} at {value}", name=name, value=f"{shown} {lever.unit_in(case.currency)}".strip())


def proof_note(case: Case, plan: Plan) -> str:
    if plan.status == "optimal":
        if plan.scenario.objective == "emissions":
            return _("No other plan emits less, and no plan that is as clean costs less.")
        return sentences(
            _("If the case's figures are right, no other plan costs owners and recyclers less.")
            if plan.scenario.is_chosen or case.has_alternatives
            else _("If the case's figures are right, no other plan collects as much for less."),
            plan.costs["carbon"] and _("That counts the carbon charge as a cost."),
        )
    if plan.failure:
        return _("This plan is valid, but not proven the best. {failure}", failure=plan.failure)
    if plan.scenario.objective == "emissions":
        return _("Time ran out before this plan could be proven the best. A cleaner or cheaper plan may exist.")
    return _(
        "Time ran out. A better plan could save at most {money}, which is {gap} of the costs that depend on where "
        "the sites are.",
        money=Amount(plan.total - plan.bound, case.currency),
        gap=percent(plan.gap, 2),
    )


def compared(case: Case, plan: Plan, base: Plan) -> str:
    """Such as "costs 3 million CNY more and emits 120 t CO₂e less", of the net cost and haulage."""
    carbon = difference(plan.emissions_t, base.emissions_t)
    mass = emissions(abs(carbon))
    emits = (
        _("emits {mass} more", mass=mass)
        if carbon > 0
        else _("emits {mass} less", mass=mass)
        if carbon
        else _("emits the same")
    )
    return _("{costs} and {emits}", costs=_costs_compared(case, plan, base), emits=emits)


def compared_in_full(case: Case, plan: Plan, base: Plan) -> str:
    """By net carbon, if the case has the materials for it."""
    if not ((ours := plan.accounts) and (theirs := base.accounts)):
        return compared(case, plan, base)
    carbon = difference(ours.net_emissions_t, theirs.net_emissions_t)
    facts = {"costs": _costs_compared(case, plan, base), "mass": emissions(abs(carbon))}
    if carbon > 0:
        return _("{costs}, and its net carbon is {mass} higher", **facts)
    if carbon < 0:
        return _("{costs}, and its net carbon is {mass} lower", **facts)
    return _("{costs}, and its net carbon is the same", **facts)


def _costs_compared(case: Case, plan: Plan, base: Plan) -> str:
    money = difference(plan.balance.extra_cost, base.balance.extra_cost)
    cost = Amount(abs(money), case.currency)
    if money > 0:
        return _("costs {money} more", money=cost)
    return _("costs {money} less", money=cost) if money else _("costs the same")


def site_changes(case: Case, plan: Plan, base: Plan) -> str:
    ours, theirs = (set(in_use(one)) - free_landfills(case) for one in (plan, base))
    opened, closed = ours - theirs, theirs - ours
    if not opened and not closed:
        return _("It uses the same plants and collection centres.")
    return sentences(
        opened and _("It also uses {sites}.", sites=sites_by_place(case, opened)),
        closed and _("It does not use {sites}.", sites=sites_by_place(case, closed)),
    )


def unproven_caveat(*plans: Plan) -> str:
    return (
        ""
        if all(plan.status == "optimal" for plan in plans)
        else _("Not every plan here is proven the best, so this may change.")
    )


def describe_fix(case: Case, scenario: Scenario, fix: Mapping[str, Any]) -> str:
    return _("; ").join(_describe_change(case, scenario, key, value) for key, value in fix.items())


def _describe_change(case: Case, scenario: Scenario, key: str, value: Any) -> str:
    lever = LEVERS[key]
    if key != undated(key):
        return _("Set “{lever}” to {value}", lever=lever.label, value=lever.show(value))
    if key.removeprefix("max_") in TIERS:
        tier = TIER_LABELS[key.removeprefix("max_")]
        return (
            _("{tier}: no limit on sites", tier=tier)
            if value is None
            else _("{tier}: raise the limit to {count}", tier=tier, count=value)
        )
    if key == "collection_rate":
        return _("Collect {share}", share=lever.show(value))
    if key == "collection_target":
        return _("Lower the target to {share}", share=lever.show(value))
    if key == "max_pickup_km":
        return (
            _("Allow any distance to a collection centre")
            if value is None
            else _("Allow {km} km to a collection centre", km=figure(value))
        )
    if key == "emission_cap":
        return _("Raise the emission cap to {cap}", cap=with_unit(figure(value, 4), "t CO₂e"))
    if key == "plan":
        return _("Drop the named plan")
    if lever.kind == "sites":
        freed = sites_by_place(case, set(getattr(scenario, key)) - set(value), 3)
        return (
            _("Stop forcing {sites} open", sites=freed) if key == "open_sites" else _("Let {sites} open", sites=freed)
        )
    return _("Set “{lever}” to {value}", lever=lever.label, value=lever.show(value))
