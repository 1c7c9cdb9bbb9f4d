"""From names to coordinates, offline. A name that could be several places is never guessed."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from .geography import great_circle_km, in_space
from .towns import Place, local_names, nearest_towns, place_at, place_table

__all__ = [
    "Match",
    "Place",
    "are_counties",
    "find_places",
    "find_roughly",
    "is_known",
    "name_key",
    "nearest_towns",
    "not_a_country",
]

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
_ADDRESS_BREAK = re.compile(r"[,，、;；(（)）/|]| [-–] |\S*\d[\d-]*")
_MOST_PIECES = 12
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


def find_roughly(names: Sequence[str], country: str | None = None, near: ArrayLike = ()) -> list[Place | None]:
    """For each street address or unknown village, the town or province that its text also names, if any."""
    pieces = {name: [piece for piece in _pieces(name[:200]) if _named(piece)][:_MOST_PIECES] for name in names}
    named = ([option for piece in own for option in _named(piece)] for own in pieces.values())
    known = np.asarray(near, dtype=float).reshape(-1, 2)
    countries = {_country_code(country)} if country else _likeliest_countries(named, known)

    @cache
    def readings(own: tuple[str, ...]) -> list[str]:
        """A town in its province is the surest, then a province, and then a town alone."""
        local = {piece: {o.place.kind for o in _named(piece) if o.place.country in countries} for piece in own}
        alone = sorted(filter(local.get, own), key=lambda piece: "region" not in local[piece])
        pairs = (f"{town}, {area}" for town, area in permutations(alone, 2))
        return [*[pair for pair in pairs if any(o.place.country in countries for o in _options(pair))][:1], *alone[:1]]

    tried = list(dict.fromkeys(reading for own in pieces.values() for reading in readings(tuple(own))))
    places = {match.name: match.place for match in find_places(tried, country, near)}
    return [next(filter(None, map(places.get, readings(tuple(pieces[name])))), None) for name in names]


def _pieces(text: str) -> list[str]:
    """The parts of an address that may name a place. Streets are named after towns, so words count only at its ends."""
    pieces = [part.strip() for part in reversed(_ADDRESS_BREAK.split(text))]
    words = [word for word in text.split() if not any(map(str.isdigit, word))]
    if words and "," not in text and (len(text.split()) > 2 or not text.isascii()):
        runs = [words[-count:] for count in (3, 2, 1)]
        runs += [words[-3:-1], words[-2:-1]] if is_known(words[-1]) else []  # the town before its state
        runs += [words[:count] for count in (3, 2, 1)] if text.startswith(words[0]) else []
        runs += [words[1:2]] if is_known(words[0]) and not text[:1].isascii() else []
        pieces += [run for run in map(" ".join, runs) if len(run) > 3 or run.isupper() or not run.isascii()]
    if "\u3400" <= text[:1] <= "\u9fff":  # Chinese and Japanese start with the largest area, and have no spaces
        ends = [0, *(found.end() for found in re.finditer("(?<=..)[省市县区州都道府県]", text[:20]))]
        pieces += [*reversed([text[start:end] for start in ends for end in ends if start < end]), text[:3], text[:2]]
    return list(dict.fromkeys(piece for piece in pieces if len(piece) > 1))


def are_counties(names: Sequence[str]) -> bool:
    """Whether one of the United States has a county of each name, and some of them are nothing else."""
    homes = [{option.place.region for option in _spelt(name_key(f"{name} County"))} for name in names]
    return len(names) > 2 and bool(set.intersection(*homes)) and sum(map(is_known, names)) <= 0.8 * len(names)


def is_known(name: str) -> bool:
    """Whether some place is spelt just so."""
    return name_key(name[:200]) in _index()


@dataclass(frozen=True)
class _Option:
    place: Place
    is_alias: bool
    is_qualified: bool = False  # the name said where it lies


def _words(name: str) -> str:
    """Without case, accents and punctuation. "And" goes as "&" does."""
    text = name.casefold().replace(" and ", " ")
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = text.translate(_UNACCENTED)
    return _SAINT.sub("saint", _NOT_LETTERS.sub(" ", text).strip())


def name_key(name: str) -> str:
    return _words(name).replace(" ", "")


@cache
def _index() -> dict[str, dict[int, bool]]:
    """For each spelling, the rows that bear it, and whether only as an alias."""
    index: dict[str, dict[int, bool]] = defaultdict(dict)
    columns = place_table()[["name", "name_zh", "aliases", "code"]].assign(local=local_names()).to_numpy().tolist()
    for row, (name, name_zh, aliases, code, local) in enumerate(columns):
        postal = code.partition("-")[2]  # NC, of US-NC
        others = [*aliases.split("|"), *local.split("|"), code, postal if postal.isalpha() else ""]
        for alias in filter(None, others):
            index[name_key(alias)][row] = True
            if alias.endswith(("市", "州")) and len(alias) > 2 and not name_zh:
                index[name_key(alias[:-1])][row] = True
        for own in filter(None, (name, name_zh)):
            index[name_key(own)][row] = False
    index.pop("", None)
    return dict(index)


def _spelt(key: str) -> list[_Option]:
    found = [_Option(place_at(row), is_alias) for row, is_alias in _index().get(key, {}).items()]
    return sorted(found, key=lambda option: -option.place.population)


@lru_cache(maxsize=20_000)
def _named(name: str) -> list[_Option]:
    if found := _spelt(name_key(name)):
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
    if place.country == _countries().get(name_key(area)) or (place.region and name_key(place.region) == name_key(area)):
        return True
    options = [option for option in _options(area) if option.place.country == place.country]
    if not any(option.place.kind == "region" for option in options):  # Oregon is the state, not Missouri's county
        options += _spelt(name_key(f"{area} County"))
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
    names = {
        name_key(Locale(language).territories.get(code, code)): code for code in codes for language in ("en", "zh")
    }
    return names | {code.lower(): code for code in codes} | {"uk": "GB", "usa": "US"}


def _country_code(country: str) -> str:
    if code := _countries().get(name_key(country)):
        return code
    raise not_a_country(country)


def not_a_country(text: str) -> InputError:
    return InputError(Text("“{value}” is not a country. Use its two-letter code, such as CN or US.", value=text[:60]))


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
    options = _in_shared_state(options)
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


def _in_shared_state(options: dict[str, list[_Option]]) -> dict[str, list[_Option]]:
    """Counties are read together, in the states that have them all."""
    homes = [{o.place.region for o in found if o.place.kind == "county"} for found in options.values() if found]
    if len(homes) < 2 or not (shared := set.intersection(*homes)):
        return options
    return {name: [option for option in found if option.place.region in shared] for name, found in options.items()}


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
    """A city and the district, city-state or province of its name are one place."""
    kept: list[_Option] = []
    for option in sorted(found, key=lambda option: -kinds[option.place.kind]):
        if not kept or great_circle_km(_points([option]), _points(kept)).min() > _SAME_PLACE_KM:
            kept.append(option)
    town, region = (next((option for option in kept if option.place.kind == k), None) for k in ("town", "region"))
    if len(kept) == 2 and town and region and town.place.region == region.place.name:
        return [town if kinds["town"] > kinds["region"] else region]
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
    close = process.extract(name_key(name[:200]), list(known), scorer=fuzz.ratio, score_cutoff=66, limit=3)
    return tuple(known[key] for key, score, _at in close if score >= close[0][1] - 8)


@cache
def _names_in(countries: frozenset[str]) -> dict[str, str]:
    table = place_table()
    table = table[table["country"].isin(countries)] if countries else table
    return {name_key(name): name for name in (*table["name"], *table["name_zh"]) if name}
