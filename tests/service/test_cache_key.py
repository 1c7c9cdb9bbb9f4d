"""A lever that is left out of the cache's key cannot change the plan."""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from model import load_case
from model.formulation.network import build_network
from model.scenario import LEVERS
from model.studies.variants import as_solved

SHANDONG = load_case("shandong")
WITH_BUILD_COSTS = replace(SHANDONG, tables={**SHANDONG.tables, "sites": SHANDONG.sites.assign(build_cost=1e6)})
STARTS = {
    "chosen": (SHANDONG, {"collection": "chosen"}),
    "usual": (SHANDONG, {}),
    "build costs": (WITH_BUILD_COSTS, {}),
}


def other_values(key, now):
    lever = LEVERS[key]
    if lever.choices:
        return [choice for choice in lever.choices if choice != now]
    if lever.kind in ("sites", "plan"):
        return ["published" if lever.kind == "plan" else ["C02"]]
    return [0.37] if lever.kind == "share" else [max(now or 0, lever.least) + 7]


def figures(value):
    """All that a solver can read, but for the scenario itself."""
    if is_dataclass(value):
        return {f.name: figures(getattr(value, f.name)) for f in fields(value) if f.name not in ("case", "scenario")}
    if isinstance(value, dict | tuple):
        return [figures(item) for item in (value.items() if isinstance(value, dict) else value)]
    return value.tobytes() if isinstance(value, np.ndarray) else value


@pytest.mark.parametrize("start", STARTS)
def test_scenarios_with_one_key_have_one_network(start):
    case, settings = STARTS[start]
    before, left_out = case.scenario(settings), []
    for key in LEVERS:
        for value in other_values(key, getattr(before, key)):
            after = before.changed({key: value})
            if as_solved(case, after) == as_solved(case, before):
                left_out.append(key)
                assert figures(build_network(case, after)) == figures(build_network(case, before)), key
    assert ("landfill_tax" in left_out) == (start != "chosen")
    assert "module_kg" in left_out and ("site_life" in left_out) == (start != "build costs")
