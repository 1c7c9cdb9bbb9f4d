"""Units of power, mass, distance and money, as people write them."""

import re
import unicodedata
from collections.abc import Sequence

from ...case.schema import Kind
from ...language.i18n import Text
from ..formats.sheet import Row, cell_text
from .words import has_any, words

_POWER_SIZES = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "万千瓦": 10.0, "GW": 1e3, "亿千瓦": 1e5, "TW": 1e6}
_MASS_SIZES = {"lb": 0.00045359237, "kg": 1e-3, "short tons": 0.90718474, "t": 1.0, "kt": 1e3, "万吨": 1e4, "Mt": 1e6}
UNIT_SIZES = _POWER_SIZES | _MASS_SIZES  # in MW or tonnes
_KM = {"km": 1, "公里": 1, "千米": 1, "m": 1e-3, "米": 1e-3, "mi": 1.609344, "miles": 1.609344}

# Each unit's spellings, as `words` leaves them. The first that matches counts.
_RATING = "(?: ?(?:p|e|el|elec|dc|ac|peak))?"
_SPELLINGS = {
    "kW": f"(?:k ?w|kilowatts?){_RATING}|千瓦(?!时)",
    "MW": f"(?:m ?w|megawatts?){_RATING}|兆瓦(?!时)",
    "GW": f"(?:g ?w|gigawatts?){_RATING}|吉瓦(?!时)",
    "TW": f"(?:tw|terawatts?){_RATING}",
    "W": "(?:w|wp|watts?)$",
    "Mt": "mt|megatonnes?",
    "kt": "kt|kilotonnes?",
    "kg": "kg|kilograms?|千克|公斤",
    "lb": "lbs?",
    "short tons": "(?:short|us) tons?",
    "t": "(?:metric )?(?:t|tons?|tonnes?)|吨",
}
_SCALES = {"10 ?000|10 ?4|万": 1e4, "1 ?000|000|10 ?3|thousand|千": 1e3, "10 ?6|million|百万": 1e6, "亿": 1e8}
_SCALE = rf"(?:(?<![\da-z])({'|'.join(_SCALES)})s?(?: of)? ?)?"
_PATTERNS = [
    re.compile(_SCALE + "(?<![a-z])(?:" + "|".join(f"({_SPELLINGS[unit]})" for unit in units) + ")(?![a-z])")
    for units in ([unit for unit in _SPELLINGS if unit in sizes] for sizes in (_POWER_SIZES, _MASS_SIZES))
]
_TWO_WAY_TONS = re.compile(r"(?<![A-Za-z])(?:MT|mt|mT)(?![A-Za-z])")
_UNIT_NOTE = re.compile(r"(?:单位|\bunits?)\s*:\s*([^()]+)", re.IGNORECASE)
_MONEY_SCALES = {
    "": 1,
    "k": 1e3,
    "千": 1e3,
    "thousand": 1e3,
    "thousands": 1e3,
    "万": 1e4,
    "m": 1e6,
    "mn": 1e6,
    "百万": 1e6,
    "million": 1e6,
    "millions": 1e6,
    "亿": 1e8,
}
_CURRENCY = re.compile(r"[¥$€£]|人民币|美元|欧元|元|\b[Yy]uan\b|[A-Z]{3}\b|\b(?:cny|rmb|usd|eur|gbp)\b")
_PER_YEAR = re.compile(r"\s*(?:/|per |a |每)\s*(?:years?|yr|y|a|年)$", re.IGNORECASE)
_PER_TONNE = re.compile(r"\s*(?:/|per |每)\s*(?:t|ton|tonne|吨)$", re.IGNORECASE)

is_alternating = has_any("ac|[kmg]wac", "交流")


def is_mass(unit: str) -> bool:
    return unit in _MASS_SIZES


def is_two_way_tons(text: str) -> bool:
    """Whether the text has MT, which some write for metric tons and some for millions of them."""
    return bool(_TWO_WAY_TONS.search(text)) and unit_in(text) == "Mt"


def unit_in(text: str, alone: bool = False) -> str | None:
    """The one of UNIT_SIZES that a text names: "thousand kW" is MW. `alone` allows no other words."""
    text = words(text)
    for pattern, sizes in zip(_PATTERNS, (_POWER_SIZES, _MASS_SIZES), strict=True):
        if found := (pattern.fullmatch if alone else pattern.search)(text):
            base = [unit for unit in _SPELLINGS if unit in sizes][(found.lastindex or 2) - 2]
            scale = next((size for form, size in _SCALES.items() if re.fullmatch(form, found[1] or "")), 1)
            return next((unit for unit, size in sizes.items() if abs(size / (scale * sizes[base]) - 1) < 1e-9), None)
    return None


def unit_factor(unit: str, kind: Kind) -> float | None:
    """What turns a value in this unit into the case format's own. None if the unit is not understood."""
    unit = _PER_YEAR.sub("", re.sub(r"^(?:单位:|in )", "", unit.strip())).strip()
    if kind == "money":
        return _MONEY_SCALES.get(_CURRENCY.sub("", _PER_TONNE.sub("", unit)).strip().lower())
    if kind == "km" and unit:
        return _KM.get(unit.lower())
    if kind in ("tonnes", "mw") and unit:
        sizes = _MASS_SIZES if kind == "tonnes" else _POWER_SIZES
        return None if is_two_way_tons(unit) else sizes.get(unit_in(unit, alone=True) or "")
    return 0.01 if kind == "share" and unit.lower() in ("%", "percent") else 1


def noted_units(titles: Sequence[Row]) -> list[str]:
    """The units in a note above the header, such as "单位：万吨"."""
    texts = (unicodedata.normalize("NFKC", cell_text(cell)[:200]) for _, cells in titles for cell in cells)
    return [
        unit for text in texts for note in _UNIT_NOTE.findall(text) for unit in re.split(r"\s*[,;、]\s*", note) if unit
    ]


def understated(heading: str) -> Text:
    return Text(
        "“{heading}” is AC capacity, which understates the modules: theirs is often a fifth to a third more. Use DC "
        "figures if you have them.",
        heading=heading,
    )
