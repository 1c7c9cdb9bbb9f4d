"""Gathering weighted points on the globe into a few clusters. Points are rows of latitude and longitude."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ..arrays import Floats
from .geography import in_space

_ROUNDS = 40
_MOST_POINTS = 20_000  # more are first rounded to about 5 km


def clustered(points: Floats, weights: Floats, most: int) -> NDArray[np.intp]:
    """Each point's cluster, numbered from the heaviest."""
    spots = np.unique(points, axis=0, return_inverse=True)[1].ravel()
    if spots.max() > _MOST_POINTS:
        spots = np.unique(np.round(points * 20), axis=0, return_inverse=True)[1].ravel()
    spot_weights = np.bincount(spots, weights).astype(float)
    members = _clusters(_centres(in_space(points), weights, spots), spot_weights, most)[spots]
    return np.argsort(np.argsort(-np.bincount(members, weights), kind="stable"))[members]


def centres_of(points: Floats, weights: Floats, members: NDArray[np.intp]) -> Floats:
    x, y, z = _centres(in_space(points), weights, members).T
    return np.asarray(np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(5).T)


def _centres(space: Floats, weights: Floats, members: NDArray[np.intp]) -> Floats:
    sums = np.column_stack([np.bincount(members, weights * axis) for axis in space.T])
    centres: Floats = sums / np.bincount(members, weights)[:, None]
    return centres


def _clusters(space: Floats, weights: Floats, count: int) -> NDArray[np.intp]:
    """Weighted k-means, which SciPy's is not. Each start is where most MW lie farthest from the starts so far."""
    starts = [int(weights.argmax())]
    squares = np.full(len(space), np.inf)
    while len(starts) < min(count, len(space)):
        squares = np.minimum(squares, ((space - space[starts[-1]]) ** 2).sum(axis=1))
        starts.append(int((weights * squares).argmax()))
    centres, members = space[starts], np.zeros(len(space), dtype=np.intp)
    for _ in range(_ROUNDS):
        before, members = members, np.unique(KDTree(centres).query(space)[1], return_inverse=True)[1]
        if np.array_equal(before, members):
            break
        centres = _centres(space, weights, members)
    return members
