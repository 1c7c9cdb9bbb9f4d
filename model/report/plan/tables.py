"""A plan's tables, with headings in the reader's language."""

from collections import Counter

import pandas as pd

from ...case import Case
from ...case.schema import TABLES
from ...files.editing.cost_books import TYPED
from ...files.editing.ownership import USERS_OWN
from ...formulation.network import forced_sites, recycler_capacities, site_capacities
from ...formulation.plan import Plan, settings_used
from ...formulation.scrap import scrap_of
from ...language.i18n import Text, _
from ...language.units import figure, titled
from ...scenario import LEVERS, Scenario, as_text
from ...tiers import TIERS, leg_label
from .balance import balance_rows
from .counts import free_landfills
from .distances import KM_SOURCES
from .sentences import kind_of

SOURCE_LABELS = {
    "paper": Text("paper"),
    "open data": Text("open data"),
    "estimate": Text("estimate"),
    "assumption": Text("assumption"),
    "placeholder": Text("placeholder"),
    "cost book": Text("cost book"),
    "user": Text("yours"),
    "": Text("not stated"),
}


def source_label(source: str) -> str:
    return str(SOURCE_LABELS.get(USERS_OWN if source == TYPED else source, source))


def as_words(table: pd.DataFrame) -> pd.DataFrame:
    """Every number rounded and written out."""
    return table.map(lambda cell: cell if isinstance(cell, str) else "–" if pd.isna(cell) else figure(round(cell, 4)))


def table_text(table: pd.DataFrame) -> str:
    with pd.option_context("display.unicode.east_asian_width", True, "display.max_colwidth", None):
        return "\n" + as_words(table).to_string(index=False) if len(table) else ""


def inflows(plan: Plan) -> dict[str, float]:
    received = dict.fromkeys(plan.sites, 0.0)
    for flow in plan.flows:
        received[flow.receiver] = received.get(flow.receiver, 0.0) + flow.tonnes
    return received


def capacities(case: Case, scenario: Scenario) -> dict[str, float]:
    """The capacity of each site and recycler that has one."""
    sites = [site for tier in TIERS for site in case.ids[tier]]
    most = [*(t for tier in TIERS for t in site_capacities(case, scenario, tier)), *recycler_capacities(case, scenario)]
    return {site: float(t) for site, t in zip([*sites, *case.recycler_ids], most, strict=True) if t < float("inf")}


def site_state(case: Case, site: str, plan: Plan, forced: tuple[set[str], set[str]]) -> str:
    if site in forced[0]:
        return _("forced open")
    if site in forced[1]:
        return _("forced closed")
    if site in plan.recyclers or (site in free_landfills(case) and site in plan.sites):
        return _("in use")
    return _("open") if site in plan.sites else _("unused")


def sites_table(case: Case, plan: Plan, only_open: bool = False) -> pd.DataFrame:
    received, capacity, forced = inflows(plan), capacities(case, plan.scenario), forced_sites(case, plan.scenario)
    source = {site: own for table in (case.sites, case.recyclers) for site, own in table[["id", "source"]].to_numpy()}
    sites = [*received, *(site for site in source if site not in received and not only_open)]
    return pd.DataFrame(
        {
            _("Id"): sites,
            _("Site"): [str(case.names[site]) for site in sites],
            _("Tier"): [kind_of(case, site) for site in sites],
            _("State"): [site_state(case, site, plan, forced) for site in sites],
            _("Handles (t)"): [received.get(site, 0.0) for site in sites],
            _("Capacity (t)"): pd.Series([capacity.get(site) for site in sites], dtype=float),
            _("Utilisation (%)"): pd.Series(
                [100 * received.get(s, 0) / capacity[s] if capacity.get(s) else None for s in sites], dtype=float
            ),
            _("Source"): [source_label(source[site]) for site in sites],
        }
    )


def open_sites_table(case: Case, plan: Plan) -> pd.DataFrame:
    table = sites_table(case, plan, only_open=True).iloc[:, [2, 1, 0, 4]]
    return table[~table[_("Id")].isin(free_landfills(case))]


def flows_table(case: Case, plan: Plan) -> pd.DataFrame:
    headings = [_("Leg"), _("From"), _("From id"), _("To"), _("To id"), _("Tonnes"), _("km")]
    headings += [_("Transport ({currency})", currency=case.currency), _("Emissions (t CO₂e)"), _("Distance from")]
    rows = [
        (
            leg_label(f.leg),
            str(case.names[f.sender]),
            f.sender,
            str(case.names[f.receiver]),
            f.receiver,
            f.tonnes,
            f.km,
            f.transport_cost,
            f.emissions_t,
            str(KM_SOURCES[f.km_source]),
        )
        for f in plan.flows
    ]
    return pd.DataFrame(rows, columns=headings)


def zone_scrap(case: Case, scenario: Scenario) -> dict[str, float]:
    return dict(zip(case.zones["id"], scrap_of(case, scenario).tonnes.tolist(), strict=True))


def scrap_table(case: Case, scenario: Scenario) -> pd.DataFrame:
    scrap, names = scrap_of(case, scenario), [str(case.names[zone]) for zone in case.zones["id"]]
    return pd.DataFrame({_("Zone"): names, _("Scrap (MW)"): scrap.mw, _("Scrap (t)"): scrap.tonnes})


def zones_table(case: Case, plan: Plan) -> pd.DataFrame:
    return scrap_table(case, plan.scenario).assign(**{_("Collected (t)"): [zone.tonnes for zone in plan.ledger.zones]})


def costs_table(case: Case, plan: Plan) -> pd.DataFrame:
    return pd.DataFrame([(str(row.label), row.money) for row in balance_rows(plan)], columns=[_("Cost"), case.currency])


def materials_table(case: Case, plan: Plan) -> pd.DataFrame:
    items, scale = accounts.recovered if (accounts := plan.accounts) else [], plan.scenario.material_price_scale
    revenues = [None if item.worth is None else item.worth * scale for item in items]
    return pd.DataFrame(
        {
            _("Material"): [str(item.material) for item in items],
            _("Recovered (t)"): [item.tonnes for item in items],
            _("Avoided (t CO₂e)"): pd.Series([item.avoided_t for item in items], dtype=float),
            titled(_("Revenue"), case.currency): pd.Series(revenues, dtype=float),
        }
    )


def setting_source(case: Case, scenario: Scenario, key: str) -> str:
    if scenario.value(key) != case.default_scenario.value(key):
        return _("changed in this scenario")
    stated = dict(zip(case.tables["settings"]["key"], case.tables["settings"]["source"], strict=True))
    return source_label(stated[key]) if key in case.settings else _("default")


def settings_table(case: Case, scenario: Scenario) -> pd.DataFrame:
    """Every lever as used, and where its value comes from."""
    rows = [
        (
            LEVERS[key].title(case.currency),
            LEVERS[key].show(value or scenario.value(key)),
            setting_source(case, scenario, key),
            f"{key}={as_text(value)}",
        )
        for key, value in settings_used(scenario).items()
    ]
    return pd.DataFrame(rows, columns=[_("Setting"), _("Value"), _("Source"), _("As typed")])


def settings_in_use(case: Case, scenario: Scenario) -> pd.DataFrame:
    """For a brief: without what is unset, zero or a multiple of one, unless the scenario made it so."""

    def is_listed(key: str) -> bool:
        value = scenario.value(key)
        is_neutral = not value or (value == 1 and "×" in LEVERS[key].label.template)
        return not is_neutral or value != case.default_scenario.value(key)

    return settings_table(case, scenario).iloc[list(map(is_listed, settings_used(scenario))), :3]


def sources_table(case: Case) -> pd.DataFrame:
    """How many rows of each table come from each kind of source."""
    rows = [
        (str(TABLES[name].label), source_label(source), count)
        for name, table in case.tables.items()
        for source, count in Counter(table["source"]).items()
        if source or name in ("zones", "sites")
    ]
    return pd.DataFrame(rows, columns=[_("Table"), _("Source"), _("Rows")])
