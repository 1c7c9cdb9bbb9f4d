"""Where each row is: by its coordinates, by its names, or else in the country that the user gives."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import nan
from pathlib import PurePath

import numpy as np
import pandas as pd

from ...case.schema import Kind
from ...language.i18n import Text
from ...places.geography import from_british_grid
from ..cells.numbers import BadNumberError, read_number
from ..cells.published import point_in
from . import vocabulary as says
from .columns import holds_names
from .naming import Level, place_levels, which_place
from .options import ImportOptions
from .rows import Rows
from .selection import keep_country
from .table import PublishedTable

_BRITISH_GRID_M = (700_000, 1_300_000)


@dataclass(frozen=True)
class Placing:
    country: str | None
    has_coordinates: bool
    levels: list[Level]  # the columns of known places, the finest first
    heading: str | None  # of the column that labels the rows


def read_places(rows: Rows, options: ImportOptions) -> Placing:
    """Gives the rows their coordinates, label, finer and area. Names are looked up later."""
    given, country = options.columns.get("place"), keep_country(rows, options.country)
    has_coordinates = _read_coordinates(rows, country)
    names, frame = [] if given == "" else list(rows.columns.names), rows.frame
    levels = place_levels(rows, names, options, country) if (frame["lat"].isna() & ~frame["is_total"]).any() else []
    if not (has_coordinates or levels or given == ""):  # perhaps under a heading that is not known
        names = [heading for heading in rows.columns.free if holds_names(rows.table, heading)]
        names.sort(key=lambda heading: -rows.texts(heading).nunique())
        levels = [level for level in place_levels(rows, names, options, country) if level.found > 0.6]
    if not (has_coordinates or levels):
        if not country:
            raise which_place(rows)
        cells = [(number, [country, *own]) for number, own in rows.table.rows]
        rows.table = replace(rows.table, headings=("Country", *rows.table.headings), rows=list(cells))
        names, levels = [*names, "Country"], [Level("Country", is_of_countries=True)]
    finer = pd.Series("", frame.index, object)
    if has_coordinates:
        levels = [level for level in levels if not level.is_of_countries]
        heading, beside = rows.table.heading(given) if given else next(iter(names), None), [frame["lat"], frame["lon"]]
    else:
        heading, beside = levels[0].heading, [rows.texts(level.heading) for level in levels]
        for other in names[: names.index(heading)] if not given else ():
            if says.place_score(other) > 1 and rows.texts(other).nunique() > beside[0].nunique():
                finer += rows.texts(other)
                named = {"heading": other, "other": heading}
                rows.warn(
                    Text("The places under “{heading}” are not known, so rows stand at their “{other}”.", **named)
                )
    label = rows.texts(heading) if heading else pd.Series("", frame.index, object)
    beside = [label, finer, *beside]
    keys = [k.map(lambda t: " ".join(t.casefold().split())) if k.dtype == object else k for k in beside]
    area = frame.groupby(keys, dropna=False, sort=False).ngroup()
    is_total = frame["is_total"] & (frame["lat"].isna() | (frame["amount"] >= rows.every_amount * 0.998))
    rows.frame = frame.assign(label=label, finer=finer, area=area, is_total=is_total)
    rows.check_any_left()
    return Placing(country, has_coordinates, levels, heading)


def _read_coordinates(rows: Rows, country: str | None) -> bool:
    """Fills in lat and lon. False if the table has none that can be used."""
    columns, rows.frame = rows.columns, rows.frame.assign(lat=nan, lon=nan)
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
        if country != "GB" and not says.is_british(f"{PurePath(table.file).stem} {columns.lat}"):
            message = Text(
                "“{lat}” and “{lon}” are not in degrees, and were not used. Of grids, only Britain's can be read, "
                "with the country GB.",
                **names,
            )
            rows.warn(message)
            return False
        north, east = _numbers(table, columns.lat, "number").loc[at], _numbers(table, columns.lon, "number").loc[at]
        is_on_grid = east.between(1, _BRITISH_GRID_M[0]) & north.between(1, _BRITISH_GRID_M[1])
        degrees = from_british_grid(*(np.asarray(metres.where(is_on_grid), float) for metres in (east, north)))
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

    cells = table.cells(heading)
    if table.source.dot_is_decimal:
        with suppress(ValueError, TypeError):  # plain numbers, as a register has, are quick to read together
            return pd.Series(list(map(float, cells)), dtype=float)
    return pd.Series(list(map(number, cells)), dtype=float)
