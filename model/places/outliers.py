"""Finding groups of places that lie far apart, and the slip that would explain it.

Points are rows of latitude and longitude. The smaller group is called the strays, though either may be the wrong one.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # which loads each of its parts on first use
from numpy.typing import NDArray

from ..arrays import Floats
from ..language.i18n import Text
from .geography import EARTH_RADIUS_KM, great_circle_km, in_space

Mask = NDArray[np.bool_]

NEAR_KM = 400  # a narrower gap never parts two groups
_WIDE_GAP_KM = 1500  # a wider one does so in a region of any size, if a slip explains it
_UNEXPLAINED_GAP_KM = (1000, 4500)  # with no slip, a gap must be thrice the region's width, kept within these
_MENDED_KM = 2000  # undoing a slip must bring a place this near,
_TELLING_SHARE = 0.2  # and leave no more than this share of the gap to show a fault,
_LIKELY_SHARE = 0.5  # or this share once a fault has been shown

SWAPPED = Text("They agree if lat and lon are swapped in one group. Check which on a map: it may be the larger.")
UNKNOWN = Text("If they are not meant to be so far apart, check their lat and lon.")
_COPIED = Text(
    "In one group lat and lon are the same number, as when one is copied over the other while they are being swapped. "
    "Enter them again."
)


def _lost_minus(column: object) -> Text:
    return Text(
        "They agree if one group has lost the minus sign of its {column}. South and west are negative.", column=column
    )


def _slipped_decimal(column: object) -> Text:
    return Text(
        "They agree if the decimal point of {column} has slipped in one group. Check which on a map.", column=column
    )


def _slips() -> list[tuple[Text, list[Floats]]]:
    """Each cause, with the matrices that may undo it."""
    columns = [("lon", np.array([0, 1])), ("lat", np.array([1, 0])), (Text("lat and lon"), np.array([1, 1]))]
    minus = [(_lost_minus(name), [np.diag((-1.0) ** on)]) for name, on in columns]
    decimal = [(_slipped_decimal(name), [np.diag(10.0**on), np.diag(100.0**on)]) for name, on in columns]
    return [(SWAPPED, [np.array([[0.0, 1.0], [1.0, 0.0]])]), *minus, *decimal]


_SLIPS = _slips()


@dataclass(frozen=True)
class Split:
    strays: Mask
    others: Mask
    km: float
    cause: Text


def distant_groups(points: Floats, among: Mask) -> list[Split]:
    """One split for each cause. Only the points in `among` take part."""
    distinct, which = np.unique(points[among], axis=0, return_inverse=True)
    if len(distinct) < 2 or _is_compact(distinct) or (main := _main_group(distinct)).all():
        return []

    def rows(chosen: Mask) -> Mask:
        mask = among.copy()
        mask[among] = chosen[which.ravel()]
        return mask

    km = nearest_km(distinct, distinct[main])
    causes = np.full(len(distinct), None)
    causes[~main] = _causes(distinct[~main], distinct[main], _LIKELY_SHARE)
    # A real island may have been cut off on the way to a slip.
    causes[(causes == np.array(UNKNOWN)) & (km <= _unexplained_gap_km(distinct[main]))] = None
    groups = {cause: causes == cause for cause in dict.fromkeys(causes) if cause}
    return [Split(rows(group), rows(main), float(km[group].min()), cause) for cause, group in groups.items()]


def nearest_km(points: Floats, others: Floats) -> Floats:
    chords, _ = scipy.spatial.KDTree(in_space(others)).query(in_space(points))
    return _arc_km(chords)


def _is_compact(points: Floats) -> bool:
    """All are near the middle one, so no gap can part them."""
    space = in_space(points)
    return bool(great_circle_km(points[[(space @ space.mean(axis=0)).argmax()]], points).max() <= NEAR_KM)


def _arc_km(chords: Floats) -> Floats:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))


def _width_km(points: Floats) -> float:
    """From the point farthest from the first to the one farthest from that: at least half the true width."""
    edge = great_circle_km(points[:1], points).argmax()
    return float(great_circle_km(points[[edge]], points).max())


def _unexplained_gap_km(region: Floats) -> float:
    least, most = _UNEXPLAINED_GAP_KM
    if len(region) < 3:  # too few to tell the region's size
        return most
    return min(most, max(least, 3 * _width_km(region)))


def _main_group(points: Floats) -> Mask:
    """Cut at ever narrower gaps, and keep the largest group as it was after the last cut that looks like a fault."""
    tree = scipy.cluster.hierarchy.linkage(in_space(points), "single")
    main = kept = np.ones(len(points), dtype=bool)
    for chord in np.unique(tree[_arc_km(tree[:, 2]) > NEAR_KM, 2])[::-1]:
        labels = scipy.cluster.hierarchy.fcluster(tree, np.nextafter(chord, 0), "distance")
        largest = labels == np.bincount(labels[kept]).argmax()
        if 3 * largest.sum() < len(points):
            break
        cut, kept = kept & ~largest, largest
        if cut.any() and _looks_wrong(points[cut], points[kept], float(_arc_km(chord))):
            main = kept
    return main


def _looks_wrong(strays: Floats, region: Floats, gap_km: float) -> bool:
    if gap_km > _unexplained_gap_km(region):
        return True
    is_apart = gap_km > min(_width_km(region), _WIDE_GAP_KM)
    return is_apart and 2 * _causes(strays, region, _TELLING_SHARE).count(UNKNOWN) < len(strays)


def _causes(strays: Floats, region: Floats, share: float) -> list[Text]:
    """For each stray, the slip whose undoing, in it or in the region, brings the two nearest."""
    causes = np.full(len(strays), UNKNOWN)
    best_km = np.minimum(share * nearest_km(strays, region), _MENDED_KM)
    for cause, undoings in _SLIPS:
        for undo in undoings:
            mended, mended_region = strays @ undo, region @ undo
            km = np.where(_is_on_earth(mended), nearest_km(mended, region), np.inf)
            if _is_on_earth(mended_region).all():
                km = np.minimum(km, nearest_km(strays, mended_region))
            if undo.max() > 1:  # stretching scatters places, so they meet others by chance more easily
                km[km > max(_MENDED_KM / 2, _width_km(region))] = np.inf
            causes[km < best_km] = cause
            best_km = np.minimum(best_km, km)
    is_copied, is_region_copied = strays[:, 0] == strays[:, 1], (region[:, 0] == region[:, 1]).all()
    causes[is_copied != is_region_copied] = _COPIED
    return list(causes)


def _is_on_earth(points: Floats) -> Mask:
    return np.asarray((np.abs(points) <= (90, 180)).all(axis=1))
