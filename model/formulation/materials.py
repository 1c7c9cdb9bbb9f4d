"""What remanufacturing recovers."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import isnan

from ..case import Case
from ..language.i18n import Name
from ..scenario import Scenario


@dataclass(frozen=True)
class Material:
    """A row of the materials table. A blank figure is None."""

    name: Name
    crystalline_share: float
    thin_film_share: float
    recovery_yield: float
    avoided_kg_per_kg: float | None
    price_per_t: float | None


@dataclass(frozen=True)
class Recovered:
    """What one material yields. A figure is None where the materials table leaves it blank. It counts as zero."""

    material: Name
    tonnes: float
    avoided_t: float | None
    worth: float | None  # at the table's own price


@lru_cache(maxsize=8)
def materials_of(case: Case) -> tuple[Material, ...]:
    def given(figure: float) -> float | None:
        return None if isnan(figure) else figure

    return tuple(
        Material(
            Name(row["material"], row["name_zh"]),
            row["crystalline_share"],
            row["thin_film_share"],
            row["recovery_yield"],
            given(row["avoided_kg_per_kg"]),
            given(row["price_per_t"]),
        )
        for row in case.tables["materials"].to_dict("records")
    )


def recovered_from(tonnes: float, materials: Iterable[Material], scenario: Scenario) -> list[Recovered]:
    """What these remanufactured tonnes yield of each material."""

    def recovered(material: Material) -> Recovered:
        thin_film = scenario.thin_film_share
        share = material.crystalline_share * (1 - thin_film) + material.thin_film_share * thin_film
        mass = tonnes * share * material.recovery_yield
        rates = (material.avoided_kg_per_kg, material.price_per_t)
        return Recovered(material.name, mass, *(None if rate is None else mass * rate for rate in rates))

    return list(map(recovered, materials))
