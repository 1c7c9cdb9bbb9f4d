"""Countries and grid areas as statistics name them, and a point to stand for each."""

import re
from functools import cache

from babel import Locale
from babel.core import get_global

from ..language.i18n import Name
from .gazetteer import name_key
from .towns import Place, town_table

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
# China's energy statistics list these grid areas and the Corps beside the provinces.
_PROVINCE_OF = {
    name_key(part): province
    for province, parts in {
        "新疆": "兵团,新疆兵团,新疆生产建设兵团,Xinjiang Corps,Xinjiang Production and Construction Corps",
        "内蒙古": "蒙东,蒙西,内蒙古东部,内蒙古西部,East Inner Mongolia,West Inner Mongolia",
        "河北": "冀北,冀南,河北南网,河北北网",
    }.items()
    for part in parts.split(",")
}


def province_of_grid(name: str) -> str:
    """Any other name stays as it is."""
    return _PROVINCE_OF.get(name_key(name), name)


@cache
def _codes() -> tuple[dict[str, str], dict[str, str]]:
    """By name, and by ISO code of two or three letters."""
    known = set(filter(str.isalpha, map(str, Locale("en").territories))) - {"EU", "EZ", "UN", "ZZ"}
    names = {
        name_key(name): str(code)
        for language in ("de", "zh", "en")
        for code, name in Locale(language).territories.items()
        if code in known
    }
    names |= {name_key(name): code for code, others in _ALSO.items() for name in others.split(",")}
    aliases = get_global("territory_aliases")
    longer = {name_key(alias): codes[0] for alias, codes in aliases.items() if alias.isalpha() and codes[0] in known}
    return names, longer | {code.lower(): code for code in known}


def country_named(text: str, may_be_code: bool = False) -> str | None:
    """Codes count only where asked for: DE and CA are states too."""
    names, codes = _codes()
    key = name_key(re.sub(r"\(.*\)", "", text[:100]))
    return names.get(name_key(text[:100])) or names.get(key) or (codes.get(key) if may_be_code else None)


@cache
def country_place(code: str) -> Place | None:
    """At its largest town."""
    towns = town_table()
    if (own := towns[towns["country"] == code]).empty:
        return None
    name, (lat, lon) = country_name(code), own[["lat", "lon"]].iloc[0]
    return Place("country", name.plain, name.chinese, code, "", 0, float(lat), float(lon))


def country_name(code: str) -> Name:
    return Name(*(str(Locale(language).territories.get(code, code)) for language in ("en", "zh")))
