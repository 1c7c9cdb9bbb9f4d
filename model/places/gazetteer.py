"""From names to coordinates, offline. A name that could be several places is never guessed."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from .geography import great_circle_km, in_space
from .towns import Place, nearest_towns, place_at, place_table

__all__ = ["Match", "Place", "find_places", "is_known", "nearest_towns"]

_SAME_PLACE_KM = 15
_OVER_THE_BORDER_KM = 300
_ACROSS_A_COUNTY_KM = 200
_MOST_SPELT = 50  # unknown names that get close spellings, which are slow to find

# Words round a name, with the kinds of place that they can mean.
_REGION, _ANY = ("region",), ("region", "prefecture", "county", "town")
_PEOPLES = "(?:维吾尔|壮族|回族)?"
_AFFIXES = [
    (re.compile(f"(?<=..)(?:省|{_PEOPLES}自治区)$"), _REGION),
    (re.compile(r"(?: (?:uygh?ur|zhuang|hui))? autonomous region$|^state of | state$"), _REGION),
    (re.compile(r"^province of | (?:province|sheng)$"), _REGION),
    (re.compile(r"(?<=..)(?:自治县|县|(?<!地)(?<!政)区|旗)$| (?:county|district|xian|qu)$|^county "), ("county",)),
    (re.compile(r"(?<=..)(?:市|自治州|州|特别行政区|地区|盟|镇)$"), _ANY),
    (re.compile(r"^city of | (?:city|shi|town|municipality|(?:autonomous )?prefecture|region)$"), _ANY),
]
_UNACCENTED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_NOT_LETTERS = re.compile(r"[\W_]+")
_SAINT = re.compile(r"^st\b")


@dataclass(frozen=True)
class Match:
    """What a name was found to be. Without a `place` it is in doubt between `candidates`, or unknown."""

    name: str
    place: Place | None = None
    candidates: tuple[Place, ...] = ()
    spellings: tuple[str, ...] = ()  # known names close to an unknown one

    @property
    def fault(self) -> Text:
        """Why there is no place, and the remedy."""
        if self.candidates:
            return Text(
                "“{name}” could be {places}. Write the one you mean in full, or give its lat and lon.",
                name=self.name,
                places=Listed((Text("“{name}”", name=place.full_name) for place in self.candidates), 6),
            )
        if self.spellings:
            return Text(
                "No place called “{name}” is known. Did you mean {names}? If not, give its lat and lon.",
                name=self.name[:60],
                names=Listed(self.spellings),
            )
        return Text("No place called “{name}” is known. Give its lat and lon.", name=self.name[:60])


def find_places(names: Iterable[str], country: str | None = None, near: ArrayLike = ()) -> list[Match]:
    """A match for each name, in order. The names are read together, as places of one area.

    A name may carry its region or country: "Paris, TX", "山东省济南市". `country` is a two-letter code, and `near`
    holds the latitude and longitude of any other places of the same list.
    """
    names = list(names)
    known = np.asarray(near, dtype=float).reshape(-1, 2)
    options = {name: _options(name) for name in dict.fromkeys(names)}
    countries = {_country_code(country)} if country else _likeliest_countries(options.values(), known)
    local = {name: [o for o in found if o.place.country in countries] for name, found in options.items()}
    local = _narrowed(local, known)
    settled = np.concatenate([known, _points([found[0] for found in local.values() if len(found) == 1])])

    matches, unknown = {}, 0
    for name, found in local.items():
        is_sure = True
        if not found and not country and options[name]:
            found, is_sure = _abroad(options[name], settled)
        if len(found) == 1 and is_sure:
            matches[name] = Match(name, found[0].place)
        elif found:
            matches[name] = Match(name, candidates=tuple(option.place for option in found))
        else:
            unknown += 1
            matches[name] = Match(name, spellings=_close_spellings(name, countries) if unknown <= _MOST_SPELT else ())
    return [matches[name] for name in names]


def is_known(name: str) -> bool:
    """Whether some place is spelt just so."""
    return _key(name[:200]) in _index()


@dataclass(frozen=True)
class _Option:
    place: Place
    is_alias: bool
    is_qualified: bool = False  # the name said where it lies


def _words(name: str) -> str:
    """Without case, accents and punctuation."""
    text = name.casefold()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = text.translate(_UNACCENTED)
    return _SAINT.sub("saint", _NOT_LETTERS.sub(" ", text).strip())


def _key(name: str) -> str:
    return _words(name).replace(" ", "")


@cache
def _index() -> dict[str, dict[int, bool]]:
    """For each spelling, the rows that bear it, and whether only as an alias."""
    index: dict[str, dict[int, bool]] = defaultdict(dict)
    columns = place_table()[["name", "name_zh", "aliases", "code"]].to_numpy().tolist()
    for row, (name, name_zh, aliases, code) in enumerate(columns):
        postal = code.partition("-")[2]  # NC, of US-NC
        others = [*aliases.split("|"), code, postal if postal.isalpha() else ""]
        for alias in filter(None, others):
            index[_key(alias)][row] = True
            if alias.endswith(("市", "州")) and len(alias) > 2 and not name_zh:
                index[_key(alias[:-1])][row] = True
        for own in filter(None, (name, name_zh)):
            index[_key(own)][row] = False
    index.pop("", None)
    return dict(index)


def _spelt(key: str) -> list[_Option]:
    found = [_Option(place_at(row), is_alias) for row, is_alias in _index().get(key, {}).items()]
    return sorted(found, key=lambda option: -option.place.population)


def _named(name: str) -> list[_Option]:
    if found := _spelt(_key(name)):
        return found
    words = _words(name)
    for affix, kinds in _AFFIXES:
        for text in (words, words.replace(" ", "")):
            if (bare := affix.sub("", text)) != text and (found := _spelt(bare.replace(" ", ""))):
                of_kind = [option for option in found if option.place.kind in kinds]
                return of_kind or [option for option in found if option.place.kind != "region"] or found
    return []


def _options(name: str) -> list[_Option]:
    name = name[:200]
    if found := _named(name):
        return found
    first, *areas = [part for part in re.split(r"[,，、(（)）/]", name) if part.strip()] or [""]
    readings = [(first, areas), (areas[-1], [first, *areas[:-1]])] if areas else []
    if not name.isascii():  # Chinese puts the larger area first, with no space
        readings += [(name[at:], [name[:at]]) for at in range(2, min(len(name) - 1, 16))]
    readings += [(own.removesuffix(" County"), areas) for own, areas in readings[:1]]  # a city that is in no county
    for own, areas in readings:
        if found := [option for option in _named(own) if all(_lies_in(option.place, area) for area in areas)]:
            return [_Option(option.place, option.is_alias, True) for option in found]
    return []


def _lies_in(place: Place, area: str) -> bool:
    if place.country == _countries().get(_key(area)) or (place.region and _key(place.region) == _key(area)):
        return True
    options = [option for option in _options(area) if option.place.country == place.country]
    if not any(option.place.kind == "region" for option in options):  # Oregon is the state, not Missouri's county
        options += _spelt(_key(f"{area} County"))
    for larger in (option.place for option in options):
        if larger.kind == "region" and larger.name == place.region:
            return True
        if larger.kind == "prefecture" and place.kind == "county" and _prefectures()[place] == _prefectures()[larger]:
            return True
        if (larger.kind, larger.country, larger.region) == ("county", "US", place.region):
            return bool(great_circle_km([(larger.lat, larger.lon)], [(place.lat, place.lon)]) < _ACROSS_A_COUNTY_KM)
    return False


@cache
def _prefectures() -> dict[Place, str]:
    """China's codes start with four digits for the prefecture."""
    table = place_table()
    codes = table.loc[table["kind"].isin(["prefecture", "county"]), "code"]
    return {place_at(row): code[:4] for row, code in zip(codes.index, codes, strict=True)}


@cache
def _countries() -> dict[str, str]:
    from babel import Locale

    codes = set(place_table()["country"])
    names = {_key(Locale(language).territories.get(code, code)): code for code in codes for language in ("en", "zh")}
    return names | {code.lower(): code for code in codes} | {"uk": "GB", "usa": "US"}


def _country_code(country: str) -> str:
    if code := _countries().get(_key(country)):
        return code
    raise InputError(Text("“{value}” is not a country. Use its two-letter code, such as CN or US.", value=country[:60]))


def _likeliest_countries(options: Iterable[list[_Option]], known: Floats) -> set[str]:
    """Those that fit most names; several if they fit equally well."""
    votes = Counter(town.country for town in nearest_towns(known))
    for found in options:
        votes.update({option.place.country for option in found})
    most = max(votes.values(), default=0)
    return {country for country, count in votes.items() if count == most}


def _points(options: Sequence[_Option]) -> Floats:
    return np.array([(option.place.lat, option.place.lon) for option in options]).reshape(-1, 2)


def _narrowed(options: dict[str, list[_Option]], known: Floats) -> dict[str, list[_Option]]:
    """Each name's options, less those that the rest of the list rules out."""
    kinds = Counter(kind for found in options.values() for kind in {option.place.kind for option in found})
    regions = kinds["region"]
    towns = sum(any(option.place.kind != "region" for option in found) for found in options.values())
    if regions != towns:
        options = {
            name: [o for o in found if (o.place.kind == "region") == (regions > towns)] or found
            for name, found in options.items()
        }
    settled = [found[0] for found in options.values() if len(found) == 1]
    points = np.concatenate([known, _points(settled)])
    homes = {(p.country, p.region) for p in [*(o.place for o in settled), *nearest_towns(known)]}
    area = _Area(points) if len(points) else None

    def narrow(found: list[_Option]) -> list[_Option]:
        if len(found) < 2:
            return found
        if len(homes) == 1 and len(points) > 2:
            found = [o for o in found if (o.place.country, o.place.region) in homes] or found
        if area:
            found = area.within_reach(found)
        commonest = max(kinds[option.place.kind] for option in found)
        found = [option for option in found if 2 * kinds[option.place.kind] > commonest]
        return _distinct([option for option in found if not option.is_alias] or found, kinds)

    return {name: narrow(found) for name, found in options.items()}


class _Area:
    """Where the places that are not in doubt lie."""

    def __init__(self, points: Floats) -> None:
        space = in_space(points)
        self.centre = points[[(space @ space.mean(axis=0)).argmax()]]
        self.radius_km = float(great_circle_km(self.centre, points).max())

    def within_reach(self, found: list[_Option]) -> list[_Option]:
        """All that lie in the area, or are not much farther from it than the nearest."""
        km = great_circle_km(self.centre, _points(found))[0]
        reach = max(1.25 * self.radius_km + 50, 2.5 * km.min())
        return [option for option, away in zip(found, km, strict=True) if away <= reach]


def _distinct(found: list[_Option], kinds: Counter[str]) -> list[_Option]:
    """A city and the district or city-state of its name are one place."""
    kept: list[_Option] = []
    for option in sorted(found, key=lambda option: -kinds[option.place.kind]):
        if not kept or great_circle_km(_points([option]), _points(kept)).min() > _SAME_PLACE_KM:
            kept.append(option)
    return kept


def _abroad(found: list[_Option], settled: Floats) -> tuple[list[_Option], bool]:
    """A name that the list's country lacks is sure only if it says where it is, or lies just over the border."""
    found = _distinct(found, Counter())
    if found[0].is_qualified or not len(settled):
        return found, found[0].is_qualified
    km = great_circle_km(_points(found), settled).min(axis=1)
    close = [option for option, away in zip(found, km, strict=True) if away <= _OVER_THE_BORDER_KM]
    return close or found, bool(close)


def _close_spellings(name: str, countries: set[str]) -> tuple[str, ...]:
    from rapidfuzz import fuzz, process

    known = _names_in(frozenset(countries))
    close = process.extract(_key(name[:200]), list(known), scorer=fuzz.ratio, score_cutoff=66, limit=3)
    return tuple(known[key] for key, score, _at in close if score >= close[0][1] - 8)


@cache
def _names_in(countries: frozenset[str]) -> dict[str, str]:
    table = place_table()
    table = table[table["country"].isin(countries)] if countries else table
    return {_key(name): name for name in (*table["name"], *table["name_zh"]) if name}
