"""Rebuilds data/world/borders.json.gz from Natural Earth's states and provinces. It needs pyshp.

    python -m scripts.build_borders ne_10m_admin_1_states_provinces_lakes.shp

Only borders within a country are kept.
"""

import gzip
import json
import sys
from collections import defaultdict
from typing import Any

import numpy as np
import shapefile
import shapely

from model.places.borders import BORDERS_FILE, STEPS_PER_DEGREE

DETAIL = 0.015  # degrees


def steps(line: Any) -> list[int]:
    points = (shapely.get_coordinates(shapely.simplify(line, DETAIL)) * STEPS_PER_DEGREE).round().astype(int)
    return [int(step) for step in np.diff(points, axis=0, prepend=0).ravel()]


def inner_borders(states: list[Any]) -> list[list[int]]:
    pairs = shapely.STRtree(states).query(states, predicate="intersects").T
    shared = shapely.get_parts(
        [states[a].boundary & states[b].boundary for a, b in pairs if a < b] or [shapely.Point()]
    )
    lines = shapely.line_merge(shapely.multilinestrings(shared[shapely.get_type_id(shared) == 1]))
    return [steps(line) for line in shapely.get_parts(lines) if line.length > DETAIL]


if __name__ == "__main__":
    countries, us_states = defaultdict(list), {}
    for found in shapefile.Reader(sys.argv[1]).iterShapeRecords():
        shape = shapely.geometry.shape(found.shape)
        countries[found.record["adm0_a3"]].append(shape)
        if found.record["adm0_a3"] == "USA":
            rings = [steps(part.exterior) for part in shapely.get_parts(shape)]
            us_states[found.record["iso_3166_2"]] = [ring for ring in rings if len(ring) >= 8]
    content = {
        "lines": [line for states in countries.values() for line in inner_borders(states)],
        "us_states": us_states,
    }
    BORDERS_FILE.write_bytes(gzip.compress(json.dumps(content, separators=(",", ":")).encode(), mtime=0))
