"""Drawing futures from ranges of the inputs."""

from collections.abc import Mapping, Sequence
from numbers import Integral

import numpy as np

from ..case import Case
from ..files.editing.cost_books import book_of
from ..files.editing.key_figures import KEY_FIGURES, key_figures, movable_figures, open_ranges
from ..formulation.forecast import lifetime
from ..formulation.scrap import scrap_of
from ..language.errors import InputError, suggestion
from ..language.i18n import Listed, Text
from ..language.units import exact, rounded
from ..lever import Lever
from ..scenario import LEVERS, Levers, Scenario
from .sweeps import LIFE, MOST_VARIANTS, PRICES, SCRAP, swung
from .variants import Variant, without_noise

DEFAULT_SAMPLES = 50
SPREAD = "scrap_spread"
Ranges = Mapping[str, tuple[float, float]]

INPUTS = Levers(LEVERS)
INPUTS |= {
    SCRAP: Lever(Text("Total scrap ×"), Text("Multiplies the scrap of every zone."), most=100, step=0.1),
    SPREAD: Lever(
        Text("Shift between zones"),
        Text("Each zone's scrap is moved up or down within this share, and then scaled to keep the total."),
        "share",
        most=1,
    ),
}
_ALWAYS_OFFERED = ("landfill_cost_scale", "processing_cost_scale")
_BOOK_FIGURES = [key for key in KEY_FIGURES if key not in LEVERS]
INPUTS |= {
    key: Lever(
        KEY_FIGURES[key].label,
        Text("It changes only the rows that follow the cost book."),
        unit=KEY_FIGURES[key].unit,
        step=10,
    )
    for key in _BOOK_FIGURES
}


def usual_ranges(case: Case, scenario: Scenario) -> dict[str, tuple[float, float]]:
    """Round assumptions about the scenario's values. With a cost book, money has the book's ranges or else none."""

    def around(key: str, below: float, above: float) -> tuple[float, float]:
        return without_noise(max(0, below)), without_noise(min(above, LEVERS[key].most))

    scenario = scenario.in_year()
    ranges = {SCRAP: (0.8, 1.2), SPREAD: (0.0, 0.5)}
    for key in ("dismantling_rate", "remanufacturing_rate"):
        ranges[key] = around(key, getattr(scenario, key) - 0.1, getattr(scenario, key) + 0.1)
    for key, share in (("freight_rate", 0.3), ("fixed_cost_scale", 0.3), ("carbon_price", 0.5), (PRICES, 0.5)):
        ranges[key] = around(key, getattr(scenario, key) * (1 - share), getattr(scenario, key) * (1 + share))
    if book_of(case):
        published, moved, now = open_ranges(case), scenario.differences(case.default_scenario), key_figures(case)
        held = {
            key: getattr(scenario, key) for key in ("fixed_cost_scale", "processing_cost_scale", "freight_rate", PRICES)
        }
        held |= {key: now[key] for key in _BOOK_FIGURES if key in movable_figures(case)}
        if scenario.landfill_cost is not None and case.zones["landfill_cost"].isna().any():
            held["landfill_cost"] = scenario.landfill_cost
        for key, value in held.items():
            is_open = key in published and key not in moved
            ranges[key] = (
                (rounded(published[key][0]), rounded(published[key][2])) if is_open else (without_noise(value),) * 2
            )
    ranges[PRICES] = ranges.pop(PRICES)  # last but for the life, as `draw_futures` needs
    if book_of(case) and (life := lifetime(scenario)):  # with no book, a seed must keep giving its released futures
        ranges[LIFE] = swung(LIFE, life)
    return ranges


def offered_ranges(case: Case, scenario: Scenario) -> dict[str, tuple[float, float]]:
    """The usual ranges, and the inputs that stay as they are unless they are given one."""
    usual, scenario = usual_ranges(case, scenario), scenario.in_year()
    held = {key: scenario.value(key) for key in _ALWAYS_OFFERED} | {LIFE: lifetime(scenario)}
    return usual | {key: (value, value) for key, value in held.items() if key not in usual and value is not None}


def held_figures(futures: Sequence[Variant]) -> list[Text]:
    """The labels of the five figures, and of a forecast's module life, that are the same in every future."""
    varied = {key for future in futures for key, value in future.settings.items() if value != futures[0].settings[key]}
    scales = {
        "recycling_cost": "processing_cost_scale",
        "collection_fixed_cost": "fixed_cost_scale",
        "sales": PRICES,
        "landfill_cost": "landfill_cost_scale",
    }
    held = [one.label for key, one in KEY_FIGURES.items() if not {key, scales.get(key)} & varied]
    is_life_held = futures[0].scenario.scrap_model != "table" and LIFE not in varied
    return held + [LEVERS[LIFE].label] * is_life_held


def draw_futures(case: Case, scenario: Scenario, ranges: Ranges, samples: int, seed: int) -> list[Variant]:
    """A Latin hypercube: each input's range is cut into equal parts, and each part is used once."""
    from scipy.stats import qmc  # slow to import, and needed nowhere else

    check_ranges(case, ranges, scenario, samples)
    usual, offered = usual_ranges(case, scenario), offered_ranges(case, scenario)
    ranges = usual | {key: ends for key, ends in ranges.items() if key in usual or tuple(ends) != offered[key]}
    scenario = scenario.in_year().changed({"objective": "cost"})  # regret is measured in money
    scrap = scrap_of(case, scenario).mw
    # Prices, the last input, and the life are drawn apart. As columns of the cube they would change a seed's futures.
    lives: list[dict[str, float]] = [{}] * samples
    if life := ranges.pop(LIFE, None):
        shares = qmc.LatinHypercube(1, rng=np.random.default_rng([seed, 2])).random(samples)[:, 0]
        lives = [{LIFE: without_noise(life[0] + (life[1] - life[0]) * share)} for share in shares]
    low, high = np.array(list(ranges.values())).T
    points = qmc.LatinHypercube(len(ranges) - 1 + len(scrap), rng=seed).random(samples)
    prices = qmc.LatinHypercube(1, rng=np.random.default_rng([seed, 1])).random(samples)
    now = key_figures(case) if book_of(case) else {}
    booked = [key for key in _BOOK_FIGURES if key in ranges and set(ranges[key]) != {without_noise(now[key])}]
    booked += ["landfill_cost"] * (len(set(ranges.get("landfill_cost", ()))) > 1)
    futures = []
    for point, own_life in zip(np.insert(points, len(ranges) - 1, prices[:, 0], axis=1), lives, strict=True):
        values = dict(zip(ranges, map(without_noise, low + (high - low) * point[: len(ranges)]), strict=True))
        values |= own_life
        shifts = 1 + values[SPREAD] * (2 * point[len(ranges) :] - 1)
        factors = values[SCRAP] * shifts * (scrap.sum() / (scrap @ shifts) if scrap.any() else 1)
        levers = {key: value for key, value in values.items() if key in LEVERS}
        futures.append(Variant(values, scenario.changed(levers), factors, tuple((key, values[key]) for key in booked)))
    return futures


def check_ranges(case: Case, ranges: Ranges, scenario: Scenario, samples: int) -> None:
    usual, problems = offered_ranges(case, scenario), []
    for key, (low, high) in ranges.items():
        if key not in usual:
            remedy = suggestion(key, usual, Text("Use one of {choices}.", choices=Listed(usual)))
            problems.append(Text("{key} cannot be given a range. {remedy}", key=key, remedy=remedy))
        elif not INPUTS[key].least <= low <= high <= INPUTS[key].most:
            problems.append(
                Text(
                    "{input} ({key}) cannot run from {low} to {high}. Put the lower value first, and stay within "
                    "{least} to {most}.",
                    input=INPUTS[key].label,
                    key=key,
                    low=exact(low),
                    high=exact(high),
                    least=exact(INPUTS[key].least),
                    most=exact(INPUTS[key].most),
                )
            )
    if not (isinstance(samples, Integral) and 1 <= samples <= MOST_VARIANTS):
        problems.append(Text("There cannot be {count} futures. Use 1 to {most}.", count=samples, most=MOST_VARIANTS))
    if problems:
        raise InputError(*problems)
