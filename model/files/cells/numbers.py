"""Numbers as people type them. A value that could be read two ways is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from math import inf, isfinite, nan
from typing import Any

from ...case.schema import Kind, spellings
from ...language.i18n import Text
from ..formats.sheet import cell_text

_SIMPLE = re.compile(r"-?[0-9]+|-?[0-9]*\.(?:[0-9]{1,2}|[0-9]{4,})")
TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_FIGURE = re.compile(r"\W{0,2}\d[\d.,'’\s]*(?:e[-+]?\d+|\D{0,5})", re.IGNORECASE)
_WITH_MARK = {
    ".": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d*)(?:\.\d*)?(?:e[+-]?\d{1,3})?"),
    ",": re.compile(r"[+-]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?(?:e[+-]?\d{1,3})?"),
}
_SPACED_GROUP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_CURRENCY = re.compile(r"^([+-]?)\s*(?:[¥$€£]|cny|rmb|usd|eur)\s*|\s*(?:[¥$€£元]|cny|rmb|usd|eur)$")
_DEGREES = re.compile(r"(\d+)\s*°\s*(\d+(?:[.,]\d+)?)\s*['′’]\s*(?:(\d+(?:[.,]\d+)?)\s*(?:\"|′′|''|”))?")
_OWN_UNIT = {"tonnes": r"\s*(?:t|吨)$", "mw": r"\s*(?:mw|兆瓦)$", "km": r"\s*(?:km|公里)$", "year": r"\s*年$"}
_HEMISPHERES = {"latitude": "ns", "longitude": "ew"}
_MULTIPLIERS = {"万": 10_000, "亿": 100_000_000}
_NO_VALUE = {"na", "n/a", "nan", "null", "none", "无"}
_UNLIMITED = spellings("unlimited,no limit,inf,infinity,不限,无限,无限制,无上限")
_NEVER_IN_THOUSANDS = ("latitude", "longitude", "share")


class BadNumberError(ValueError):
    def __init__(self, message: Text) -> None:
        self.message = message


def looks_like_a_figure(cell: Any) -> bool:
    return bool(_FIGURE.fullmatch(cell_text(cell)[:50]))


def decimal_marks(cells: Iterable[Any], kind: Kind) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        digits = _bare(cell, kind)[0]
        if (two_ways := TWO_WAYS.fullmatch(digits)) and kind in _NEVER_IN_THOUSANDS:
            marks.add(two_ways[1])
        elif len(fitting := [mark for mark, form in _WITH_MARK.items() if form.fullmatch(digits)]) == 1:
            marks.add(fitting[0])
    return marks


def read_number(cell: Any, kind: Kind, marks: set[str], dot_is_decimal: bool, factor: float = 1) -> float:
    """The cell's value, times the factor of its column's unit. NaN for a blank."""
    if isinstance(cell, str) and factor == 1 and len(cell) < 30 and _SIMPLE.fullmatch(cell):
        return float(cell) + 0
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) + 0 if factor == 1 or not isfinite(cell) else _product(repr(float(cell)), factor)
    text = cell_text(cell)
    if not text or text.lower() in _NO_VALUE:
        return nan
    if text == "∞" or spellings(text) <= _UNLIMITED:
        return inf
    digits, own_factor = _bare(text, kind)
    mark = _decimal_mark(text, digits, kind, marks, dot_is_decimal)
    digits = digits.replace("," if mark == "." else ".", "").replace(mark, ".")
    return _product(digits, factor if own_factor is None else own_factor)


def _product(digits: str, factor: float) -> float:
    """In decimal, so that 80.4% is exactly the number that 0.804 is."""
    return float(Decimal(digits) * Decimal(repr(factor))) + 0


def _bare(text: str, kind: Kind) -> tuple[str, float | None]:
    """The sign, digits and marks alone, and the factor that the rest stood for."""
    text = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").replace("–", "-")
    text = _SPACED_GROUP.sub("", text.removeprefix("'")) if "°" not in text else text
    if kind in _HEMISPHERES:
        return _bare_degrees(text, *_HEMISPHERES[kind]), None
    if kind == "share" and text.endswith("%"):
        return text[:-1].strip(), 0.01
    if kind == "money":
        if accounting := re.fullmatch(r"\((.*)\)", text):
            text = "-" + accounting[1]
        text = _CURRENCY.sub(lambda found: found[1] or "", text)
    elif kind in _OWN_UNIT and (unit := re.search(_OWN_UNIT[kind], text)):
        text = text[: unit.start()]
        if text[-1:] not in _MULTIPLIERS:
            return text, 1
    if text[-1:] in _MULTIPLIERS:
        return text[:-1].strip(), _MULTIPLIERS[text[-1]]
    return text, None


def _bare_degrees(text: str, positive: str, negative: str) -> str:
    sign = ""
    if side := re.search(f"^[{positive}{negative}]|[{positive}{negative}]$", text):
        sign = "-" if side[0] == negative else ""
        text = (text[: side.start()] + text[side.end() :]).strip()
    if parts := _DEGREES.fullmatch(text.removeprefix("-")):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts.groups())
        if max(minutes, seconds) < 60:
            text = "-" * text.startswith("-") + f"{degrees + minutes / 60 + seconds / 3600:.7f}"
    return sign + text.removesuffix("°").strip()


def _decimal_mark(text: str, digits: str, kind: Kind, marks: set[str], dot_is_decimal: bool) -> str:
    if two_ways := TWO_WAYS.fullmatch(digits):
        if kind in _NEVER_IN_THOUSANDS:
            return two_ways[1]
        if len(marks) == 1:
            return next(iter(marks))
        if not marks and two_ways[1] == "." and dot_is_decimal:
            return "."
        whole = re.sub("[.,]", "", digits)
        raise BadNumberError(
            Text(
                "“{value}” could be {whole} or {fraction}, and the other cells do not show which. Type one of those.",
                value=text,
                whole=whole,
                fraction=digits.replace(",", ".") + "0",
            )
        )
    if re.match(r"[+-]?[.,]?\d", digits):
        for mark, form in _WITH_MARK.items():
            if form.fullmatch(digits):
                return mark
    if text.startswith(("=", "#")):
        raise BadNumberError(
            Text("“{value}” is a formula with no result. Mend it and save again, or type the number.", value=text[:60])
        )
    raise BadNumberError(Text("“{value}” is not a number. Type the number alone.", value=text[:60]))
