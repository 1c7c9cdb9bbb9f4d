"""What remanufacturing recovers, by each process."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import isnan

from ..case import Case
from ..case.schema import PROCESS_EMISSIONS, YIELD_PREFIX
from ..language.i18n import Name
from ..scenario import Scenario
from .scrap import Scrap


@dataclass(frozen=True)
class Material:
    """A row of the materials table. A blank figure is None."""

    name: Name
    crystalline_share: float
    thin_film_share: float
    yields: Mapping[str, float]  # by process. That of "" is for a site that names none, and for a blank
    avoided_kg_per_kg: float | None
    price_per_t: float | None


@dataclass(frozen=True)
class Recovered:
    """What one material yields. A figure is None where the materials table leaves it blank. It counts as zero."""

    material: Name
    tonnes: float
    avoided_t: float | None
    worth: float | None  # at the table's own price


@dataclass(frozen=True)
class Outputs:
    """What a process makes of one tonne."""

    recovered_t: float
    residue_t: float
    avoided_t: float
    worth: float


@lru_cache(maxsize=8)
def materials_of(case: Case) -> tuple[Material, ...]:
    def given(figure: float) -> float | None:
        return None if isnan(figure) else figure

    def yields(row: Mapping[object, float]) -> dict[str, float]:
        usual, own = row["recovery_yield"], {process: row[YIELD_PREFIX + process] for process in case.processes}
        return {"": usual} | {process: usual if isnan(share) else share for process, share in own.items()}

    return tuple(
        Material(
            Name(row["material"], row["name_zh"]),
            row["crystalline_share"],
            row["thin_film_share"],
            yields(row),
            given(row["avoided_kg_per_kg"]),
            given(row["price_per_t"]),
        )
        for row in case.tables["materials"].to_dict("records")
    )


def recovered_from(tonnes: Mapping[str, float], case: Case, scenario: Scenario, scrap: Scrap) -> list[Recovered]:
    """What these tonnes, remanufactured by each process, yield of each material."""

    def recovered(material: Material) -> Recovered:
        thin_film, crystalline = (
            scenario.thin_film_share,
            scrap.shares.get(material.name.plain, material.crystalline_share),
        )
        share = crystalline * (1 - thin_film) + material.thin_film_share * thin_film
        mass = sum((amount * share * material.yields[process] for process, amount in tonnes.items()), 0.0)
        rates = (material.avoided_kg_per_kg, material.price_per_t)
        return Recovered(material.name, mass, *(None if rate is None else mass * rate for rate in rates))

    return list(map(recovered, materials_of(case)))


def outputs_of(case: Case, scenario: Scenario, scrap: Scrap) -> dict[str, Outputs]:
    """For each process. A case with no materials has no residue either."""

    def outputs(items: list[Recovered]) -> Outputs:
        mass = sum((item.tonnes for item in items), 0.0)
        avoided, worth = sum(item.avoided_t or 0.0 for item in items), sum(item.worth or 0.0 for item in items)
        return Outputs(mass, 1 - mass if items else 0.0, avoided, worth)

    return {
        process: outputs(recovered_from({process: 1.0}, case, scenario, scrap)) for process in ("", *case.processes)
    }


def recovery_rates(case: Case, scenario: Scenario, scrap: Scrap) -> dict[str, float]:
    """The share of a tonne collected that each process recovers."""
    remanufactured = scenario.dismantling_rate * scenario.remanufacturing_rate
    return {process: remanufactured * made.recovered_t for process, made in outputs_of(case, scenario, scrap).items()}


def below_standard(case: Case, scenario: Scenario, scrap: Scrap) -> set[str]:
    """The remanufacturing sites and recyclers that the recovery standard closes."""
    if not scenario.recovery_standard or not materials_of(case):
        return set()
    rates, least = recovery_rates(case, scenario, scrap), scenario.recovery_standard - 1e-12
    return {site for site, process in case.process_of.items() if rates[process] < least}


@lru_cache(maxsize=8)
def process_emissions(case: Case) -> dict[str, float]:
    """The kg that remanufacturing a tonne emits at each site and recycler that gives its own."""
    name = PROCESS_EMISSIONS.name
    tables = [table for table in (case.sites, case.recyclers) if name in table.select_dtypes(float)]
    return {site: kg for table in tables for site, kg in zip(table["id"], table[name], strict=True) if kg > 0}
