"""What pvloop can add to a case from its own data: the recyclers within reach, and the modules by year of make."""

import re
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pandas as pd

from ...case import Case
from ...case.limits import check_file_size
from ...language.errors import InputError, Problem
from ...language.i18n import Listed, Text
from ...places.geography import great_circle_km
from ..assembly import assemble
from ..bundle import contents_of, read_uploads
from ..formats.sheet import Sheet, table_named
from ..loading import DATA_FOLDER
from .cost_books import book_in_force, book_of
from .currency import rate_wanted
from .ownership import USERS_OWN, books_cells
from .processes import assumed_gate_fee

ASSUMED_CAPACITY_T = 5_000
REACH_KM = 800  # in a straight line from the nearest zone: about a day's drive
PLANNED_FROM = 2028  # assumed, as few firms give a date
AUTO = "auto"


@cache
def _known_recyclers() -> pd.DataFrame:
    return pd.read_csv(DATA_FOLDER / "recyclers.csv", encoding="utf-8").fillna({"firm_zh": ""})


def recyclers_within_reach(case: Case) -> pd.DataFrame:
    """The bundled ones that the case does not have yet, as rows of its table. No firm publishes its price."""
    known, book = _known_recyclers(), book_in_force(case)
    is_near = great_circle_km(known[["lat", "lon"]], case.zones[["lat", "lon"]]).min(axis=1) <= REACH_KM
    near = known[is_near & (known["country"].isin(book.countries) | (not book_of(case) or not book.countries))]
    rows = [
        {
            "id": re.sub(r"\W+", "-", f"{one['firm']} {one['town']}".casefold()).strip("-"),
            "name": f"{one['firm']} ({one['town']})",
            "name_zh": one["firm_zh"],
            "place": one["town"],
            "lat": one["lat"],
            "lon": one["lon"],
            "gate_fee": book.money_for(case, assumed_gate_fee(book, process)),
            "max_t": ASSUMED_CAPACITY_T if pd.isna(one["capacity_t"]) else one["capacity_t"],
            "process": process,
            "first_year": PLANNED_FROM if one["status"] == "planned" else None,
            "source": "assumption" if pd.isna(one["capacity_t"]) else "estimate",
        }
        for one in near.to_dict("records")
        for process in [one["process"] if one["process"] in case.processes else ""]
    ]
    return pd.DataFrame([row for row in rows if row["id"] not in case.names])


def assumed_figures(case: Case) -> tuple[list[str], list[str]]:
    """The recyclers whose fee is our assumption and not the firm's, and those whose capacity is."""
    table, fees = case.recyclers, books_cells(case).query("table == 'recyclers'")["row"]
    is_unpublished = (table["source"] == "assumption") & (table["max_t"] == ASSUMED_CAPACITY_T)
    return list(table["id"][table.index.isin(fees)]), list(table["id"][is_unpublished])


def with_recyclers(case: Case, source: str) -> Case:
    """With the bundled recyclers within reach if `source` is "auto", and else with that file's table for its own."""
    if source.lower() != AUTO:
        read = assemble(replace(contents_of({}), sheets=[("recyclers", _sheet_in(source))]), case)
        if not read.recycler_ids or not _sheet_in(source)().rows:
            message = Text("It lists no recycler. Give each a row, with the columns name, town, gate_fee and max_t.")
            raise InputError(Problem(message, source))
        return _keeping_warnings(case, read)
    if case.exchange_rate is None:
        raise InputError(rate_wanted(case.currency))
    if len(offered := recyclers_within_reach(case)):
        return _with_table(case, "recyclers", pd.concat([case.recyclers.astype(object), offered.astype(object)]))
    message = Text("pvloop knows of no further recycler within {km} km. You can add your own.", km=REACH_KM)
    return replace(case, warnings=(*case.warnings, Problem(message, "recyclers")))


def with_recycler(case: Case, name: str, town: str, tonnes: str, price: str, process: str = "") -> Case:
    """With one more, from what was typed. Its cells are read like a file's."""
    if not town.strip():
        raise InputError(Text("The recycler's town is blank. Type it, with its province or state if you can."))
    row = {"name": name, "place": town, "max_t": tonnes, "gate_fee": price, "process": process, "source": USERS_OWN}
    table = pd.concat([case.recyclers.astype(object), pd.DataFrame([row], dtype=object)])
    return assemble(contents_of({"recyclers": table}), case)


def with_vintages(case: Case) -> Case:
    """With the bundled modules by year of make. A material keeps its share if the user gave it one of their own."""
    if obstacle := case.forecast_obstacle:
        raise InputError(obstacle)
    table = pd.read_csv(DATA_FOLDER / "vintages.csv", encoding="utf-8")
    materials = case.tables["materials"]
    ours = materials.loc[materials["source"] != USERS_OWN, "material"]
    names = {name.casefold(): name for name in ours if name.casefold() in table}
    return _with_table(case, "vintages", table[["year", "tonnes_per_mw", "source", *names]].rename(columns=names))


def with_additions(case: Case, recyclers: str | None, vintages: bool) -> Case:
    case = with_recyclers(case, recyclers) if recyclers else case
    return with_vintages(case) if vintages else case


def _with_table(case: Case, name: str, table: pd.DataFrame) -> Case:
    return _keeping_warnings(case, assemble(contents_of({name: table}), case))


def _keeping_warnings(before: Case, after: Case) -> Case:
    return replace(after, warnings=tuple({str(one): one for one in (*before.warnings, *after.warnings)}.values()))


def _sheet_in(source: str) -> "partial[Sheet]":
    """The file's one sheet, or the one called recyclers."""
    try:
        check_file_size(source, (file := Path(source)).stat().st_size)
        sheets = read_uploads([(file.name, file.read_bytes())]).sheets
    except OSError as error:
        message = Text("{file} cannot be read: {reason}. Check the path.", file=source, reason=error.strerror)
        raise InputError(message) from None
    named = [read for name, read in sheets if table_named(name) == "recyclers"] or [read for _, read in sheets]
    if len(named) != 1:
        message = Text("It has the sheets {names}. Call one of them recyclers.", names=Listed(n for n, _ in sheets))
        raise InputError(Problem(message, source))
    return partial(replace, named[0](), name="recyclers")
