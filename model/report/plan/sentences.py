"""What a result says, in plain words."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ...case import Case
from ...case.presets import has_forced_sites
from ...formulation.plan import Plan, Result
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, emissions, figure, percent, titled, tonnes, with_unit
from ...scenario import LEVERS, Scenario
from ...tiers import TIER_LABELS, TIERS

COST_LABELS = {
    "removal": Text("Removal"),
    "processing": Text("Processing"),
    "fixed": Text("Fixed costs"),
    "transport": Text("Transport"),
    "carbon": Text("Carbon charge"),
}
STATUS_LABELS = {
    "optimal": Text("Proven best"),
    "feasible": Text("Not proven"),
    "infeasible": Text("No plan"),
    "unknown": Text("Undecided"),
    "failed": Text("Solver failed"),
}


@dataclass(frozen=True)
class Headline:
    label: Text
    amount: Amount
    change: Amount | None  # None where there is nothing to compare with
    better: int  # the sign of a change for the better, or 0


def headlines(case: Case, plan: Plan, base: Plan | None = None) -> list[Headline]:
    def figures(of: Plan) -> list[float]:
        return [
            of.total,
            of.emissions_t,
            of.tonnes["remanufactured"],
            of.tonnes["disposed"],
            of.tonnes["uncollected"],
            len(of.sites),
        ]

    kinds = (
        (Text("Total cost"), case.currency, -1),
        (Text("Haulage emissions"), "t CO₂e", -1),
        (Text("Remanufactured"), "t", 1),
        (Text("Disposed of"), "t", -1),
        (Text("Uncollected"), "t", -1),
        (Text("Sites open"), "", 0),
    )
    return [
        Headline(label, Amount(after, unit), Amount(difference(after, before), unit, True) if base else None, better)
        for (label, unit, better), after, before in zip(kinds, figures(plan), figures(base or plan), strict=True)
    ]


def difference(after: float, before: float) -> float:
    """Zero where the two differ only by rounding."""
    return after - before if abs(after - before) > 1e-9 * max(abs(after), abs(before)) else 0.0


def site_label(case: Case, site: str) -> str:
    return _("{name} ({tier}, {id})", name=case.names[site], tier=TIER_LABELS[case.tier_of[site]], id=site)


def sites_by_place(case: Case, sites: Collection[str], most: int = 6) -> str:
    """Such as "Jinan (collection, dismantling), Heze (all four tiers)"."""
    tiers: dict[str, dict[str, None]] = {}
    for site, tier in case.tier_of.items():
        if site in sites:
            tiers.setdefault(str(case.names[site]), {})[str(TIER_LABELS[tier]).lower()] = None
    every = _("all four tiers")
    return str(
        Listed((titled(n, every if len(its) == len(TIERS) else str(Listed(its))) for n, its in tiers.items()), most)
    )


def site_counts(plan: Plan) -> str:
    counts = {tier: len(plan.open[tier]) for tier in TIERS}
    return _(
        "{collection} collection, {dismantling} dismantling, {remanufacturing} remanufacturing, {disposal} disposal",
        **counts,
    )


def finding(case: Case, plan: Plan) -> str:
    scrap, money = plan.tonnes["scrap"], Amount(plan.total, case.currency)
    if scrap == 0 and not plan.sites:
        if plan.scenario.scrap_model == "table":
            return _("No zone has any scrap, so no site is needed.")
        return _("No modules retire in {year} under this forecast, so no site is needed.", year=plan.scenario.year)
    if not plan.sites:
        return _(
            "Nothing is collected, so no site opens and {scrap} of scrap is left where it is.", scrap=tonnes(scrap)
        )
    collected = tonnes(scrap - plan.tonnes["uncollected"])
    when = _("a year") if plan.scenario.scrap_model == "table" else _("in {year}", year=plan.scenario.year)
    return _(
        "{count} sites handle {collected} of scrap for {money} {when}: {counts}.",
        count=len(plan.sites),
        collected=collected,
        money=money,
        when=when,
        counts=site_counts(plan),
    )


def status_label(result: Result) -> str:
    is_forced = result.status == "optimal" and has_forced_sites(result.scenario)
    return _("Best with the forced sites") if is_forced else str(STATUS_LABELS[result.status])


def lever_value(case: Case, key: str, value: Any) -> str:
    """Sites by their names."""
    return sites_by_place(case, value, 3) if LEVERS[key].kind == "sites" and value else LEVERS[key].show(value)


def proof_note(case: Case, plan: Plan) -> str:
    if plan.status == "optimal":
        if plan.scenario.objective == "emissions":
            return _("No plan emits less, and none as clean costs less.")
        return _("No plan with these settings costs less.")
    if plan.failure:
        return _("This plan is valid, but not proven the best. {failure}", failure=plan.failure)
    if plan.scenario.objective == "emissions":
        return _("Time ran out before the proof. A cleaner or cheaper plan may exist.")
    return _(
        "Time ran out before the proof. The best plan is at most {money} cheaper, {gap} of what siting can change.",
        money=Amount(plan.total - plan.bound, case.currency),
        gap=percent(plan.gap, 2),
    )


def compared(case: Case, plan: Plan, base: Plan) -> str:
    """Such as "costs 3 m CNY more and emits 120 t CO₂e less"."""
    money, carbon = difference(plan.total, base.total), difference(plan.emissions_t, base.emissions_t)
    cost = Amount(abs(money), case.currency)
    costs = (
        _("costs {money} more", money=cost)
        if money > 0
        else _("costs {money} less", money=cost)
        if money
        else _("costs the same")
    )
    mass = emissions(abs(carbon))
    emits = (
        _("emits {mass} more", mass=mass)
        if carbon > 0
        else _("emits {mass} less", mass=mass)
        if carbon
        else _("emits the same")
    )
    return _("{costs} and {emits}", costs=costs, emits=emits)


def site_changes(case: Case, plan: Plan, base: Plan) -> str:
    opened, closed = set(plan.sites) - set(base.sites), set(base.sites) - set(plan.sites)
    if not opened and not closed:
        return _("The same sites are open.")
    return sentences(
        opened and _("Opens: {sites}.", sites=sites_by_place(case, opened)),
        closed and _("Closes: {sites}.", sites=sites_by_place(case, closed)),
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
    if key.startswith("max_"):
        tier = TIER_LABELS[key.removeprefix("max_")]
        return (
            _("{tier}: no limit on sites", tier=tier)
            if value is None
            else _("{tier}: raise the limit to {count}", tier=tier, count=value)
        )
    if key == "collection_rate":
        return _("Collect {share}", share=lever.show(value))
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
