"""From a sheet to a typed table, noting every cell that cannot be read.

A table's index holds the row numbers that the user sees, until the case is checked.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import inf, isclose, isnan, nan
from typing import Any

import pandas as pd

from ...case.findings import Findings
from ...case.schema import (
    INSTALLS,
    RECYCLERS,
    SCRAP_WORDS,
    SITES,
    TABLES,
    TIER_BY_SPELLING,
    ZONES,
    Column,
    Table,
    is_area,
    plain,
)
from ...language.errors import suggestion
from ...language.i18n import Listed, Text
from ...language.units import exact, figure
from ...tiers import TIERS
from ..cells.appearance import Figures, as_seen
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from ..cells.units import is_alternating, noted_units, understated, unit_factor
from ..cells.words import is_note, is_total_of_places
from ..formats.sheet import Row, Sheet, cell_text, tier_named
from .headers import Heading, find_header, with_noted_unit, with_units

_OTHER_COORDINATE = {"lat": "lon", "lon": "lat"}


def make_table(table: Table, columns: Mapping[str, Sequence[Any]], index: Sequence[int] = ()) -> pd.DataFrame:
    """Every column of the format in its order, then the extra ones."""
    kinds = {column.name: column.is_numeric for column in table.columns}
    rows = pd.Index(index, dtype=int)
    series = {}
    for name in {**kinds, **columns}:
        numeric = kinds.get(name, False)
        values = columns[name] if name in columns else [nan if numeric else ""] * len(rows)
        series[name] = pd.Series(list(values), index=rows, dtype=float if numeric else object)
    return pd.DataFrame(series)


def as_sheet(name: str, table: pd.DataFrame) -> Sheet:
    """A table as a sheet again, so that an edit passes the same checks as a file."""
    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    rows: list[Row] = [(number, row) for number, row in enumerate(cells, 1) if any(map(cell_text, row))]
    return Sheet(name, [(0, list(table.columns)), *rows], is_ours=True)


def read_table(sheet: Sheet, table: Table, findings: Findings, needs_scrap: bool = True) -> pd.DataFrame | None:
    """None when the sheet's shape is wrong, so that its rows cannot be checked."""
    header = find_header(sheet, table)
    if header is None:
        wanted = Listed(column.name for column in table.columns if column.required)
        findings.refuse(
            Text("No header row was found. Put the column names above the data: {names}.", names=wanted), sheet.name
        )
        return None
    position, headings = header
    header_row = sheet.rows[position]
    rows = [row for row in sheet.rows[position + 1 :] if row[1] != header_row[1] or sheet.is_ours]
    if rows and not sheet.is_ours and (joined := with_units(headings, rows[0][1], table)):
        headings, rows = joined, rows[1:]
    units = noted_units(sheet.rows[:position])
    headings = [with_noted_unit(heading, units, table) for heading in headings]
    _check_noted_units(sheet.name, header_row[0], headings, units, findings)
    places = _place_columns(sheet, headings, header_row[0], rows, findings)
    if table is ZONES and "scrap_mw" in places and not SCRAP_WORDS.search(bare := places["scrap_mw"][1].text):
        message = Text(
            "“{heading}” was read as one year's scrap. If it is, call it scrap_mw. If it is installed capacity, import "
            "this table on its own instead.",
            heading=bare,
        )
        findings.warn(message, sheet.name, header_row[0])
    for heading in headings:
        if heading.column and heading.column.kind == "mw" and is_alternating(heading.unit):
            findings.warn(understated(heading.text), sheet.name, header_row[0])
    if not sheet.is_ours:
        rows = _without_totals_and_notes(sheet.name, rows, places, table, findings)
        rows = as_seen(sheet, rows, _figures(dict(places.values())), findings)
    cells = {name: [row[at] if at < len(row) else "" for _, row in rows] for name, (at, _) in places.items()}
    _supply_implied_columns(sheet, table, cells, len(rows))
    if table is ZONES and not needs_scrap and not any(map(SCRAP_WORDS.search, cells)):
        cells["scrap_mw"] = [""] * len(rows)
    is_whole = _has_required_columns(sheet.name, header_row[0], table, cells, findings)

    numbers = [number for number, _ in rows]
    reader = _ColumnReader(sheet, table, cells, numbers, findings)
    factors = {name: heading.factor or 1 for name, (_, heading) in places.items()}
    columns = {name: reader.read(name, factors.get(name, 1)) for name in cells}
    return make_table(table, columns, numbers) if is_whole else None


def _figures(headings: Mapping[int, Heading]) -> dict[int, Figures]:
    return {
        at: Figures(heading.text, column.kind, heading.factor or 1, column.name == "fixed_cost")
        for at, heading in headings.items()
        if (column := heading.column) and (column.is_numeric or column.name == "value")
    }


def _check_noted_units(name: str, row: int, headings: list[Heading], units: list[str], findings: Findings) -> None:
    """A note does not say which columns it is for, and a wrong guess would be off by thousands."""
    for heading, unit in product(headings, units):
        if heading.column and not heading.unit and unit_factor(unit, heading.column.kind) not in (None, 1):
            message = Text(
                "A note above the header says {unit}, and “{heading}” may or may not be in it. Put each unit in its "
                "heading, in brackets.",
                unit=unit,
                heading=heading.text,
            )
            findings.refuse(message, name, row)


def _with_one_name(headings: list[Heading]) -> list[Heading]:
    """Beside a column of towns, one of provinces is not the name. Of 省, 市 and 县, the last is."""
    names = [heading for heading in headings if heading.column and heading.column.name == "name"]
    areas = [heading for heading in names if is_area(heading.text)]
    wider = areas if len(areas) < len(names) else areas[:-1]
    return [Heading(heading.text) if any(heading is area for area in wider) else heading for heading in headings]


def _place_columns(
    sheet: Sheet, headings: list[Heading], header_row: int, rows: list[Row], findings: Findings
) -> dict[str, tuple[int, Heading]]:
    """Where each column is. The format's own name wins over another spelling of it."""
    headings = _with_one_name(headings)
    own_names = {h.column.name for h in headings if h.column and plain(h.text) == plain(h.column.name)}
    last_named = max(at for at, heading in enumerate(headings) if heading.text)
    places: dict[str, tuple[int, Heading]] = {}
    for at, heading in enumerate(headings):
        column = heading.column
        if column and column.name in own_names and plain(heading.text) != plain(column.name):
            column, heading = None, Heading(heading.text)
        name = column.name if column else heading.text
        if not name:
            if at > last_named or not any(cell_text(row[at]) for _, row in rows if at < len(row)):
                continue
            name = f"column {at + 1}"
        if name in places and column and column.name != "name":
            message = Text(
                "Both “{first}” and “{second}” mean {column}. Rename or delete one.",
                first=places[name][1].text,
                second=heading.text,
                column=name,
            )
            findings.refuse(message, sheet.name, header_row)
        elif name in places:
            places[heading.text if heading.text not in places else f"{heading.text} {at + 1}"] = (
                at,
                Heading(heading.text),
            )
        else:
            places[name] = at, heading
        if heading.factor is None:
            message = Text(
                "The unit in “{heading}” is not understood. Convert the values and call the column {column}. {help}",
                heading=heading.text,
                column=name,
                help=column.help if column else "",
            )
            findings.refuse(message, sheet.name, header_row)
    for number, row in rows:
        if len(row) > last_named + 1 and (
            beyond := [text for cell in row[last_named + 1 :] if (text := cell_text(cell))]
        ):
            message = Text(
                "“{value}” stands in a column with no name. Name the column, or put quotation marks round a value "
                "with a comma.",
                value=beyond[0][:60],
            )
            # In a rectangular grid it is a remark in the margin. In a longer line, the cells have slipped.
            (findings.refuse if len(row) > len(headings) else findings.warn)(message, sheet.name, number)
    return places


def _without_totals_and_notes(
    name: str, rows: list[Row], places: dict[str, tuple[int, Heading]], table: Table, findings: Findings
) -> list[Row]:
    if table.name == "settings":
        return [row for row in rows if not cell_text(row[1][0]).startswith("#")]
    kept: list[Row] = []
    for number, row in rows:
        if len(rows) - len(kept) > 50 and table.name == "lanes":  # a long table can have them only at its end
            kept.append((number, row))
            continue
        texts = [text for cell in row if (text := cell_text(cell))]
        is_remark = len(texts) == 1 and is_note(texts[0])
        if is_remark or (any(map(is_total_of_places, texts[:2])) and not _is_place(row, kept, places, table)):
            findings.warn(left_out_as_total(texts[0]), name, number)
        else:
            kept.append((number, row))
    return kept


def left_out_as_total(label: str) -> Text:
    return Text("“{value}” was taken for a total or a note, and left out.", value=label[:60])


def _is_place(row: Sequence[Any], above: list[Row], places: dict[str, tuple[int, Heading]], table: Table) -> bool:
    """A town or a firm may be called Total. It has coordinates, and they are not the sum of those above."""

    def coordinate(cells: Sequence[Any], name: str) -> float:
        try:
            return read_number(cells[places[name][0]], "latitude", set(), True)
        except (BadNumberError, IndexError, KeyError):
            return nan

    if table not in (ZONES, SITES, RECYCLERS):
        key = {
            name: cell_text(row[at]) if at < len(row) else "" for name, (at, _) in places.items() if name in table.key
        }
        if table is INSTALLS:  # whether a zone bears that name is seen once the zones are read
            return key.get("year", "")[:1].isdigit() and "zone" in key
        return all(key.values()) and len(table.key) > 1
    lat, lon = coordinate(row, "lat"), coordinate(row, "lon")
    is_sum = len(above) > 1 and isclose(lat, sum(coordinate(cells, "lat") for _, cells in above), abs_tol=0.01)
    return abs(lat) <= 90 and abs(lon) <= 180 and not is_sum


def _supply_implied_columns(sheet: Sheet, table: Table, cells: dict[str, list[Any]], count: int) -> None:
    """A sheet named after a tier needs no tier column, and named places need no ids."""
    if table is SITES and "tier" not in cells and (tier := tier_named(sheet.name)):
        cells["tier"] = [tier] * count
    names = cells.get("name", cells.get("name_zh"))
    if table is RECYCLERS:
        _name_recyclers(cells, count)
    elif table in (ZONES, SITES) and "id" not in cells and names is not None:
        ids = _told_apart([cell_text(name) for name in names], [cells[h] for h in cells if is_area(h)])
        if table is SITES:
            tiers = [TIER_BY_SPELLING.get(plain(tier), "site") for tier in cells.get("tier", [""] * count)]
            ids = [name and site_id(name, tier) for name, tier in zip(ids, tiers, strict=True)]
        cells["id"] = ids


def _name_recyclers(cells: dict[str, list[Any]], count: int) -> None:
    """One with no id takes it from its name and its town."""
    ids, *parts = (map(cell_text, cells.get(name, [""] * count)) for name in ("id", "name", "name_zh", "place"))
    labels = [f"{name or chinese} {town}".strip() for name, chinese, town in zip(*parts, strict=True)]
    if any(labels):
        cells["id"] = [own or (label and site_id(label, "recycler")) for own, label in zip(ids, labels, strict=True)]


def read_extra(
    name: str, table: pd.DataFrame, column: Column, dot_is_decimal: bool, findings: Findings
) -> pd.DataFrame:
    """The table with one of its extra columns, which are text, read as the numbers that `column` describes."""
    shape = replace(TABLES[name], columns=(column,))
    cells = {key: list(table[key]) for key in (*shape.key, column.name)}
    reader = _ColumnReader(Sheet(name, [], dot_is_decimal=dot_is_decimal), shape, cells, list(table.index), findings)
    return table.assign(**{column.name: pd.Series(reader.read(column.name, 1), table.index, float)})


def _told_apart(names: list[str], areas: list[list[Any]]) -> list[str]:
    """A name that stands in two provinces takes each one's name after it."""
    full = [" ".join(filter(None, map(cell_text, row))) for row in zip(names, *areas, strict=True)]
    counts = Counter(name for name, _ in set(zip(names, full, strict=True)))
    return [long if name and counts[name] > 1 else name for name, long in zip(names, full, strict=True)]


def site_id(place: str, tier: str) -> str:
    return f"{' '.join(place.replace(',', ' ').replace('，', ' ').split())}-{tier}"


def _has_required_columns(name: str, row: int, table: Table, cells: dict[str, list[Any]], findings: Findings) -> bool:
    extras = [heading for heading in cells if table.column(heading) is None]
    missing = [column for column in table.columns if column.required and column.name not in cells]
    if ("lat" in cells) != ("lon" in cells):
        missing += [column for column in table.columns if column.name in _OTHER_COORDINATE.keys() - cells.keys()]
    for column in missing:
        findings.refuse(
            Text("The column {column} is missing. Add it. {help}", column=column.name, help=column.help), name, row
        )
    for heading in extras:
        absent = [column.name for column in table.columns if column.name not in cells and column.is_numeric]
        hint = suggestion(heading, absent, Text(""))
        if hint.values and not (table is ZONES and hint.values["word"] in ("scrap_mw", "scrap_t")):
            findings.warn(
                Text("The column “{heading}” is kept but not used. {hint}", heading=heading, hint=hint), name, row
            )
    if table is ZONES and not {"scrap_mw", "scrap_t"} & cells.keys():
        if vague := [heading for heading in extras if SCRAP_WORDS.search(heading)]:
            message = Text(
                "“{heading}” could be megawatts or tonnes. Put its unit in the heading, in brackets: (MW), (t) or "
                "(kt).",
                heading=vague[0],
            )
        else:
            message = Text("The scrap column is missing. Add scrap_mw (megawatts) or scrap_t (tonnes).")
        findings.refuse(message, name, row)
        return False
    return not missing


class _ColumnReader:
    def __init__(
        self, sheet: Sheet, table: Table, cells: dict[str, list[Any]], numbers: list[int], findings: Findings
    ) -> None:
        self.sheet, self.table, self.cells, self.numbers, self.findings = sheet, table, cells, numbers, findings
        self.marks = {
            c.name: decimal_marks(cells[c.name], c.kind) for c in table.columns if c.is_numeric and c.name in cells
        }
        self.sheet_marks: set[str] = set().union(*self.marks.values())

    def read(self, name: str, factor: float) -> list[Any]:
        column = self.table.column(name)
        if column and column.is_numeric:
            return [self._number(at, cell, column, factor) for at, cell in enumerate(self.cells[name])]
        texts = [cell_text(cell) for cell in self.cells[name]]
        if column and column.required:
            for at in (at for at, text in enumerate(texts) if not text):
                self._blank(at, column)
        return [self._tier(at, text) for at, text in enumerate(texts)] if column and column.kind == "tier" else texts

    def _refuse(self, at: int, message: Text) -> None:
        label = " → ".join(cell_text(self.cells[key][at]) for key in self.table.key if key in self.cells)
        label = label.removeprefix(" → ")  # installs need no zone
        self.findings.refuse(message, self.sheet.name, self.numbers[at], label)

    def _blank(self, at: int, column: Column) -> None:
        self._refuse(at, Text("{column} is blank. Fill it in. {help}", column=column.name, help=column.help))

    def _tier(self, at: int, text: str) -> str:
        tier = TIER_BY_SPELLING.get(plain(text), "")
        if text and not tier:
            remedy = suggestion(text, TIERS, Text("Use one of {choices}.", choices=Listed(TIERS)))
            self._refuse(at, Text("“{value}” is not a tier. {remedy}", value=text[:60], remedy=remedy))
        return tier

    def _number(self, at: int, cell: Any, column: Column, factor: float) -> float:
        """A cell already refused reads as infinity, which later checks pass over."""
        marks = self.marks[column.name] or self.sheet_marks
        try:
            value = read_number(cell, column.kind, marks, self.sheet.dot_is_decimal, factor)
        except BadNumberError as error:
            self._refuse(at, Text("{column}: {fault}", column=column.name, fault=error.message))
            return inf
        if isnan(value):
            if column.required or self._has_other_coordinate(at, column):
                self._blank(at, column)
            return nan
        if fault := self._range_fault(value, cell, column, factor):
            self._refuse(at, fault)
            return inf
        return nan if value == inf else value

    def _has_other_coordinate(self, at: int, column: Column) -> bool:
        """A place is looked up by name only if it has neither."""
        other = self.cells.get(_OTHER_COORDINATE.get(column.name, ""))
        return other is not None and any(map(str.isdigit, cell_text(other[at])))

    def _range_fault(self, value: float, cell: Any, column: Column, factor: float) -> Text | None:
        if column.kind in ("latitude", "longitude") and abs(value) < inf:
            return None  # checked as a pair, since they may be swapped
        if (
            column.kind == "share"
            and factor != 1
            and isinstance(cell, float)
            and 0 < cell < 1
            and self._all_below_one(column)
        ):
            return Text(
                "{column} {value} could be {value}% or {share}%. Take the % out of the heading and give shares from "
                "0 to 1.",
                column=column.name,
                value=exact(cell),
                share=figure(100 * cell),
            )
        if column.least <= value <= column.most and (column.kind != "year" or value.is_integer()):
            return None
        shown = cell_text(cell)[:60]
        if column.kind == "share":
            return Text(
                "{column} {value} is not a share. Use 0 to 1, or add a % sign.", column=column.name, value=shown
            )
        if value < 0 == column.least:
            return Text("{column} {value} is negative. Use 0 or more.", column=column.name, value=shown)
        return Text("{column} {value} is out of range. {help}", column=column.name, value=shown, help=column.help)

    def _all_below_one(self, column: Column) -> bool:
        """Under a heading with %, a workbook's cell that shows 80% holds 0.8."""
        return all(cell <= 1 for cell in self.cells[column.name] if isinstance(cell, float))
