"""Figures that the user types for a few years, such as known tonnes or planned megawatts."""

import unicodedata
from collections.abc import Iterable, Mapping
from math import nan
from typing import Any

from ...language.errors import InputError
from ...language.i18n import Text
from .dates import EARLIEST_YEAR, LATEST_YEAR

Yearly = Mapping[Any, Any] | Iterable[tuple[Any, Any]] | str
_LARGEST = 1e9


def yearly_figures(given: Yearly) -> dict[int, float]:
    """From {2030: 68500}, from such pairs, or from “2030=68500,2035=62200”. Raises InputError."""
    figures: dict[int, float] = {}
    for year, value in _pairs(given):
        number, amount = _number(year), _number(value)
        if not (EARLIEST_YEAR <= number <= LATEST_YEAR and number.is_integer()):
            span = {"least": str(EARLIEST_YEAR), "most": str(LATEST_YEAR)}
            raise InputError(Text("“{value}” is not a year from {least} to {most}.", value=str(year)[:40], **span))
        if not 0 < amount <= _LARGEST:
            message = Text(
                "The figure for {year} cannot be “{value}”. Use a plain number above 0 and up to a billion.",
                year=int(number),
                value=str(value)[:40],
            )
            raise InputError(message)
        if int(number) in figures:
            raise InputError(Text("{year} is given twice. Keep one figure for each year.", year=int(number)))
        figures[int(number)] = amount
    return dict(sorted(figures.items()))


def _pairs(given: Yearly) -> list[tuple[Any, Any]]:
    if isinstance(given, Mapping):
        return list(given.items())
    try:
        if not isinstance(given, str):
            return [(year, value) for year, value in given]
        parts = unicodedata.normalize("NFKC", given).replace(";", ",").split(",")
        return [(year, value) for year, value in (part.split("=") for part in parts)]
    except (TypeError, ValueError):
        message = Text(
            "“{value}” is not a list of years and figures. Write them as in 2030=68500,2035=62200, with no commas "
            "inside a number.",
            value=str(given)[:80],
        )
        raise InputError(message) from None


def _number(value: Any) -> float:
    try:
        return nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return nan
