"""Drawing futures from ranges of the inputs."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np

from ..case import Case
from ..files.editing.key_figures import open_ranges
from ..formulation.forecast import zone_scrap_mw
from ..language.errors import InputError, suggestion
from ..language.i18n import Listed, Text
from ..language.units import exact, rounded
from ..lever import Lever
from ..scenario import LEVERS, Scenario
from .sweeps import MOST_VARIANTS, PRICES, SCRAP
from .variants import Variant, without_noise

DEFAULT_SAMPLES = 50
SPREAD = "scrap_spread"
Ranges = Mapping[str, tuple[float, float]]

INPUTS = LEVERS | {
    SCRAP: Lever(Text("Total scrap ×"), Text("Multiplies the scrap of every zone."), most=100, step=0.1),
    SPREAD: Lever(
        Text("Shift between zones"),
        Text("Each zone's scrap is moved up or down within this share, and then scaled to keep the total."),
        "share",
        most=1,
    ),
}
_LEVERS_OF = {
    "recycling_cost": ("processing_cost_scale", "fixed_cost_scale"),
    "landfill_cost": ("landfill_cost",),
    "freight_rate": ("freight_rate",),
    "sales": (PRICES,),
}


def usual_ranges(case: Case, scenario: Scenario) -> dict[str, tuple[float, float]]:
    """The ranges of the case's cost book, and else round assumptions about the scenario's own values."""

    def around(key: str, below: float, above: float) -> tuple[float, float]:
        return without_noise(max(0, below)), without_noise(min(above, LEVERS[key].most))

    ranges = {SCRAP: (0.8, 1.2), SPREAD: (0.0, 0.5)}
    for key in ("dismantling_rate", "remanufacturing_rate"):
        ranges[key] = around(key, getattr(scenario, key) - 0.1, getattr(scenario, key) + 0.1)
    for key, share in (("freight_rate", 0.3), ("fixed_cost_scale", 0.3), ("carbon_price", 0.5), (PRICES, 0.5)):
        ranges[key] = around(key, getattr(scenario, key) * (1 - share), getattr(scenario, key) * (1 + share))
    for figure, (low, central, high) in open_ranges(case).items():
        for key in _LEVERS_OF.get(figure, ()):
            if now := getattr(scenario, key):
                ranges[key] = around(key, rounded(now * low / central), rounded(now * high / central))
    ranges[PRICES] = ranges.pop(PRICES)  # last, as `draw_futures` needs
    return ranges


def draw_futures(case: Case, scenario: Scenario, ranges: Ranges, samples: int, seed: int) -> list[Variant]:
    """A Latin hypercube: each input's range is cut into equal parts, and each part is used once."""
    from scipy.stats import qmc  # slow to import, and needed nowhere else

    check_ranges(case, ranges, scenario, samples)
    ranges = {**usual_ranges(case, scenario), **ranges}
    scenario = scenario.changed({"objective": "cost"})  # regret is measured in money
    scrap = zone_scrap_mw(case, scenario)
    low, high = np.array(list(ranges.values())).T
    # One more column would change every future that a seed has given, so prices, the last input, are drawn apart.
    points = qmc.LatinHypercube(len(ranges) - 1 + len(scrap), rng=seed).random(samples)
    prices = qmc.LatinHypercube(1, rng=np.random.default_rng([seed, 1])).random(samples)
    futures = []
    for point in np.insert(points, len(ranges) - 1, prices[:, 0], axis=1):
        values = dict(zip(ranges, map(without_noise, low + (high - low) * point[: len(ranges)]), strict=True))
        shifts = 1 + values[SPREAD] * (2 * point[len(ranges) :] - 1)
        factors = values[SCRAP] * shifts * (scrap.sum() / (scrap @ shifts) if scrap.any() else 1)
        futures.append(Variant(values, scenario.changed({k: v for k, v in values.items() if k in LEVERS}), factors))
    return futures


def check_ranges(case: Case, ranges: Ranges, scenario: Scenario, samples: int) -> None:
    usual, problems = usual_ranges(case, scenario), []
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
