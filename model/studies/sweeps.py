"""Which variants a sweep and a tornado are made of."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ..case import Case
from ..case.presets import round_price
from ..formulation.forecast import lifetime
from ..formulation.unused import unused_inputs
from ..language.errors import InputError, Problem
from ..language.i18n import Text
from ..language.units import figure
from ..scenario import LEVERS, Scenario, canonical_key
from ..tiers import TIERS
from .variants import Variant, without_noise

MOST_VARIANTS = 10_000
SWING = 0.2
SCRAP = "scrap_scale"  # no scenario key: studies alone vary it
PRICES = "material_price_scale"
LIFE = "lifetime"
TORNADO_INPUTS = (
    SCRAP,
    "collection_rate",
    "dismantling_rate",
    "remanufacturing_rate",
    "carbon_price",
    "freight_rate",
    "fixed_cost_scale",
    "processing_cost_scale",
    "removal_cost",
    PRICES,
    "treatment_emissions",
    "landfill_cost_scale",
    LIFE,
)
_USUAL_SPANS = {
    "year": (2030, 2060),
    "lifetime": (20, 35),
    "later_installs": (0, 2),
    "emission_cap": (1000, 10_000),
    "max_pickup_km": (100, 600),
    "total_scrap_t": (10_000, 100_000),
}
SWEPT_LEVERS = [
    key for key, lever in LEVERS.items() if lever.kind in ("share", "number", "whole") and lever.is_for_one_year
]


def grid(case: Case, scenario: Scenario, values: Mapping[str, Sequence[Any]]) -> list[Variant]:
    """Every combination. Raises InputError, naming each bad value, before anything is solved."""
    if (count := prod(map(len, values.values()))) > MOST_VARIANTS:
        raise InputError(
            Text(
                "That makes {count} scenarios, and the limit is {most}. Use fewer values.",
                count=figure(count),
                most=figure(MOST_VARIANTS),
            )
        )
    variants = []
    problems: dict[str, Problem] = {}
    for combination in product(*values.values()):
        try:
            varied = case.scenario(changes := dict(zip(values, combination, strict=True)), scenario)
            settings = {key: varied.value(canonical_key(key)) for key in changes}
            if acting := scenario.paths.keys() & changes.keys():  # a swept value replaces its path
                varied = varied.without_paths(acting)
            variants.append(Variant(settings, varied))
        except InputError as error:
            problems |= {str(problem): problem for problem in error.problems}
    if problems:
        raise InputError(*problems.values())
    return variants


def unused_in_any(case: Case, variants: Sequence[Variant]) -> tuple[Text, ...]:
    """What is unused in any variant, each said once."""
    return tuple({str(note): note for variant in variants for note in unused_inputs(case, variant.scenario)}.values())


def usual_span(case: Case, scenario: Scenario, key: str) -> tuple[float, float]:
    """A first suggestion for the ends of a sweep."""
    now = scenario.in_year().value(key)
    if key.removeprefix("max_") in TIERS:
        return 1, min(12, list(case.tier_of.values()).count(key.removeprefix("max_")))
    if LEVERS[key].kind == "share":
        return 0.5, 1
    if key == "carbon_price":
        return 0, 2 * now or round_price(case, 500)
    if LEVERS[key].is_money and LEVERS[key].bears_on == "balance":
        return 0, 2 * now if now else round_price(case, 1000)
    now = scenario.distributed_removal_cost if now is None else now
    return _USUAL_SPANS.get(key) or ((now / 2, min(1.5 * now, LEVERS[key].most)) if now else (0, 1))


def evenly(key: str, low: float, high: float, count: int) -> list[float]:
    steps = np.linspace(low, high, count)
    return sorted({round(step) if LEVERS[key].kind == "whole" else float(f"{step:.6g}") for step in steps})


def swung(key: str, value: float) -> tuple[float, float]:
    """A setting a fifth lower and a fifth higher, as far as its range allows."""
    lever = LEVERS[key]
    lower, higher = (without_noise(min(max(value * f, lever.least), lever.most)) for f in (1 - SWING, 1 + SWING))
    return lower, higher


def tornado(scenario: Scenario) -> list[Variant]:
    """The scenario itself, then each input a fifth lower and a fifth higher."""
    scenario = scenario.in_year()
    variants = [Variant({}, scenario)]
    for key in TORNADO_INPUTS:
        if key == SCRAP:
            variants += [Variant({key: factor}, scenario, factor) for factor in (1 - SWING, 1 + SWING)]
        elif (now := lifetime(scenario) if key == LIFE else getattr(scenario, key)) is not None:
            variants += [Variant({key: value}, scenario.changed({key: value})) for value in swung(key, now)]
    return variants
