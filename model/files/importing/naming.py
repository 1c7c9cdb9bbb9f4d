"""The columns that name places, and finding the rows that have no coordinates by those names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ...case.schema import plain
from ...language.i18n import Listed, Text
from ...language.units import figure, percent
from ...places.countries import country_named, country_place, province_of_grid
from ...places.gazetteer import Match, Place, are_counties, find_places, find_roughly, is_known
from ..cells.words import without_footnote
from . import vocabulary as says
from .columns import holds_names
from .options import WORLD, ImportOptions, OpenQuestion
from .rows import Rows

_TRIED = 40  # names of each column, to see whether it holds places
_MOST_TOLD = 10
_MUCH = 0.5  # of the capacity
_REMARK = re.compile(
    r"\s*[(（].*[)）]\s*$|^\s*(?:\d+[.、)]|[一二三四五六七八九十]+、|其中[:：]?|of which:?)\s*", re.IGNORECASE
)


@dataclass(frozen=True)
class Level:
    """A column of place names, and the column of larger areas that tells namesakes apart."""

    heading: str
    within: str | None = None
    is_of_countries: bool = False
    kind: str = ""  # of most of the places found
    found: float = 0  # the share of the names tried


def place_levels(rows: Rows, names: list[str], options: ImportOptions, country: str | None) -> list[Level]:
    """The columns whose names the gazetteer knows, the finest first."""
    if chosen := (typed := options.columns.get("place")) and rows.table.heading(typed):
        names = [chosen, *(names[names.index(chosen) + 1 :] if chosen in names else [])]
    levels: list[Level] = []
    for heading in reversed(names):
        texts = rows.texts(heading)[~rows.frame["is_total"]]
        tried = texts[texts != ""].drop_duplicates()
        tried = tried.iloc[:: len(tried) // _TRIED + 1]
        is_code = says.is_country_heading(heading) or options.country == WORLD
        is_code |= bool(country) and {country_named(text, True) for text in tried} == {country}
        countries = sum(bool(country_named(text, is_code)) for text in tried)
        is_of_countries = says.is_country_heading(heading) or 2 * countries > len(tried)
        in_country = next((level.heading for level in levels if level.is_of_countries and not country), None)
        level, matches = _tried(rows, Level(heading, in_country, is_of_countries), tried.index, country)
        wider = next((other for other in levels if other.kind in ("region", "prefecture", "county")), None)
        # Beside provinces, another column of provinces is their codes, and says nothing of where they lie.
        is_twin = wider and level.kind == "region" and rows.texts(wider.heading).nunique() >= texts.nunique()
        if wider and not is_twin:
            level, matches = _tried(rows, replace(level, within=wider.heading), tried.index, country)
        known = [match.name for match in matches if match.place or match.candidates]
        if 2 * len(known) < len(tried) and not level.within and says.place_score(heading) != 1:  # perhaps addresses
            known = [place.name for place in find_roughly(list(tried), country) if place]
        # A column may well name plants or kinds, and A or B is the code of some province.
        in_words = sum(len(name) > 3 or not name.isascii() for name in known) / max(len(tried), 1)
        if says.place_score(heading) > 1:
            is_fit = len(known) > 0.25 * len(tried)
        else:
            is_fit = in_words > 0.6 if says.place_score(heading) else (in_words > 0.25 or level.found > 0.6)
        if not (country or is_of_countries or levels or says.is_state_heading(heading)) and _are_country_codes(tried):
            if is_fit and (regions := Counter(m.place.country for m in matches if m.place).most_common(1)):
                question = Text(
                    "The codes under “{heading}” could be countries, or parts of one. Where are the places?",
                    heading=heading,
                )
                raise OpenQuestion(question, "country", (WORLD, regions[0][0]))
            level, is_fit = Level(heading, None, True, "country", 1), True
        if wider and is_twin and heading != chosen and level.found < wider.found:
            continue
        if is_fit or heading == chosen:
            levels = [other for other in levels if not (is_twin and other is wider)] + [level]
    levels.reverse()
    return [level for level in levels if not level.is_of_countries or level is levels[0]]


def _tried(rows: Rows, level: Level, at: "pd.Index[int]", country: str | None) -> tuple[Level, list[Match]]:
    matches = _matches(rows, level, at, country)
    kinds = Counter(place.kind for match in matches for place in filter(None, [match.place, *match.candidates[:1]]))
    kind = max(kinds, key=lambda kind: kinds[kind], default="")
    return replace(level, kind=kind, found=sum(bool(match.place) for match in matches) / max(len(at), 1)), matches


def _are_country_codes(texts: "pd.Series[str]") -> bool:
    codes = [text for text in texts if text.isupper() and len(text) in (2, 3) and country_named(text, True)]
    return len(codes) > max(1, 0.9 * len(texts))


def _matches(rows: Rows, level: Level, at: "pd.Index[int]", country: str | None) -> list[Match]:
    written = rows.texts(level.heading).loc[at].tolist()
    if level.is_of_countries:
        codes = {text: country_named(without_footnote(text), True) for text in set(written)}
        return [Match(text, country_place(code) if (code := codes[text]) else None) for text in written]
    areas = rows.texts(level.within).loc[at].tolist() if level.within else [""] * len(written)
    pairs = list(dict.fromkeys(zip(written, areas, strict=True)))
    near = _placed_already(rows)
    is_of_counties = says.is_county_heading(level.heading) or (country in (None, "US") and are_counties([*{*written}]))

    def spelt(name: str, area: str) -> str:
        name = province_of_grid(without_footnote(name))
        if is_of_counties and not says.is_county_heading(name) and is_known(f"{name} County"):
            name += " County"
        is_said = plain(area)[:20] in plain(name) and not says.is_county_heading(name)
        return f"{name}, {area}" if area and not is_said else name

    names = [spelt(*pair) for pair in pairs]
    others = [] if level.within else rows.table.unfiltered.get(level.heading, [])  # NC alone could be anywhere

    def find(names: list[str]) -> list[Match]:
        found = find_places([*names, *others], country, near)[: len(names)]
        return list(map(_as_region, found)) if says.is_state_heading(level.heading) else found

    found = find(names)
    # "Xinjiang (with Corps)" and "3. Hebei", but not "Paris (Texas)", which the gazetteer reads itself.
    bare = [
        name if match.place or match.candidates else spelt(_REMARK.sub("", own[:200]), area)
        for name, match, (own, area) in zip(names, found, pairs, strict=True)
    ]
    by_pair = dict(zip(pairs, found if bare == names else find(bare), strict=True))
    return [by_pair[pair] for pair in zip(written, areas, strict=True)]


def _as_region(match: Match) -> Match:
    regions = [place for place in match.candidates if place.kind == "region"]
    return Match(match.name, regions[0]) if len(regions) == 1 else match


def _placed_already(rows: Rows) -> pd.DataFrame:
    points = rows.frame[["lat", "lon"]].dropna()
    return points.iloc[:: len(points) // 200 + 1]


def _unplaced(rows: Rows, level: Level) -> "pd.Index[int]":
    return rows.frame.index[rows.frame["lat"].isna() & (rows.texts(level.heading) != "")]


def _put(rows: Rows, places: dict[int, Place]) -> None:
    for column in ("lat", "lon", "name", "name_zh", "kind", "region") if places else ():
        rows.frame.loc[list(places), column] = [getattr(place, column) for place in places.values()]


def find_by_name(rows: Rows, levels: Sequence[Level], country: str | None) -> dict[int, Match]:
    """Fills in what the finest column names. Returns, by row, the failed look-ups."""
    rows.frame = rows.frame.assign(name="", name_zh="", kind="", region="")
    if not levels or (at := _unplaced(rows, level := levels[0])).empty:
        return {}
    matches = dict(zip(at, _matches(rows, level, at, country), strict=True))
    places = {row: match.place for row, match in matches.items() if match.place}
    if places and level.is_of_countries:
        rows.warn(Text("Each country stands at its largest town. Figures by province or plant give a truer plan."))
    elif places and rows.frame["lat"].notna().any():
        named = {"heading": level.heading, "rows": figure(len(places))}
        rows.warn(Text("Rows with no closer position stand at the place under “{heading}”: {rows}.", **named))
    _put(rows, places)
    towns = Listed(dict.fromkeys(place.name for place in places.values() if place.kind == "town"))
    if towns.items and says.is_county_heading(level.heading):
        rows.warn(
            Text("These counties were put at towns of their name, which may lie elsewhere: {names}.", names=towns)
        )
    return {row: match for row, match in matches.items() if not match.place}


def place_roughly(rows: Rows, levels: Sequence[Level], country: str | None, totals: Sequence[int] = ()) -> None:
    """An address or an unknown town stands at the town or province that its own cell names, or else its row."""
    moved: dict[int, Place] = {}
    for depth, level in enumerate(level for level in levels if not level.is_of_countries):
        at = _unplaced(rows, level).difference([*totals, *rows.frame.index[rows.frame["is_total"]]])
        if depth:
            found = [match.place for match in _matches(rows, level, at, country)]
        else:
            texts = rows.texts(level.heading) + (", " + rows.texts(level.within) if level.within else "")
            found = find_roughly(list(texts.loc[at]), country, _placed_already(rows)) if len(at) else []
        # It lies in the province, and is not the province, which may have a row of its own.
        places = {row: replace(p, kind="", region=p.region or p.name) for row, p in zip(at, found, strict=True) if p}
        _put(rows, places)
        moved |= places
    if moved:
        frame = rows.frame
        frame.loc[list(moved), "finer"] += frame.loc[list(moved), "label"]
        message = Text(
            "Rows whose own place is not known stand at the town or province that they name: {rows} ({places}).",
            rows=figure(len(moved)),
            places=Listed(dict.fromkeys(f"{frame['label'][row][:40]} → {p.name}" for row, p in moved.items()), 5),
        )
        rows.warn(message)


def leave_out_unplaced(rows: Rows, failed: dict[int, Match], is_accepted: bool) -> None:
    """Asks if most of the capacity would be lost, unless the user has named the column of places."""
    frame = rows.frame
    lost = frame[frame["lat"].isna()].sort_values("amount", ascending=False, kind="stable")
    share = lost["amount"].sum() / (frame["amount"].sum() or 1)
    if _MUCH < share < 1 and failed and not is_accepted:
        question = Text(
            "{share} of the capacity is at places that are not known. Which column names the places?",
            share=percent(share),
        )
        faults = list({match.name: match.fault for match in failed.values()}.values())[:3]
        named_columns = [heading for heading in rows.table.headings if holds_names(rows.table, heading)]
        raise OpenQuestion(question, "columns", named_columns, "place", tuple(faults))
    if share > _MUCH / 5:
        rows.warn(Text("{share} of the capacity could not be placed, and is not in the plan.", share=percent(share)))
    named = {failed[row].name: row for row in lost.index if row in failed}
    for row in list(named.values())[:_MOST_TOLD]:
        rows.warn(failed[row].fault, row)
    for is_doubt in (True, False):
        chosen = [row for row in lost.index if row in failed and bool(failed[row].candidates) == is_doubt]
        names = Listed(dict.fromkeys(failed[row].name[:60] for row in chosen), 5)
        reason = Text("The name is in doubt: {names}.", names=names)
        reason = reason if is_doubt else Text("The place is not known: {names}.", names=names)
        rows.leave_out(rows.frame.index.to_series().isin(chosen), reason)
    rows.leave_out(rows.frame["lat"].isna(), Text("No usable coordinates or place name."))


def which_place(rows: Rows) -> OpenQuestion:
    named = [heading for heading in rows.columns.free if holds_names(rows.table, heading)]
    if not named and not any(map(says.lat_score, rows.table.headings)):
        question = Text(
            "No column names a place, and postcodes cannot be placed. Add a column of towns or provinces. Or are the "
            "figures for one country, and which?"
        )
        return OpenQuestion(question, "country")
    question = Text(
        "No coordinates in degrees and no known place names were found; postcodes cannot be placed. Which column "
        "names a town, county or province?"
    )
    hint = Text("For coordinates, use --column lat=… and --column lon=…. For a whole country, use --country.")
    return OpenQuestion(
        question, "columns", named or rows.columns.free, "place", (hint, *(w.message for w in rows.warnings[:3]))
    )
