"""What an import gives: the case, and an account of how the table was read."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import pandas as pd

from ...case import Case
from ...language.errors import Problem
from ...language.i18n import Text

Shape = Literal["plants", "yearbook", "scrap"]
SHAPES = {"plants": Text("a plant list"), "yearbook": Text("a yearbook"), "scrap": Text("a scrap list")}


@dataclass(frozen=True)
class LeftOut:
    reason: Text
    rows: int
    mw: float

    def to_dict(self) -> dict[str, Any]:
        return {"reason": str(self.reason), "rows": self.rows, "mw": self.mw}


@dataclass(frozen=True)
class SplitValue:
    value: str
    mw: float
    counted: bool


@dataclass(frozen=True)
class Split:
    column: str
    values: tuple[SplitValue, ...]
    is_doubtful: bool  # it was not understood, and splits off a good part of the capacity

    def to_dict(self) -> dict[str, Any]:
        return {"column": self.column, "values": list(map(asdict, self.values))}


@dataclass(frozen=True)
class CountryShare:
    countries: list[str]
    year: int  # the nearest to the table's last that has published figures
    mw: float  # the countries' own
    table_year: int  # the same year, unless the table does not reach it
    share: float  # the table's MW in its year, over theirs


@dataclass(frozen=True)
class ImportResult:
    """Attributes are named as in the command's JSON, which `to_dict` gives."""

    case: Case
    shape: Shape
    rows_used: int
    capacity_mw: float  # in the last year, of the rows used; 0 for a scrap list
    last_year: int | None
    columns: dict[str, str]  # the heading taken for each role
    unit: str
    figures: str
    left_out: tuple[LeftOut, ...]
    warnings: tuple[Problem, ...]
    places: pd.DataFrame = field(repr=False, compare=False)  # a row a zone: id, name, name_zh, lat, lon, mw
    capacity_by_year: dict[int, float] = field(default_factory=dict, repr=False)  # cumulative MW
    fitting_book: str | None = None  # the cost book of its country
    splits: tuple[Split, ...] = field(default=(), repr=False)
    country_share: CountryShare | None = None

    @property
    def zones(self) -> int:
        return len(self.case.zones)

    def to_dict(self) -> dict[str, Any]:
        totals = ("shape", "rows_used", "capacity_mw", "last_year", "zones")
        return {name: getattr(self, name) for name in (*totals, "columns", "unit", "figures", "fitting_book")} | {
            "capacity_by_year": {str(year): mw for year, mw in self.capacity_by_year.items()},
            "left_out": [rows.to_dict() for rows in self.left_out],
            "splits": [split.to_dict() for split in self.splits],
            "country_share": self.country_share and asdict(self.country_share),
            "warnings": [str(warning) for warning in self.warnings],
        }
