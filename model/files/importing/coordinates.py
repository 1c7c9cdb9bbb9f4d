"""A table's coordinates as degrees."""

from math import nan
from pathlib import PurePath

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...case.schema import Kind
from ...language.i18n import Text
from ..cells.numbers import BadNumberError, read_number
from .columns import Columns, point_in
from .rows import Rows
from .table import PublishedTable
from .vocabulary import is_british

_BRITISH_GRID_M = (700_000, 1_300_000)


def read_coordinates(rows: Rows, columns: Columns, country: str | None) -> bool:
    """Fills in lat and lon. False if the table has none that can be used."""
    rows.frame = rows.frame.assign(lat=nan, lon=nan)
    if not columns.lat or not columns.lon:
        return False
    table, at = rows.table, rows.frame.index
    if columns.lat == columns.lon:
        points = pd.DataFrame([point_in(cell) or (nan, nan) for cell in table.cells(columns.lat)]).loc[at]
        lat, lon = points[0], points[1]
    else:
        lat, lon = _numbers(table, columns.lat, "latitude").loc[at], _numbers(table, columns.lon, "longitude").loc[at]
    names = {"lat": columns.lat, "lon": columns.lon}
    if max(lat.abs().median(), lon.abs().median()) > 360:
        if country != "GB" and not is_british(f"{PurePath(table.file).stem} {columns.lat}"):
            message = Text(
                "“{lat}” and “{lon}” are not in degrees, and were not used. Of grids, only Britain's can be read, "
                "with the country GB.",
                lat=columns.lat,
                lon=columns.lon,
            )
            rows.warn(message)
            return False
        north, east = _numbers(table, columns.lat, "number").loc[at], _numbers(table, columns.lon, "number").loc[at]
        is_on_grid = east.between(1, _BRITISH_GRID_M[0]) & north.between(1, _BRITISH_GRID_M[1])
        degrees = _from_british_grid(*(np.asarray(metres.where(is_on_grid), float) for metres in (east, north)))
        lat, lon = (pd.Series(values, at) for values in degrees)
        rows.warn(Text("“{lat}” and “{lon}” were read as metres on the British National Grid.", **names))
    elif lat.abs().median() > 90 >= lon.abs().median():
        lat, lon = lon, lat
        rows.warn(Text("“{lat}” and “{lon}” hold each other's values, and were exchanged.", **names))
    is_on_earth = (lat.abs() <= 90) & (lon.abs() <= 180) & ((lat != 0) | (lon != 0))
    rows.frame = rows.frame.assign(lat=lat.where(is_on_earth), lon=lon.where(is_on_earth))
    return bool(is_on_earth.any())


def _numbers(table: PublishedTable, heading: str, kind: Kind) -> "pd.Series[float]":
    marks = {"." if table.source.dot_is_decimal else ","}

    def number(cell: object) -> float:
        try:
            return read_number(cell, kind, marks, True)
        except BadNumberError:
            return nan

    return pd.Series([number(cell) for cell in table.cells(heading)], dtype=float)


def _from_british_grid(east: Floats, north: Floats) -> tuple[Floats, Floats]:
    """The inverse transverse Mercator on the Airy ellipsoid. With no change of datum, it is good to some 150 m."""
    axis, squared_eccentricity = 6_377_563.396 * 0.9996012717, 0.00667054

    def meridian_radius(lat: Floats) -> Floats:
        return np.asarray(axis * (1 - squared_eccentricity) / (1 - squared_eccentricity * np.sin(lat) ** 2) ** 1.5)

    origin = np.radians(49.0)
    foot = np.full_like(north, origin)
    for _ in range(3):
        foot = origin + (north + 100_000) / meridian_radius((origin + foot) / 2)
    normal = axis / np.sqrt(1 - squared_eccentricity * np.sin(foot) ** 2)
    across = (east - 400_000) / normal
    bend = np.arcsin(np.sin(foot) / np.cosh(across)) - foot
    lat = foot + bend * normal / meridian_radius(foot)
    return np.degrees(lat), np.degrees(np.arctan(np.sinh(across) / np.cos(foot))) - 2
