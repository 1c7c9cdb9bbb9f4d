"""Where a visitor who has just moved a slider is likely to go next."""

from contextlib import suppress
from typing import Any

from ..case import Case
from ..case.presets import carbon_stops
from ..formulation.shares import RATES
from ..language.errors import InputError
from ..scenario import Scenario
from ..tiers import TIERS

_COUNT_LIMITS = tuple(f"max_{tier}" for tier in TIERS)


def next_steps(case: Case, before: Scenario, now: Scenario) -> list[Scenario]:
    """One step each way of the slider that was moved, the way that it was going first. None if no one slider was."""
    moved = [key for key, value in vars(now).items() if value != getattr(before, key)]
    if len(moved) != 1 or (value := getattr(now, key := moved[0])) is None:
        return []
    values = _beside(case, key, value)
    was_rising = bool(values) and getattr(before, key) is not None and value > getattr(before, key)
    steps = []
    for step in sorted(values, reverse=was_rising):
        with suppress(InputError):  # past the slider's end
            steps.append(now.changed({key: step}))
    return steps


def _beside(case: Case, key: str, value: Any) -> list[float]:
    if key in RATES:
        return [round(value + way / 100, 12) for way in (-1, 1)]
    if key in _COUNT_LIMITS:
        return [value - 1, value + 1]
    if key == "carbon_price":
        stops = sorted({*carbon_stops(case), value})
        at = stops.index(value)
        return stops[max(0, at - 1) : at] + stops[at + 1 : at + 2]
    return []
