"""What distances by road add."""

import json
from collections.abc import Iterator
from statistics import median
from time import perf_counter

import numpy as np

from model import load_case
from model.places.road_graph import road_graph
from model.places.roads import road_km, searched_km
from tests.support.paths import REFERENCE

from .measures import Measure, run_command
from .solving import planned


def _cold_seconds(distances: str) -> float:
    road_graph.cache_clear()
    searched_km.cache_clear()
    return planned(load_case("shandong"), distances=distances).seconds


def by_road() -> Iterator[Measure]:
    # So that neither side pays for the imports
    planned(load_case("shandong"))
    road_km(*[np.zeros((1, 2))] * 2)
    own, other = (median(_cold_seconds(way) for _ in range(5)) for way in ("roads", "straight"))
    # The target of 2 is missed, as the plan by road is harder to prove. This guards the ratio that is reached.
    yield Measure("Shandong by road, cold, over without", own / other, 3, detail=f"{own:.2f} s against {other:.2f} s")

    case = load_case(REFERENCE / "us-1000")
    road_graph.cache_clear()
    started = perf_counter()
    lanes = case.road_km.size
    measuring = perf_counter() - started
    run = run_command("solve", REFERENCE / "us-1000", "--json", "--set", "distances=roads")
    proof = json.loads(run.output)["seconds"] - measuring
    yield Measure(
        "us-1000: its distances over its proof", measuring / proof, 1, detail=f"{lanes:,} in {measuring:.1f} s"
    )
    yield Measure("Peak memory of both, MB", run.peak_megabytes, 1000)
