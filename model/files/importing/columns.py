"""Which columns hold the figures, the years, the coordinates and the names."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...language.errors import InputError
from ...language.i18n import Text
from ..cells.dates import Period, heading_period, read_period
from ..cells.numbers import looks_like_a_figure
from ..cells.published import point_in
from ..cells.words import is_total, words
from ..formats.sheet import cell_text
from . import vocabulary as says
from .options import ImportOptions, OpenQuestion
from .table import PublishedTable

_MOST_DISAGREEING = 0.2


@dataclass(frozen=True)
class Columns:
    figures: tuple[str, ...]  # one, or one for each period
    periods: dict[str, Period] = field(default_factory=dict)  # those that the headings name
    stand_in: str | None = None  # AC capacity, for the rows that give no DC
    year: str | None = None
    lat: str | None = None
    lon: str | None = None
    month: str | None = None  # or quarter, beside the year
    more: tuple[tuple[str, ...], ...] = ()  # further figures, like the first, which are added to them
    free: tuple[str, ...] = ()  # all the other columns
    names: tuple[str, ...] = ()  # of those, the ones that may name a place, the finest first


def holds_figures(table: PublishedTable, heading: str) -> bool:
    return _share(table.sample(heading), looks_like_a_figure) > 0.3


def holds_names(table: PublishedTable, heading: str) -> bool:
    return bool(table.sample(heading)) and not holds_figures(table, heading)


def _share(cells: Sequence[Any], fits: Callable[[Any], object]) -> float:
    return sum(bool(fits(cell)) for cell in cells) / len(cells) if cells else 0


def choose_columns(table: PublishedTable, options: ImportOptions) -> Columns:
    first = _with_roles(table, options)
    used = {*first.figures, first.stand_in, first.year, first.lat, first.lon}
    more = []
    for typed in options.more_capacity:
        other = _with_roles(table, replace(options, columns={**options.columns, "capacity": typed}))
        if used & {*other.figures} or [*other.periods.values()] != [*first.periods.values()]:
            message = Text(
                "“{heading}” cannot be added. Name each kind of capacity once, by any one of its years. The kinds "
                "must cover the same years.",
                heading=typed,
            )
            raise InputError(message)
        used |= {*other.figures}
        more.append(other.figures)
    month = next((h for h in table.headings if first.year and h not in used and says.is_part_of_year(h)), None)
    free = tuple(heading for heading in table.headings if heading not in {*used, month})
    texts = [heading for heading in free if holds_names(table, heading)]
    names = list(filter(says.place_score, texts)) or texts[:2]
    names.sort(key=lambda heading: (-len(set(table.cells(heading))), -says.place_score(heading)))
    return replace(first, month=month, more=tuple(more), free=free, names=tuple(names))


def _with_roles(table: PublishedTable, options: ImportOptions) -> Columns:
    given = {role: heading and table.heading(heading) for role, heading in options.columns.items()}
    free = [heading for heading in table.headings if heading not in given.values()]
    lat, lon = (given[role] or None if role in given else _coordinate(table, free, role) for role in ("lat", "lon"))
    if bool(lat) != bool(lon):
        if given.get("lat") or given.get("lon"):
            question = Text("Coordinates need two columns. Which is the other?")
            raise OpenQuestion(question, "columns", free, "lon" if lat else "lat")
        lat = lon = None
    if not lat and "lat" not in given:
        points = (h for h in free if says.is_point(h) and _share(table.sample(h), point_in) > 0.5)
        lat = lon = next(points, None)
    free = [heading for heading in free if heading not in (lat, lon)]
    year = given["year"] or None if "year" in given else _year(table, free)
    free = [heading for heading in free if heading != year]
    chosen = given.get("capacity")
    plain = [h for h in free if not heading_period(h) and says.capacity_score(h) and holds_figures(table, h)]
    if any(map(says.is_plant_heading, table.headings)):  # a running total down the list is no plant's capacity
        plain = [heading for heading in plain if says.figures_in(heading) != "cumulative"] or plain
    if not (chosen and not heading_period(chosen)) and not (year and plain and not chosen):
        series = _series(table, [h for h in table.headings if h in free or h == chosen], chosen)
        best = [max(map(says.capacity_score, headings), default=0) for headings in (plain, series)]
        if len(series) > 1 or (series and (chosen or best[0] <= best[1])):
            return Columns(tuple(series), series, None, year if len(series) == 1 else None, lat, lon)
    if chosen:
        return Columns((chosen,), {}, None, year, lat, lon)
    capacity = _capacity(table, plain, free)
    return Columns((capacity,), {}, _stand_in(capacity, plain), year, lat, lon)


def _coordinate(table: PublishedTable, free: list[str], role: str) -> str | None:
    score = says.SCORES[role]
    has_digits = re.compile(r"\d").search
    fitting = [h for h in free if score(h) and _share(table.sample(h), lambda cell: has_digits(cell_text(cell))) > 0.5]
    return max(fitting, key=score, default=None)


def _year(table: PublishedTable, free: list[str]) -> str | None:
    named = [h for h in free if says.year_score(h) and not heading_period(h)]
    if any(map(says.is_plant_heading, table.headings)):  # the date of the list is not that of its plants
        named = [heading for heading in named if not says.is_as_of(heading)]
    named = [h for h in named if _share(table.sample(h), _is_dated) > (0.7 if says.capacity_score(h) else 0.3)]
    best = max(map(says.year_score, named), default=0)
    tied = sorted((h for h in named if says.year_score(h) == best), key=lambda h: table.cells(h).count(""))
    if any(_disagree(table, tied[0], other) for other in tied[1:]):
        raise OpenQuestion(Text("Which column says when the modules were installed?"), "columns", tied, "year")
    return tied[0] if tied else None


def _is_dated(cell: Any) -> bool:
    return bool(read_period(cell) or read_period(cell, year_first=True))


def _disagree(table: PublishedTable, one: str, other: str) -> bool:
    step = len(table.rows) // 400 + 1
    pairs = zip(*(map(read_period, table.cells(heading)[::step]) for heading in (one, other)), strict=True)
    return _share([abs(a.year - b.year) for a, b in pairs if a and b], bool) > _MOST_DISAGREEING


def _series(table: PublishedTable, free: list[str], chosen: str | None) -> dict[str, Period]:
    """The columns that give one kind of figure, each for the period in its heading."""
    named = {h: found for h in free if (found := heading_period(h))}
    kinds: dict[object, list[str]] = defaultdict(list)
    for heading, (_, rest) in named.items():
        if heading == chosen or (not says.is_no_capacity(rest) and holds_figures(table, heading)):
            signs = (says.figures_in, says.is_segment, says.is_solar, says.is_direct_current, says.is_after_inverter)
            kinds[tuple(sign(rest) for sign in signs)].append(heading)
    groups = []
    for group in kinds.values():
        if len({named[h][0] for h in group}) == len(group):
            groups.append(group)
        else:
            groups += [[h for h in group if named[h][1] == rest] for rest in dict.fromkeys(named[h][1] for h in group)]

    def merit(group: list[str]) -> tuple[bool, bool, float]:
        rest = named[group[-1]][1]
        return not says.is_segment(rest), len(group) > 1, says.capacity_score(rest) + is_total(rest)

    best = [group for group in groups if chosen in group] or [g for g in groups if merit(g) == max(map(merit, groups))]
    if len(best) > 1:
        raise _which_figures([group[-1] for group in best])
    if best and len({named[h][0] for h in best[0]}) < len(best[0]):
        return {chosen: named[chosen][0]} if chosen else {}
    return {heading: named[heading][0] for group in best for heading in sorted(group, key=lambda h: named[h][0])}


def _capacity(table: PublishedTable, plain: list[str], free: list[str]) -> str:
    if not plain:
        figures = [heading for heading in free if holds_figures(table, heading)]
        unnamed = [heading for heading in figures if says.is_bare_value(heading)]
        if len(unnamed) != 1:
            raise _which_figures(figures or free)
        return unnamed[0]
    if any(map(says.is_solar, table.titles)) and not any(map(says.is_other_fuel, (*table.titles, *table.headings))):
        plain = [heading for heading in plain if not says.is_segment(heading)] or plain  # the whole is solar too
    best = max(plain, key=says.capacity_score)
    if says.figures_in(best) == "scrap":  # beside capacity, it may be only what has gone already
        installed = [h for h in plain if says.is_capacity(h) and says.figures_in(h) != "scrap"]
        if installed and says.is_capacity(best):
            raise _which_figures([*installed, best])
    is_part = says.is_segment(best)  # rooftops alone are not the whole
    tied = [h for h in plain if says.capacity_score(h) == says.capacity_score(best) or (is_part and says.is_segment(h))]
    filled = {heading: len(table.rows) - table.cells(heading).count("") for heading in tied}
    tied = [heading for heading in tied if 2 * filled[heading] > max(filled.values())]
    if len({re.sub(r"\b[kmg]w|[万千兆吉]+瓦", "", words(heading)) for heading in tied}) > 1:  # in more than the unit
        raise _which_figures(tied)
    return tied[0]


def _stand_in(capacity: str, plain: list[str]) -> str | None:
    others = [h for h in plain if not (says.is_direct_current(h) or says.is_segment(h) or says.figures_in(h))]
    return max(others, key=says.capacity_score, default=None) if says.is_direct_current(capacity) else None


def _which_figures(headings: list[str]) -> OpenQuestion:
    hints = (Text("Repeat --column capacity=… to add several."),)
    return OpenQuestion(Text("Which column holds the capacity, or the scrap?"), "columns", headings, "capacity", hints)
