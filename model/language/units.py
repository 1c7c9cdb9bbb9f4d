"""Numbers as people read them: rounded, with a unit, and in 万 and 亿 for Chinese."""

from dataclasses import dataclass
from math import floor, log10

from .i18n import current_language

_SCALES = {  # from what size on, the divisor, and its word
    "en": ((1e9, 1e9, " billion"), (1e6, 1e6, " million")),
    "zh": ((1e8, 1e8, "亿"), (1e5, 1e4, "万")),  # 20,740元 reads better than 2.074万元
}
_SHORT = {" million": " m", " billion": " bn"}  # for a bare figure on a chart, where there is no room
_CHINESE_UNITS = {"t": "吨", "t CO₂e": "吨CO₂e", "km": "公里"}
_CHINESE_UNITS |= {"CNY": "元", "USD": "美元", "EUR": "欧元", "AUD": "澳元", "GBP": "英镑"}


def figure(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with no exponent and no trailing zeros."""
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, digits - 1 - floor(log10(abs(value))))
    written = f"{value:,.{decimals}f}"
    return written.rstrip("0").rstrip(".") if decimals else written


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def rounded(value: float, digits: int = 3) -> float:
    """The value as a person would write it, with this many significant digits."""
    return float(f"{value:.{digits}g}")


def rounded_up(value: float, digits: int = 3) -> float:
    """For a figure that is promised to be enough, or to be the most."""
    near = rounded(value, digits)
    return near if near >= value else rounded(near + 10.0 ** (floor(log10(abs(value))) - digits + 1), digits)


def percent(share: float, digits: int = 3) -> str:
    return f"{figure(100 * share, digits)}%"


def scale_for(value: float, in_full: bool = True) -> tuple[float, str]:
    """The divisor and the word (million, 万 ...) that suit a number of this size."""
    scales = _SCALES[current_language()]
    size, word = next(((size, word) for least, size, word in scales if abs(value) >= least), (1.0, ""))
    return size, word if in_full else _SHORT.get(word, word)


def with_unit(number: str, unit: str) -> str:
    if unit == "%":
        return number + unit
    if current_language() == "zh" and unit in _CHINESE_UNITS:
        return number + _CHINESE_UNITS[unit]
    return f"{number} {unit}".strip()


def titled(title: object, unit: str) -> str:
    """A heading with its unit, if it has one."""
    if not unit:
        return str(title)
    return f"{title}（{with_unit('', unit)}）" if current_language() == "zh" else f"{title} ({unit})"


@dataclass(frozen=True)
class Amount:
    """A quantity that is written out in the reader's language when shown."""

    value: float
    unit: str = ""
    signed: bool = False
    in_full: bool = False  # whether a figure with no unit has room for “million”

    def __str__(self) -> str:
        size, word = scale_for(self.value, self.in_full or bool(self.unit))
        number = figure(self.value / size, 4 if word else 3)
        sign = "+" if self.signed and self.value > 0 and number != "0" else ""
        return with_unit(sign + number + word, self.unit)


def tonnes(value: float, signed: bool = False) -> Amount:
    return Amount(value, "t", signed)


def emissions(value: float, signed: bool = False) -> Amount:
    return Amount(value, "t CO₂e", signed)
