"""Countries as statistics name them, and a point to stand for each."""

import re
from functools import cache

from babel import Locale
from babel.core import get_global

from ...case.schema import plain
from ...places.towns import Place, town_table

# Forms that the UN and other publishers use, and the locale data lacks.
_ALSO = {
    "GB": "UK,Great Britain,England,Scotland,Wales,Northern Ireland,"
    "United Kingdom of Great Britain and Northern Ireland",
    "US": "USA,United States of America",
    "KR": "Republic of Korea,Korea Rep,Korea",
    "RU": "Russian Federation",
    "TR": "Turkey",
    "CZ": "Czech Republic",
    "CN": "People's Republic of China",
}


@cache
def _codes() -> tuple[dict[str, str], dict[str, str]]:
    """By name, and by ISO code of two or three letters."""
    known = set(filter(str.isalpha, map(str, Locale("en").territories))) - {"EU", "EZ", "UN", "ZZ"}
    names = {
        plain(name): str(code)
        for language in ("de", "zh", "en")
        for code, name in Locale(language).territories.items()
        if code in known
    }
    names |= {plain(name): code for code, others in _ALSO.items() for name in others.split(",")}
    aliases = get_global("territory_aliases")
    longer = {plain(alias): codes[0] for alias, codes in aliases.items() if alias.isalpha() and codes[0] in known}
    return names, longer | {code.lower(): code for code in known}


def country_named(text: str, may_be_code: bool = False) -> str | None:
    """Codes count only where asked for: DE and CA are states too."""
    names, codes = _codes()
    key = plain(re.sub(r"\(.*\)", "", text[:100]).replace(" and ", " "))
    return names.get(plain(text[:100])) or names.get(key) or (codes.get(key) if may_be_code else None)


@cache
def country_place(code: str) -> Place | None:
    """At its largest town."""
    towns = town_table()
    if (own := towns[towns["country"] == code]).empty:
        return None
    english, chinese = (Locale(language).territories.get(code, code) for language in ("en", "zh"))
    return Place("country", english, chinese, code, "", 0, float(own["lat"].iloc[0]), float(own["lon"].iloc[0]))
