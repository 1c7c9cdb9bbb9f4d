"""Checks on the form of a study's options, which a Python caller can give in any form."""

from collections.abc import Iterable, Mapping
from math import inf
from numbers import Integral
from typing import Any

from ..language.errors import InputError
from ..language.i18n import Text


def whole_number(name: str, value: Any, least: int, most: float = inf) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    span = f"≥ {least}" if most == inf else f"{least}–{most}"
    raise InputError(
        Text("{name} cannot be {value}. Use a whole number, {span}.", name=name, value=repr(value), span=span)
    )


def listed_values(vary: Any) -> dict[str, list[Any]]:
    if isinstance(vary, Mapping) and vary:
        values = {key: _as_list(given) for key, given in vary.items()}
        if all(values.values()):
            return values
    raise InputError(
        Text("vary needs a list of values for each setting, such as {example}.", example='{"carbon_price": [0, 100]}')
    )


def paired_ends(ranges: Any) -> dict[str, tuple[float, float]]:
    try:
        pairs = {key: _as_list(ends) for key, ends in dict(ranges).items()}
        return {key: (float(low), float(high)) for key, (low, high) in pairs.items()}
    except (TypeError, ValueError):
        message = Text(
            "ranges needs a low and a high number for each input, such as {example}.",
            example='{"scrap_scale": (0.8, 1.2)}',
        )
        raise InputError(message) from None


def _as_list(given: Any) -> list[Any]:
    """Empty for a single value. A text is one value, not a list of letters."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else []
