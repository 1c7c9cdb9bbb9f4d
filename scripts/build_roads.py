"""Rebuilds data/world/roads.npz.

    pip download --no-deps scgraph_data==2.0.0
    python -m scripts.build_roads scgraph_data-2.0.0-py3-none-any.whl data/world/roads.npz

The wheel is read as text and never imported, which would take gigabytes.
"""

import json
import re
import sys
import zipfile
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from model.arrays import Floats, Positions
from model.places.geography import EARTH_RADIUS_KM, KM_PER_DEGREE, in_space, paired_km
from model.places.road_graph import SHORTEST_KM, STEPS_PER_DEGREE, packed

CELL_KM = 2  # nodes within one cell become one
GAP_KM, GAP_NEIGHBOURS, GAP_JOINS = 15, 6, 2  # for a dead end
STRAIT_KM = 50
MOST_BEND, NEW_BEND = 3.5, 1.4  # an edge's length over its straight line


class Graph(NamedTuple):
    points: Floats
    starts: Positions
    ends: Positions
    bends: Floats

    def tidied(self) -> "Graph":
        """With no loops, and only the straightest edge between two nodes, in order."""
        low, high = np.sort([self.starts, self.ends], axis=0)
        order = np.lexsort((self.bends, high, low))
        order = order[np.unique((low * len(self.points) + high)[order], return_index=True)[1]]
        order = order[low[order] != high[order]]
        return Graph(self.points, low[order], high[order], self.bends[order])

    def joined(self, pairs: list[tuple[int, int]]) -> "Graph":
        starts, ends = np.array(pairs).T
        bends = np.append(self.bends, np.full(len(pairs), NEW_BEND))
        return Graph(self.points, np.append(self.starts, starts), np.append(self.ends, ends), bends).tidied()

    def matrix(self) -> csr_array:
        km = paired_km(self.points[self.starts], self.points[self.ends]) * self.bends + SHORTEST_KM
        one_way = csr_array((km, (self.starts, self.ends)), shape=(len(self.points),) * 2)
        return csr_array(one_way + one_way.T)


def read(wheel: str) -> Graph:
    source = zipfile.ZipFile(wheel).read("scgraph_data/world_highways.py").decode()
    assigned = dict(re.findall(r"^(graph|nodes)=(.*)$", source, re.MULTILINE))
    points, arcs = np.array(json.loads(assigned["nodes"])), json.loads(re.sub(r"(\d+):", r'"\1":', assigned["graph"]))
    edges = np.array(
        [(start, int(end), km) for start, own in enumerate(arcs) for end, km in own.items() if start < int(end)]
    )
    starts, ends = edges[:, :2].astype(int).T
    chords = paired_km(points[starts], points[ends]).clip(0.05)
    return Graph(points, starts, ends, (edges[:, 2] / chords).clip(1, MOST_BEND))


def thinned(graph: Graph) -> Graph:
    lat, lon = graph.points.T * KM_PER_DEGREE / CELL_KM
    row = np.floor(lat)
    column = np.floor(lon * np.cos(np.radians((row + 0.5) * CELL_KM / KM_PER_DEGREE)))
    cell = np.unique(row * 1e6 + column, return_inverse=True)[1]
    centres = np.column_stack([np.bincount(cell, axis) / np.bincount(cell) for axis in graph.points.T])
    rounded = (centres * STEPS_PER_DEGREE).round() / STEPS_PER_DEGREE
    return Graph(rounded, cell[graph.starts], cell[graph.ends], graph.bends).tidied()


def gaps(graph: Graph) -> list[tuple[int, int]]:
    """Pairs of a dead end and a node near it that the roads reach only by a long way round."""
    space, matrix = in_space(graph.points) * EARTH_RADIUS_KM, graph.matrix()
    dead_ends = np.flatnonzero(np.diff(matrix.indptr) <= 1)
    distances, neighbours = KDTree(space).query(space[dead_ends], k=GAP_NEIGHBOURS + 1, distance_upper_bound=GAP_KM)
    pairs: list[tuple[int, int]] = []
    for end, km, near in zip(dead_ends, np.asarray(distances), np.asarray(neighbours), strict=True):
        near, long_way = near[km < np.inf], 3 * km[km < np.inf] + 10
        by_road = dijkstra(matrix, indices=end, limit=long_way.max())[near]
        pairs += [(int(end), node) for node in near[by_road > long_way][:GAP_JOINS]]
    return pairs


def straits(graph: Graph) -> list[tuple[int, int]]:
    """The closest pair of nodes of any two separate networks that nearly touch."""
    space, network = in_space(graph.points) * EARTH_RADIUS_KM, connected_components(graph.matrix())[1]
    smaller = np.flatnonzero(network != np.bincount(network).argmax())
    near = KDTree(space[smaller]).sparse_distance_matrix(KDTree(space), STRAIT_KM, output_type="ndarray")
    near = np.sort(near[network[smaller[near["i"]]] != network[near["j"]]], order="v")
    pairs = np.column_stack([smaller[near["i"]], near["j"]])
    closest = np.unique(np.sort(network[pairs], axis=1), axis=0, return_index=True)[1]
    return [(start, end) for start, end in pairs[closest]]


def write(graph: Graph, file: str) -> None:
    """Nodes go band by band of latitude, so that each is near the last."""
    used = np.unique([graph.starts, graph.ends])
    steps = (graph.points[used] * STEPS_PER_DEGREE).round().astype(int)
    order = np.lexsort((steps[:, 1], steps[:, 0] // 50))
    number = np.zeros(len(graph.points), dtype=int)
    number[used[order]] = np.arange(len(used))
    _, starts, ends, bends = graph._replace(starts=number[graph.starts], ends=number[graph.ends]).tidied()
    lat, lon = (packed(np.diff(axis, prepend=0)) for axis in steps[order].T)
    counts, percent = np.bincount(starts, minlength=len(used)), (100 * (bends - 1)).round()
    np.savez_compressed(
        file, lat=lat, lon=lon, deg=counts.astype("u1"), to=packed(ends - starts), bend=percent.astype("u1")
    )


if __name__ == "__main__":
    roads = thinned(read(sys.argv[1]))
    write(roads.joined(gaps(roads) + straits(roads)), sys.argv[2])
