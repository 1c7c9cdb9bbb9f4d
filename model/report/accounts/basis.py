"""What the accounts rest on, and which of it matters most."""

from dataclasses import dataclass
from functools import lru_cache

from ...case import Case
from ...formulation.accounts import Accounts
from ...formulation.fitting import yearly_tonnes
from ...formulation.forecast import lifetime
from ...formulation.plan import Plan
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import figure, tonnes
from ...scenario import LEVERS, Scenario
from ...studies.sweeps import SWING, swung
from ..plan.tables import setting_source, source_label

_UNSURE = ("estimate", "assumption", "placeholder")
SITES_HELD = Text(
    "One input is changed at a time, while the plan's sites and flows stay as they are. Here the cost of a retired "
    "module includes removing it."
)


@lru_cache(maxsize=8)
def _unsure_tables(case: Case) -> set[str]:
    return {name for name in ("sites", "materials") if case.tables[name]["source"].isin(_UNSURE).any()}


def _is_treatment_assumed(case: Case, scenario: Scenario) -> bool:
    settings = case.tables["settings"]
    sources = settings.loc[(settings["key"] == "treatment_emissions") & (settings["value"] != ""), "source"]
    is_unmoved = scenario.treatment_emissions == case.default_scenario.treatment_emissions
    return is_unmoved and bool(sources.isin(_UNSURE).all())


def money_basis(case: Case, accounts: Accounts) -> str:
    unsure = _unsure_tables(case)
    return sentences(
        _("Material prices are estimates.") if "materials" in unsure else _("Material prices are the case's own."),
        _("Site costs are assumed.") if "sites" in unsure else _("Site costs are the case's own."),
        accounts.shortfall < 0
        and _("The surplus is not guaranteed, because prices change and buyers may not be found."),
    )


def carbon_basis(case: Case, accounts: Accounts) -> str:
    rate = LEVERS["treatment_emissions"].show(accounts.scenario.treatment_emissions)
    return sentences(
        _("Treatment is assumed to emit {rate} kg CO₂e a tonne.", rate=rate)
        if _is_treatment_assumed(case, accounts.scenario)
        else _("Treatment is set to emit {rate} kg CO₂e a tonne.", rate=rate),
        _("Avoided emissions are estimates, and suppose that recovered material replaces new."),
        _("No further emissions are counted for remanufacturing or disposal."),
    )


def blanks_note(accounts: Accounts) -> str:
    items = [item for item in accounts.recovered if item.tonnes]
    unpriced = [item.material for item in items if item.worth is None]
    uncounted = [item.material for item in items if item.avoided_t is None]
    return sentences(
        unpriced
        and _("These materials have no price, so they earn nothing here: {materials}.", materials=Listed(unpriced)),
        uncounted
        and _(
            "These materials have no figure for the emissions that they avoid, so none is counted: {materials}.",
            materials=Listed(uncounted),
        ),
    )


def double_count_warning(case: Case, plan: Plan) -> str:
    earning = set(case.sites.loc[case.sites["unit_cost"] < 0, "id"])
    sites = [site for site in plan.sites if site in earning]
    if not (sites and (accounts := plan.accounts) and accounts.revenue):
        return ""
    return _(
        "Revenue may be counted twice: materials have prices, and these sites have a negative unit_cost: {sites}. If "
        "that stands for selling the materials, enter the cost of processing alone.",
        sites=Listed(f"{case.names[site]} [{site}]" for site in sites),
    )


@dataclass(frozen=True)
class Sensitivity:
    """How far a figure moves when one input is a fifth off, with the plan's sites and flows held."""

    label: Text
    value: str
    source: str
    effect: float


def life_rows(case: Case, scenario: Scenario) -> list[tuple[str, str, str, str]]:
    """The module life, its value, its source, and the scrap if it is a fifth off. None unless it sets the tonnes."""
    life, lever = lifetime(scenario), LEVERS["lifetime"]
    if life is None or scenario.scrap_model == "table" or scenario.in_year().total_scrap_t is not None:
        return []
    shorter, longer = (
        tonnes(yearly_tonnes(case, scenario.changed({"lifetime": end}), [scenario.year])[0])
        for end in swung("lifetime", life)
    )
    effect = _("{shorter} of scrap if it is shorter, and {longer} if longer", shorter=shorter, longer=longer)
    value = f"{figure(life)} {lever.unit_in(case.currency)}"
    return [(str(lever.label), value, setting_source(case, scenario, "lifetime"), effect)]


def fee_sensitivities(case: Case, plan: Plan, accounts: Accounts) -> list[Sensitivity]:
    """On the fee a module with removal, the largest first."""
    scenario = plan.scenario
    prices, sites = _table_source(case, "materials", "estimate"), _table_source(case, "sites", "assumption")
    parts = [
        (*_setting(case, scenario, "removal_cost"), plan.costs["removal"]),
        (Text("Material prices"), _("materials table"), prices, accounts.revenue),
        (Text("Processing costs"), _("sites table"), sites, plan.costs["processing"]),
        (Text("Fixed costs"), _("sites table"), sites, plan.costs["fixed"]),
        (*_setting(case, scenario, "freight_rate"), plan.costs["transport"]),
    ]
    return _ranked([(label, value, source, accounts.per_module(cost) or 0.0) for label, value, source, cost in parts])


def carbon_sensitivities(case: Case, accounts: Accounts) -> list[Sensitivity]:
    """On net carbon, the largest first."""
    scenario, factors = accounts.scenario, _table_source(case, "materials", "estimate")
    return _ranked(
        [
            (Text("Avoided emissions"), _("materials table"), factors, accounts.avoided_emissions_t),
            (*_setting(case, scenario, "treatment_emissions"), accounts.treatment_emissions_t),
            (*_setting(case, scenario, "emission_factor"), accounts.haulage_emissions_t),
        ]
    )


def _ranked(parts: list[tuple[Text, str, str, float]]) -> list[Sensitivity]:
    found = [Sensitivity(label, value, source, SWING * abs(part)) for label, value, source, part in parts if part]
    return sorted(found, key=lambda one: -one.effect)


def _setting(case: Case, scenario: Scenario, key: str) -> tuple[Text, str, str]:
    lever = LEVERS[key]
    value = f"{lever.show(getattr(scenario, key))} {lever.unit_in(case.currency)}"
    return lever.label, value, setting_source(case, scenario, key)


def _table_source(case: Case, table: str, unsure: str) -> str:
    return source_label(unsure) if table in _unsure_tables(case) else _("the case's own")
