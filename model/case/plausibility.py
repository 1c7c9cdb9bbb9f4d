"""Figures that can be read but are unlikely: a lane's km beside the straight line, and a rate beside the books'."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..language.errors import Problem
from ..language.i18n import Listed, Text
from ..language.units import exact, figure
from ..places.geography import paired_km
from .case import Case
from .schema import RATE_KEY

# A zone's scrap may lie far from its coordinates, so one lane is given much more slack than all of them together.
_LEAST_RATIO, _SHORT_SLACK_KM = 0.3, 5
_MOST_RATIO, _LONG_SLACK_KM = 4, 150
_LONG_LANE_KM, _LEAST_USUAL_RATIO = 50, 0.95
_RATE_DRIFT = 1.5  # more than these currencies have moved against the yuan in ten years


def lane_warnings(case: Case) -> list[Problem]:
    """No road is shorter than the straight line, and few are several times as long."""
    lanes = case.tables["lanes"]
    lanes = lanes[np.isfinite(lanes["km"])]
    if lanes.empty:
        return []
    points = pd.DataFrame(case.points, index=["lon", "lat"]).T[["lat", "lon"]]
    lanes = lanes.assign(line=paired_km(*(points.loc[lanes[end]].to_numpy() for end in ("from", "to"))))
    is_short = lanes["km"] < _LEAST_RATIO * lanes["line"] - _SHORT_SLACK_KM
    long = lanes[lanes["line"] > _LONG_LANE_KM]
    if len(long) > 2 and (long["km"] / long["line"]).median() < _LEAST_USUAL_RATIO:  # as when all are miles or minutes
        is_short |= (lanes["line"] > _LONG_LANE_KM) & (lanes["km"] < lanes["line"])
    is_long = lanes["km"] > _MOST_RATIO * lanes["line"] + _LONG_SLACK_KM
    remedy = Text(
        "Give kilometres, not a travel time. For another unit, write Distance (miles) or Distance (m) in the heading, "
        "or in a matrix's corner. If there is no route, write closed."
    )
    warnings = []
    if is_short.any():
        message = Text(
            "These lanes are shorter than the straight line: {lanes}. {remedy}",
            lanes=_listed(case, lanes[is_short]),
            remedy=remedy,
        )
        warnings.append(Problem(message, "lanes"))
    if is_long.any():
        message = Text(
            "These lanes are many times as long as the straight line: {lanes}. {remedy}",
            lanes=_listed(case, lanes[is_long]),
            remedy=remedy,
        )
        warnings.append(Problem(message, "lanes"))
    return warnings


def _listed(case: Case, lanes: pd.DataFrame) -> Listed:
    """One for each pair of places, however many sites stand at them."""
    distinct = lanes.drop_duplicates(["km", "line"])[["from", "to", "km", "line"]].to_numpy()
    told = [
        Text(
            "{start} → {end} ({km} km, against {line} km)",
            start=case.names[start],
            end=case.names[end],
            km=figure(km),
            line=figure(line),
        )
        for start, end, km, line in distinct[:3]
    ]
    return Listed([*told, *[""] * (len(distinct) - len(told))], 3)


def rate_warnings(case: Case, usual_rates: Mapping[str, float]) -> list[Problem]:
    """`usual_rates` are the CNY for one unit of each currency that a bundled cost book is in."""
    rate, usual = case.exchange_rate, usual_rates.get(case.currency.upper())
    if rate is None or usual is None or 1 / _RATE_DRIFT < rate / usual < _RATE_DRIFT:
        return []
    named = {"rate": exact(rate), "currency": case.currency, "usual": exact(usual)}
    if 1 / _RATE_DRIFT < rate * usual < _RATE_DRIFT:
        message = Text(
            "The exchange rate {rate} looks upside down. It should be the CNY that one {currency} is worth, which is "
            "{usual} in the bundled cost book.",
            **named,
        )
    else:
        message = Text(
            "The exchange rate {rate} is far from the bundled cost book's {usual}. It should be the CNY that one "
            "{currency} is worth.",
            **named,
        )
    return [Problem(message, "settings", id=RATE_KEY)]
