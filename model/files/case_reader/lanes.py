"""Lane overrides, from a list of lanes or from a matrix of road distances."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf, isnan, nan
from typing import Any

import pandas as pd

from ...case.findings import Findings
from ...case.schema import LANES
from ...language.i18n import Listed, Text
from ...language.units import exact
from ...tiers import LEGS
from ..cells.appearance import Figures, as_seen
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from ..cells.units import unit_factor
from ..cells.words import has_any
from ..formats.sheet import ROWS_ABOVE_HEADER, Sheet, cell_text
from .closures import FIGURES, is_closed, is_unclear, without_words
from .headers import Heading, find_header, split_unit
from .labels import Places
from .reading import make_table, read_table

Pair = tuple[str, str]
_is_time = has_any("duration|time|seconds|minutes|hours|min|sec|hrs", "时间|时长|分钟|小时")


@dataclass(frozen=True)
class _Unclear:
    """A dash or N/A, and the lanes that it is about."""

    sheet: str
    row: int
    label: str
    column: str
    lanes: list[Pair]


@dataclass
class _Distances:
    """Distances between places. Each serves both directions, unless the other is given too."""

    places: Places
    findings: Findings
    given: dict[Pair, tuple[float, str, int]] = field(default_factory=dict)
    mirrored: dict[Pair, float] = field(default_factory=dict)
    unclear: list[_Unclear] = field(default_factory=list)

    def add(self, senders: list[str], receivers: list[str], km: float, sheet: str, row: int, label: str) -> None:
        clash = None
        for sender in senders:
            for receiver in receivers:
                if self.places.is_lane(sender, receiver):
                    earlier = self.given.setdefault((sender, receiver), (km, sheet, row))
                    clash = earlier if earlier[0] != km else clash
                elif self.places.is_lane(receiver, sender):
                    self.mirrored.setdefault((receiver, sender), km)
        if clash and inf in (km, clash[0]):
            message = Text(
                "It is closed in one place and has a distance in another: see {table}, row {row}. Make them agree, "
                "or use ids to tell them apart.",
                table=clash[1],
                row=clash[2],
            )
            self.findings.refuse(message, sheet, row, label)
        elif clash:
            message = Text(
                "It is {km} km here and {other} km in {table}, row {row}. Make them agree, or use ids to tell them "
                "apart.",
                km=exact(km),
                other=exact(clash[0]),
                table=clash[1],
                row=clash[2],
            )
            self.findings.refuse(message, sheet, row, label)

    def doubt(self, senders: list[str], receivers: list[str], column: str, sheet: str, row: int, label: str) -> None:
        if senders != receivers:  # from a place to itself, a dash is plain enough
            pairs = [pair for a in senders for b in receivers for pair in ((a, b), (b, a))]
            self.unclear.append(_Unclear(sheet, row, label, column, [p for p in pairs if self.places.is_lane(*p)]))

    def by_lane(self) -> dict[Pair, float]:
        return self.mirrored | {pair: km for pair, (km, _, _) in self.given.items()}


def is_matrix(sheet: Sheet, places: Places) -> bool:
    return _top_margin(sheet, places) is not None


def read_lanes(sheets: list[Sheet], places: Places, findings: Findings) -> pd.DataFrame:
    """One row for each lane, by id. A lane listed by id wins over a matrix or a name."""
    distances = _Distances(places, findings)
    listed = []
    for sheet in sheets:
        header = find_header(sheet, LANES)
        is_list = header is not None and {"from", "to"} <= {h.column.name for h in header[1] if h.column}
        if not is_list and (margin := _top_margin(sheet, places)):
            _read_matrix(sheet, *margin, distances)
        elif (table := _read_list(sheet, header, distances)) is not None:
            listed.append(_resolve_list(sheet.name, table, distances))
    lanes = joined(listed) if listed else make_table(LANES, {})
    for row, sender, receiver in lanes.loc[lanes.duplicated(["from", "to"]), ["from", "to"]].itertuples():
        findings.refuse(Text("It appears more than once. Keep one row."), "lanes", row, f"{sender} → {receiver}")
    if spread := distances.by_lane():
        lanes = _with_distances(lanes, spread, findings)
    if distances.unclear:
        _warn_of_estimates(lanes, distances.unclear, findings)
    return lanes


def _with_distances(lanes: pd.DataFrame, spread: dict[Pair, float], findings: Findings) -> pd.DataFrame:
    kms, kept_open = [], []
    for sender, receiver, km, cost in lanes[["from", "to", *FIGURES]].itertuples(index=False, name=None):
        other = spread.pop((sender, receiver), nan)
        if other == inf and inf not in (km, cost) and not (isnan(km) and isnan(cost)):
            kept_open.append(f"{sender} → {receiver}")
            other = nan
        kms.append(other if isnan(km) else km)
    if kept_open:
        message = Text(
            "These lanes are closed by name or in a matrix, but stay open, as their own rows give a figure: {lanes}. "
            "To close one, write closed in its own row.",
            lanes=Listed(kept_open),
        )
        findings.warn(message, "lanes")
    lanes["km"] = pd.Series(kms, lanes.index, float)
    columns: dict[str, Any] = {
        "from": [p[0] for p in spread],
        "to": [p[1] for p in spread],
        "km": list(spread.values()),
    }
    return joined([lanes, make_table(LANES, columns, range(len(spread)))])


def _warn_of_estimates(lanes: pd.DataFrame, unclear: list[_Unclear], findings: Findings) -> None:
    """One warning for each sheet. A figure given elsewhere, as in the other half of a matrix, leaves no doubt."""
    is_shut = (lanes[list(FIGURES)] == inf).any(axis=1)
    settled = {
        name: set(lanes.loc[is_shut | lanes[name].notna(), ["from", "to"]].itertuples(index=False, name=None))
        for name in FIGURES
    }
    by_sheet: dict[str, list[_Unclear]] = defaultdict(list)
    for cell in unclear:
        if not settled[cell.column].issuperset(cell.lanes):
            by_sheet[cell.sheet].append(cell)
    for sheet, cells in by_sheet.items():
        message = Text(
            "“-” or “N/A” stands in place of a figure, so these lanes are open and the figure is estimated: {lanes}. "
            "If there is no route, write closed. To accept the estimate, delete a list's row or empty a matrix's cell.",
            lanes=Listed(dict.fromkeys(cell.label for cell in cells)),
        )
        findings.warn(message, sheet, cells[0].row)


def joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Tables one below the other. An extra column that one of them lacks is blank there."""
    if len(tables) == 1:
        return tables[0]
    names = list(dict.fromkeys(name for table in tables for name in table.columns))
    blank = dict.fromkeys(names, "")
    padded = [
        t.assign(**{n: pd.Series(v, index=t.index, dtype=object) for n, v in blank.items() if n not in t})
        for t in tables
    ]
    return pd.concat([table[names] for table in padded])


def _read_list(sheet: Sheet, header: tuple[int, list[Heading]] | None, distances: _Distances) -> pd.DataFrame | None:
    sheet, words = without_words(sheet, *header) if header else (sheet, {})
    if (table := read_table(sheet, LANES, distances.findings)) is None:
        return None
    for name in FIGURES:
        closed = [row for (row, column), word in words.items() if column == name and is_closed(word)]
        figures = table[name].replace(inf, nan)  # so far, infinity marks a refused cell
        table[name] = figures.mask(table.index.isin(closed), inf)
    _warn_of_blanks(sheet, table, {row for row, _ in words}, distances.findings)
    ends = dict(zip(table.index, zip(table["from"], table["to"], strict=True), strict=True))
    places = distances.places
    for (row, column), word in words.items():
        if row in ends and is_unclear(word):
            start, end = ends[row]
            sender, receiver = places.with_id(start), places.with_id(end)
            if sender and receiver and places.is_lane(sender, receiver):
                senders, receivers = [sender], [receiver]
            else:
                senders, receivers = places.bearing(start), places.bearing(end)
            distances.doubt(senders, receivers, column, sheet.name, row, f"{start} → {end}")
    return table


def _warn_of_blanks(sheet: Sheet, table: pd.DataFrame, with_words: set[int], findings: Findings) -> None:
    """As when the distances stand under a heading that is not understood."""
    blank = table[table[list(FIGURES)].isna().all(axis="columns") & ~table.index.isin(with_words)]
    if len(blank) and not findings.problems:
        message = Text(
            "These lanes give neither a distance nor a cost, so their rows do nothing: {lanes}. Head the column km, "
            "Distance (miles) or cost_per_t and fill it in, or delete the rows.",
            lanes=Listed(blank["from"] + " → " + blank["to"], 5),
        )
        findings.warn(message, sheet.name, blank.index[0])


def _resolve_list(name: str, table: pd.DataFrame, distances: _Distances) -> pd.DataFrame:
    places, findings = distances.places, distances.findings
    senders, receivers, kept = [], [], []
    for row, start, end, km, cost in zip(
        table.index, table["from"], table["to"], table["km"], table["cost_per_t"], strict=True
    ):
        sender, receiver = places.with_id(start), places.with_id(end)
        is_lane = bool(sender and receiver and places.is_lane(sender, receiver))
        kept.append(is_lane)
        senders.append(sender)
        receivers.append(receiver)
        if is_lane or not start or not end or findings.is_full:
            continue
        label = f"{start} → {end}"
        if unknown := [text for text in (start, end) if not places.bearing(text)]:
            findings.refuse(places.unknown(unknown[0]), name, row, label)
        elif sender and receiver and not (places.is_name(start) and places.is_name(end)):
            message = Text(
                "Nothing travels this way. Lanes run from a zone to collection, and from there on. Swap from and "
                "to, or delete the row."
            )
            findings.refuse(message, name, row, label)
        elif inf in (km, cost):
            distances.add(places.bearing(start), places.bearing(end), inf, name, row, label)
        elif not isnan(cost):
            findings.refuse(Text("A cost_per_t belongs to one lane. Give from and to as ids."), name, row, label)
        elif not isnan(km):
            distances.add(places.bearing(start), places.bearing(end), km, name, row, label)
    resolved = table.assign(
        **{"from": pd.Series(senders, table.index, object), "to": pd.Series(receivers, table.index, object)}
    )
    return resolved.loc[kept] if kept else resolved


def _top_margin(sheet: Sheet, places: Places) -> tuple[int, int] | None:
    """The position of the row of places along the top, and the column of those down the side."""
    for position, (_, cells) in enumerate(sheet.rows[:ROWS_ABOVE_HEADER]):
        labels = [text for cell in cells if (text := cell_text(cell))]
        known = sum(bool(places.bearing(label)) for label in labels)
        if not known or known < (len(labels) - 1) / 2 or position + 1 == len(sheet.rows):
            continue
        below = sheet.rows[position + 1 : position + 4]
        for side in range(min(len(cells) - 1, 10)):
            if any(places.bearing(cell_text(row[side])) for _, row in below if side < len(row)):
                if any(places.bearing(cell_text(cell)) for cell in cells[side + 1 :]):
                    return position, side
                break
    return None


def _read_matrix(sheet: Sheet, position: int, side: int, distances: _Distances) -> None:
    places, findings = distances.places, distances.findings
    header_row, header = sheet.rows[position]
    top = {
        at: text
        for at, cell in enumerate(header)
        if at > side and (text := cell_text(cell)) and not places.is_total(text)
    }
    factor = next(_stated_units(sheet, position, side), 1.0)
    if _is_time(corner := cell_text(header[side])):
        message = Text("“{value}” names a time, but the figures were read as km. Give distances.", value=corner[:60])
        findings.warn(message, sheet.name, header_row)
    headings = {at: Figures(text, "km", factor) for at, text in top.items()}
    rows = [
        (n, cell_text(c[side]), c)
        for n, c in as_seen(sheet, sheet.rows[position + 1 :], headings, findings)
        if side < len(c) and not places.is_total(cell_text(c[side]))
    ]
    meaning = _margin_meanings(list(top.values()), [label for _, label, _ in rows], places)
    for row, label in [*((header_row, label) for label in top.values()), *((row, label) for row, label, _ in rows)]:
        if not meaning[label]:
            findings.refuse(places.unknown(label), sheet.name, row)
    marks = decimal_marks((cell for _, _, cells in rows for cell in cells[side + 1 :]), "km")
    for row, label, cells in rows:
        for at, other in top.items():
            if at >= len(cells):
                continue
            if is_closed(cells[at]):
                distances.add(meaning[label], meaning[other], inf, sheet.name, row, f"{label} → {other}")
                continue
            if is_unclear(cells[at]):
                distances.doubt(meaning[label], meaning[other], "km", sheet.name, row, f"{label} → {other}")
                continue
            try:
                km = read_number(cells[at], "km", marks, sheet.dot_is_decimal, factor)
            except BadNumberError as error:
                findings.refuse(error.message, sheet.name, row, f"{label} → {other}")
                continue
            if km < 0 or km > 1e6:
                message = Text("{value} is not a distance. Use kilometres, 0 or more.", value=cell_text(cells[at]))
                findings.refuse(message, sheet.name, row, f"{label} → {other}")
            elif not isnan(km):
                distances.add(meaning[label], meaning[other], km, sheet.name, row, f"{label} → {other}")


def _margin_meanings(top: list[str], side: list[str], places: Places) -> dict[str, list[str]]:
    """Margins made only of ids mean those ids. Otherwise a label stands for all that bear it."""
    labels = [*top, *side]
    if all(label in places.tier and label not in places.names for label in labels):
        legs = {(a, b) for a in {places.tier[x] for x in side} for b in {places.tier[x] for x in top}}
        if any(leg in LEGS or leg[::-1] in LEGS for leg in legs):
            return {label: [label] for label in labels}
    return {label: places.bearing(label) if label else [] for label in labels}


def _stated_units(sheet: Sheet, position: int, side: int) -> Iterator[float]:
    """A unit in the corner or the title, such as "Distance (miles)"."""
    titles = [cell for _, cells in sheet.rows[:position] for cell in cells]
    for cell in [sheet.rows[position][1][side], *titles, sheet.name]:
        text = cell_text(cell)[:200]
        if (unit := split_unit(text)[1] or text) and (factor := unit_factor(unit, "km")):
            yield factor
