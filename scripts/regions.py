"""The steps that the scripts of the bundled regions share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from model import Case
from model.arrays import Floats
from model.case.schema import SCHEME_KEY
from model.files.assembly import assemble
from model.files.bundle import contents_of
from model.files.case_reader.closures import CLOSED
from model.files.editing.additions import AUTO, with_additions
from model.files.editing.ownership import with_rows
from model.files.importing import ImportOptions, import_table, read_published
from model.places.geography import great_circle_km
from model.places.roads import road_km
from model.places.towns import town_table
from model.tiers import LEGS, PICKUP

FIRST_SCHEME = "2028=30%,2035=85%"  # an example to start from, and no region's law
_SAME_PLACE_KM = 1

Spot = tuple[float, float]  # latitude and longitude


def imported(table: pd.DataFrame, **options: Any) -> Case:
    """From a table of name, lat, lon, and the cumulative MW under each year."""
    published = read_published("capacity.csv", table.to_csv(index=False).encode())
    return import_table(published, ImportOptions(unit="MW", figures="cumulative", **options)).case


def towns_of(country: str) -> pd.DataFrame:
    """The largest first."""
    return town_table().query("country == @country and kind == 'town'")


def nearest(places: pd.DataFrame, others: pd.DataFrame) -> Any:
    """For each of the places, the position of the nearest of the others."""
    return great_circle_km(places[["lat", "lon"]], others[["lat", "lon"]]).argmin(axis=1)


def with_tables(case: Case, **tables: pd.DataFrame) -> Case:
    return assemble(contents_of({}), case.with_figures(tables))


def ready_to_use(case: Case, year: int, settings: Mapping[str, tuple[object, str]] | None = None) -> Case:
    """With the recyclers within reach, modules by year of make, a year to plan for and a scheme to start from."""
    rows = {"year": (year, "assumption"), SCHEME_KEY: (FIRST_SCHEME, "assumption"), **(settings or {})}
    return with_additions(with_tables(with_rows(case, rows)), AUTO, vintages=True)


@dataclass(frozen=True)
class Island:
    port: Spot
    zones: tuple[str, ...]
    has_ferry: bool = False  # which takes a pickup's truck to the mainland


def with_sea_freight(
    case: Case, mainland_port: Spot, islands: list[Island], to_mainland: float, between_islands: float = 0
) -> Case:
    """Each lane over the sea costs that freight a tonne, and the trucks to the one port and from the other.

    With no ferry, pickups to or from the mainland are closed, as scrap is gathered on the island before it is shipped.
    """
    ids, scenario = list(case.points), case.default_scenario
    spots = np.array([case.points[place][::-1] for place in ids])
    ports, land = np.array([mainland_port, *(island.port for island in islands)]), np.zeros(len(ids), int)
    for number, island in enumerate(islands, 1):
        km = great_circle_km(spots, [case.points[zone][::-1] for zone in island.zones])
        land[km.min(axis=1) < _SAME_PLACE_KM] = number
    to_port, sea_km = (
        _by_truck(ports, spots, scenario.detour_factor)[land, np.arange(len(ids))],
        great_circle_km(ports, ports),
    )
    at, rows = {place: row for row, place in enumerate(ids)}, []
    for leg in LEGS:
        rate = scenario.freight_rate * (scenario.pickup_scale if leg == PICKUP else 1)
        senders, receivers = case.ends(leg)
        for start, end in ((at[a], at[b]) for a in senders for b in receivers if land[at[a]] != land[at[b]]):
            trucked, freight = (
                to_port[start] + to_port[end],
                between_islands if land[start] and land[end] else to_mainland,
            )
            km = trucked + sea_km[land[start], land[end]]
            is_closed = (
                leg == PICKUP and 0 in (land[start], land[end]) and not islands[land[start] + land[end] - 1].has_ferry
            )
            figures = (CLOSED, None) if is_closed else (round(km), round(freight + rate * trucked))
            rows.append((ids[start], ids[end], *figures, "assumption"))
    lanes = pd.DataFrame(rows, columns=["from", "to", "km", "cost_per_t", "source"])
    return assemble(contents_of({"lanes": lanes}), case)


def _by_truck(ports: Floats, spots: Floats, detour_factor: float) -> Floats:
    by_road = road_km(ports, spots)
    return np.where(np.isfinite(by_road), by_road, detour_factor * great_circle_km(ports, spots))
