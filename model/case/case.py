"""A checked case: the tables of one region."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..language.errors import InputError, Problem, suggestion
from ..language.i18n import Listed, Name, Text, speaking
from ..money import PRICES_CURRENCY, converted, is_yuan
from ..places.geography import Point, great_circle_km
from ..places.roads import road_km
from ..scenario import Scenario, default_settings
from ..tiers import TIERS, TO_DISMANTLING, ZONE, Leg
from .fingerprint import fingerprint_of
from .installs import is_by_zone
from .schema import CASE_KEYS, PROCESS, RATE_KEY, YIELD_PREFIX


def processes_in(materials: pd.DataFrame) -> list[str]:
    """A column of yields has been read as numbers. Any other of such a name is the user's own text."""
    numeric = materials.select_dtypes(float).columns
    return [name.removeprefix(YIELD_PREFIX) for name in numeric if name.startswith(YIELD_PREFIX)]


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Get one from `load_case`. Every table and column of the format is present, if empty."""

    tables: Mapping[str, pd.DataFrame]
    outline: dict[str, Any] | None = None
    warnings: tuple[Problem, ...] = ()

    def __repr__(self) -> str:
        return f"<Case {self.name}: {len(self.zones)} zones, {len(self.sites)} sites>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __getstate__(self) -> dict[str, Any]:
        """For workers. Not `vars(self)`, to which another thread may be adding a cached property."""
        return {
            "tables": dict(self.tables),
            "outline": self.outline,
            "warnings": self.warnings,
            "fingerprint": self.fingerprint,
        } | ({"road_km": self.road_km} if "road_km" in vars(self) else {})  # so that no worker loads the graph

    @property
    def zones(self) -> pd.DataFrame:
        return self.tables["zones"]

    @property
    def sites(self) -> pd.DataFrame:
        return self.tables["sites"]

    @property
    def recyclers(self) -> pd.DataFrame:
        return self.tables["recyclers"]

    @cached_property
    def recycler_ids(self) -> list[str]:
        return list(self.recyclers["id"])

    @cached_property
    def processes(self) -> list[str]:
        """Those whose yields the materials table gives."""
        return processes_in(self.tables["materials"])

    @cached_property
    def process_of(self) -> dict[str, str]:
        """The process of each remanufacturing site and each recycler, or "" where it names none."""
        plants = self.sites[self.sites["tier"] == "remanufacturing"]
        named = plants[PROCESS.name] if self.processes and PROCESS.name in plants else [""] * len(plants)
        return dict(zip([*plants["id"], *self.recycler_ids], [*named, *self.recyclers[PROCESS.name]], strict=True))

    @cached_property
    def has_alternatives(self) -> bool:
        """Whether it has recyclers or processes. What a tonne sells for then depends on where it goes."""
        return bool(self.recycler_ids) or any(self.process_of.values())

    @cached_property
    def settings(self) -> dict[str, str]:
        table = self.tables["settings"]
        return {key: value for key, value in zip(table["key"], table["value"], strict=True) if value}

    @property
    def name(self) -> Name:
        chinese = self.settings.get("name_zh", "")
        if name := self.settings.get("name") or chinese:
            return Name(name, chinese)
        unnamed = Text("Unnamed case")
        with speaking("zh"):
            return Name(unnamed.template, str(unnamed))

    @property
    def currency(self) -> str:
        return self.settings.get("currency", PRICES_CURRENCY)

    @property
    def exchange_rate(self) -> float | None:
        """The CNY that one unit of the case's currency is worth, if that is known."""
        if is_yuan(self.currency):
            return 1.0
        return float(self.settings[RATE_KEY]) if RATE_KEY in self.settings else None

    def from_yuan(self, amount: float) -> float:
        """In the case's currency. With no rate it stays as it is."""
        return converted(amount, self.exchange_rate or 1.0)

    @cached_property
    def has_installs_by_zone(self) -> bool:
        return is_by_zone(self.tables["installs"])

    @cached_property
    def lists_scrap(self) -> bool:
        """Whether every zone gives its scrap. With installs by zone, they need not."""
        return bool((self.zones["scrap_mw"].notna() | self.zones["scrap_t"].notna()).all())

    @cached_property
    def plans(self) -> dict[str, tuple[str, ...]]:
        return {str(name): tuple(rows["site"]) for name, rows in self.tables["plans"].groupby("plan", sort=False)}

    @cached_property
    def names(self) -> dict[str, Name]:
        """The name of every zone, site and recycler, by id."""
        recyclers = self.recyclers.assign(name=lambda table: table["name"].mask(table["name"] == "", table["place"]))
        return {
            place: Name(name or chinese or place, chinese)
            for table in (self.zones, self.sites, recyclers)
            for place, name, chinese in zip(table["id"], table["name"], table["name_zh"], strict=True)
        }

    @cached_property
    def tier_of(self) -> dict[str, str]:
        return dict(zip(self.sites["id"], self.sites["tier"], strict=True))

    @cached_property
    def ids(self) -> dict[str, list[str]]:
        """Those of the zones, and of each tier's sites."""
        sites = {tier: [site for site, own in self.tier_of.items() if own == tier] for tier in TIERS}
        return {ZONE: list(self.zones["id"])} | sites

    @cached_property
    def points(self) -> dict[str, Point]:
        """The longitude and latitude of every zone, site and recycler, by id."""
        return {
            place: (lon, lat)
            for table in (self.zones, self.sites, self.recyclers)
            for place, lon, lat in zip(table["id"], table["lon"], table["lat"], strict=True)
        }

    def ends(self, leg: Leg) -> tuple[list[str], list[str]]:
        """A leg's senders and receivers. A recycler receives in place of a dismantling site."""
        return self.ids[leg[0]], self.ids[leg[1]] + (self.recycler_ids if leg == TO_DISMANTLING else [])

    def straight_km(self, leg: Leg) -> Floats:
        """Senders × receivers."""
        return great_circle_km(*([self.points[place][::-1] for place in end] for end in self.ends(leg)))

    @cached_property
    def road_km(self) -> pd.DataFrame:
        """The km by road from each zone and site to each site and recycler, or infinity."""
        receivers = [*self.tier_of, *self.recycler_ids]
        (places, rows), (sites, columns) = (
            np.unique([self.points[place][::-1] for place in ids], axis=0, return_inverse=True)
            for ids in (self.points, receivers)
        )
        km = road_km(sites, places).T[np.ix_(rows.ravel(), columns.ravel())]
        return pd.DataFrame(km, list(self.points), receivers)

    def with_figures(self, tables: Mapping[str, pd.DataFrame]) -> "Case":
        """The same places with other figures in these tables, unchecked. Roads once measured stay so."""
        case = replace(self, tables={**self.tables, **tables})
        vars(case).update({"road_km": self.road_km} if "road_km" in vars(self) else {})
        return case

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the content: equal for equal cases, however they were stored."""
        return fingerprint_of(self.tables, self.outline)

    @cached_property
    def default_scenario(self) -> Scenario:
        own = {key: value for key, value in self.settings.items() if key not in CASE_KEYS and key}
        implied = {} if self.lists_scrap else {"scrap_model": "regular_loss"}
        return default_settings(self.exchange_rate or 1.0).changed(implied | own)

    def scenario(self, changes: Mapping[str, Any] | None = None, base: Scenario | None = None) -> Scenario:
        """The case's own settings (or `base`) with these changes, checked against the case."""
        scenario = (base or self.default_scenario).changed(changes or {})
        if problems := self._misfits(scenario):
            raise InputError(*problems)
        return scenario

    def measured_for(self, scenario: Scenario) -> Scenario:
        """The scenario, once any roads that it needs are measured here, so that workers get them with the case."""
        if scenario.distances == "roads":
            _ = self.road_km
        return scenario

    def _misfits(self, scenario: Scenario) -> list[Text]:
        known = {*self.tier_of, *self.recycler_ids}
        problems = [
            Text(
                "{key} names {site}, which is not a site of this case. {remedy}",
                key=key,
                site=site,
                remedy=suggestion(site, sorted(known), Text("Use an id from the sites table.")),
            )
            for key in ("open_sites", "closed_sites")
            for site in [site for site in getattr(scenario, key) if site not in known][:20]
        ]
        if scenario.plan is not None and scenario.plan not in self.plans:
            remedy = (
                Text("Use one of {choices}.", choices=Listed(self.plans))
                if self.plans
                else Text("Add it to the plans table.")
            )
            problems.append(Text("This case has no plan called {plan}. {remedy}", plan=scenario.plan, remedy=remedy))
        if scenario.scrap_model != "table" and (obstacle := self.forecast_obstacle):
            problems.append(Text("scrap_model cannot be {model}. {why}", model=scenario.scrap_model, why=obstacle))
        if scenario.scrap_model == "table" and not self.lists_scrap:
            why = Text("Not every zone gives its scrap. Fill it in, or choose a forecast such as regular_loss.")
            problems.append(Text("scrap_model cannot be {model}. {why}", model="table", why=why))
        return problems

    @cached_property
    def forecast_obstacle(self) -> Text | None:
        """Why this case's scrap cannot be forecast, if it cannot."""
        if self.tables["installs"].empty:
            return Text(
                "A forecast needs the capacity installed by year, and this case has none. Add an installs table with "
                "the columns year and cumulative_mw."
            )
        if not self.has_installs_by_zone and not (self.zones[["scrap_mw", "scrap_t"]] > 0).any(axis=None):
            return Text("A forecast is spread in proportion to the zones' scrap, and all of it is 0. Enter some.")
        return None
