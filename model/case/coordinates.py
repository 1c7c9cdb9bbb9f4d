"""Coordinates that are off the Earth, or too far from the others to be believed."""

from math import inf
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..language.i18n import Listed, Text
from ..language.units import exact, figure
from ..places.geography import great_circle_km
from ..places.outliers import NEAR_KM, SWAPPED, UNKNOWN, Split, distant_groups, nearest_km
from ..places.outline import Outline, study_area_points
from .findings import Findings, rows_of

_NEVER_FAR_KM = 200
_MOST_NAMED = 20


class _Place(NamedTuple):
    table: str
    row: int
    id: str


def check_coordinates(tables: dict[str, pd.DataFrame], outline: Outline | None, findings: Findings) -> None:
    places, points = [], []
    for name, table in tables.items():
        for row, place, lat, lon in rows_of(table, "id", "lat", "lon"):
            if abs(lat) <= 90 and abs(lon) <= 180:
                places.append(_Place(name, row, place))
                points.append((lat, lon))
            elif abs(lat) <= 180 and abs(lon) <= 90:
                findings.refuse(_swapped(lat, lon), name, row, place)
            elif abs(lat) < inf and abs(lon) < inf:
                message = Text(
                    "lat {lat}, lon {lon} is not on Earth. Use degrees: lat -90 to 90, lon -180 to 180.",
                    lat=exact(lat),
                    lon=exact(lon),
                )
                findings.refuse(message, name, row, place)
    if len(set(points)) > 1:
        survey = _Survey(places, np.array(points), findings)
        area = study_area_points(outline)[:, ::-1] if outline else np.empty((0, 2))
        survey.check_zeros()
        survey.check_against(area)
        survey.check_groups()
        survey.check_lone_places(area)


def _swapped(lat: float, lon: float) -> Text:
    return Text("lat {lat} and lon {lon} look swapped. Exchange them.", lat=exact(lat), lon=exact(lon))


def _centre_and_reach(points: Floats) -> tuple[Floats, float]:
    """The middle of a region, and the km beyond which a place is far from it."""
    distinct = np.unique(points, axis=0)
    centre = np.sort(distinct, axis=0)[[len(distinct) // 2]]
    return centre, max(_NEVER_FAR_KM, 3 * float(np.median(great_circle_km(centre, distinct))))


class _Survey:
    """Each check passes over the places that an earlier one has named."""

    def __init__(self, places: list[_Place], points: Floats, findings: Findings) -> None:
        self.places, self.points, self.findings = places, points, findings
        self.is_zone = np.array([place.table == "zones" for place in places])
        self.unnamed = np.ones(len(places), dtype=bool)

    def check_zeros(self) -> None:
        zeros = (self.points[:, 0] == 0) & (self.points[:, 1] == 0)
        if zeros.any() and nearest_km(np.zeros((1, 2)), self.points[~zeros])[0] > NEAR_KM:
            message = Text(
                "These places are at lat 0, lon 0, in the sea off Africa: {places}. "
                "That often stands for a place that was not found. Fill in their coordinates.",
                places=self._ids(zeros, _MOST_NAMED),
            )
            self._warn(message, zeros)

    def check_against(self, area: Floats) -> None:
        """An outline shows which way round is right."""
        if len(area):
            centre, far_km = _centre_and_reach(area)
            km, swapped_km = (great_circle_km(centre, points)[0] for points in (self.points, self.points[:, ::-1]))
            can_swap = np.abs(self.points[:, 1]) <= 90
            self._refuse_swapped(self.unnamed & can_swap & (km > far_km) & (swapped_km < np.minimum(far_km, km / 3)))

    def check_groups(self) -> None:
        for split in distant_groups(self.points, self.unnamed):
            if self._is_mistyped_twin(split):
                self._refuse_swapped(split.strays)
            elif split.cause is not UNKNOWN or not self._parts_zones_from_sites(split):
                message = Text(
                    "The places fall into two groups, {km} km apart: {strays}; and {others}. {cause}",
                    km=figure(round(split.km)),
                    strays=self._group(split.strays, _MOST_NAMED),
                    others=self._group(split.others, 5),
                    cause=split.cause,
                )
                self._warn(message, split.strays)

    def check_lone_places(self, area: Floats) -> None:
        zones = self.points[self.is_zone & self.unnamed]
        centre, far_km = _centre_and_reach(area if len(area) else zones if len(zones) else self.points)
        for at in np.flatnonzero(self.unnamed & (great_circle_km(centre, self.points)[0] > far_km)):
            to_others = great_circle_km(self.points[[at]], self.points)[0]
            if far_km < (km := to_others[to_others > 1].min(initial=inf)) < inf:
                message = Text("It lies {km} km from the nearest other place. Check its lat and lon.", km=figure(km))
                self.findings.warn(message, *self.places[at])

    def _is_mistyped_twin(self, split: Split) -> bool:
        """One row alone has another place's very coordinates the other way round."""
        strays = self.points[split.strays]
        is_one_swap = split.cause is SWAPPED and len(strays) == 1
        return is_one_swap and bool((self.points == strays[0, ::-1]).all(axis=1).any())

    def _parts_zones_from_sites(self, split: Split) -> bool:
        """`check_same_region` has the better remedy for that."""
        return not set(self.is_zone[split.strays]) & set(self.is_zone[split.others])

    def _ids(self, chosen: Mask, most: int) -> Listed:
        return Listed((self.places[at].id for at in np.flatnonzero(chosen)), most)

    def _group(self, chosen: Mask, most: int) -> Text:
        lat, lon = self.points[chosen][0]
        return Text(
            "{places} (near lat {lat}, lon {lon})", places=self._ids(chosen, most), lat=exact(lat), lon=exact(lon)
        )

    def _warn(self, message: Text, chosen: Mask) -> None:
        first, *more = (self.places[at] for at in np.flatnonzero(chosen))
        if more:
            self.findings.warn(message, first.table if first.table == more[-1].table else "")
        else:
            self.findings.warn(message, *first)
        self.unnamed &= ~chosen

    def _refuse_swapped(self, chosen: Mask) -> None:
        for at in np.flatnonzero(chosen):
            self.findings.refuse(_swapped(*self.points[at]), *self.places[at])
        self.unnamed &= ~chosen
