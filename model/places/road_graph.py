"""The world's main roads, read from data/world when first needed. `scripts/build_roads.py` makes the file.

It holds whole numbers, stored so that they compress well: each node's step from the last in latitude and longitude, its
count of edges, each edge's step to its other node, and how much longer than the straight line the edge is.
"""

import io
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import NDArray

from ..arrays import Floats, Positions
from ..language.errors import InputError
from ..language.i18n import Text
from .geography import WORLD_FOLDER, in_space, paired_km

GRAPH_FILE = WORLD_FOLDER / "roads.npz"
CREDIT = "© OpenStreetMap contributors"
STEPS_PER_DEGREE = 200
SHORTEST_KM = 1e-3  # to SciPy, an edge of no length is no edge
_LONGEST_EDGE_KM = 15  # so that a place in the country can join a road midway
# Narrow straits that the file leaves open, each as the latitude and longitude of the two ports of its ferry.
_FERRIES = np.array([[(36.13, -5.44), (35.89, -5.50)], [(-41.28, 174.78), (-41.29, 174.00)]])  # Gibraltar and Cook


@dataclass(frozen=True)
class RoadGraph:
    points: Floats  # the latitude and longitude of each node
    km: "scipy.sparse.csr_array"  # both ways
    tree: "scipy.spatial.KDTree"

    @cached_property
    def lands(self) -> Positions:
        """For each node, a number that it shares with all the nodes that it has a road to."""
        return np.asarray(scipy.sparse.csgraph.connected_components(self.km, connection="strong")[1])


def packed(numbers: NDArray[np.integer]) -> NDArray[np.uint8]:
    """Signed numbers as four rows of bytes, of which all but the first are mostly zero."""
    folded = np.where(numbers < 0, -2 * numbers - 1, 2 * numbers)
    return np.stack([(folded >> shift).astype(np.uint8) for shift in (0, 8, 16, 24)])


def _unpacked(rows: NDArray[np.uint8]) -> NDArray[np.int64]:
    folded = 256 ** np.arange(4, dtype=np.int64) @ rows
    return np.where(folded % 2, -(folded + 1) // 2, folded // 2)


def _damaged() -> InputError:
    message = Text(
        "The road graph, {file}, is missing or damaged. Install pvloop again, or set distances to straight.",
        file=GRAPH_FILE.name,
    )
    return InputError(message)


def _content() -> bytes:
    try:
        return GRAPH_FILE.read_bytes()
    except OSError:
        raise _damaged() from None


@cache
def graph_version() -> str:
    return f"scgraph_data 2.0.0+{sha256(_content() + _FERRIES.tobytes()).hexdigest()[:8]}"


@cache
def road_graph() -> RoadGraph:
    """Raises InputError if the file is damaged."""
    try:
        stored = np.load(io.BytesIO(_content()))
        points = np.column_stack([_unpacked(stored[axis]).cumsum() for axis in ("lat", "lon")]) / STEPS_PER_DEGREE
        starts = np.repeat(np.arange(len(points)), stored["deg"])
        ends, bends = starts + _unpacked(stored["to"]), 1 + stored["bend"] / 100
        ports = np.array([[abs(points - port).sum(axis=1).argmin() for port in ferry] for ferry in _FERRIES])
        edges = zip((starts, ends, bends), (*ports.T, np.ones(len(ports))), strict=True)
        points, starts, ends, km = _split(points, *(np.append(roads, ferries) for roads, ferries in edges))
        nodes = np.concatenate([[starts, ends], [ends, starts]], axis=1, dtype=np.int32)
        matrix = scipy.sparse.csr_array((np.tile(km, 2), tuple(nodes)), shape=(len(points), len(points)))
    except Exception:  # NumPy and zipfile have an error for each kind of damage
        raise _damaged() from None
    return RoadGraph(
        points, matrix, scipy.spatial.KDTree(in_space(points), leafsize=64, balanced_tree=False, compact_nodes=False)
    )


def _split(
    points: Floats, starts: Positions, ends: Positions, bends: Floats
) -> tuple[Floats, Positions, Positions, Floats]:
    """The points, and the edges with their km, once long edges are cut into equal parts."""
    chords = paired_km(points[starts], points[ends])
    is_round_the_back = abs(points[starts, 1] - points[ends, 1]) > 180
    parts = np.where(is_round_the_back, 1, np.ceil(chords / _LONGEST_EDGE_KM).clip(1)).astype(int)
    edge = np.repeat(np.arange(len(starts)), parts)
    part = np.arange(len(edge)) - (parts.cumsum() - parts)[edge]
    is_inner, is_last = part > 0, part == parts[edge] - 1
    cut, along = edge[is_inner], (part / parts[edge])[is_inner, None]
    added = points[starts[cut]] + along * (points[ends[cut]] - points[starts[cut]])
    new_starts = np.where(is_inner, len(points) + is_inner.cumsum() - 1, starts[edge])
    new_ends = np.where(is_last, ends[edge], np.roll(new_starts, -1))
    return np.vstack([points, added]), new_starts, new_ends, (chords * bends / parts).clip(SHORTEST_KM)[edge]
