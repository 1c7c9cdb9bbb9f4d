"""Distances over the Earth."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088

Floats = NDArray[np.float64]


def great_circle_km(starts: ArrayLike, ends: ArrayLike) -> Floats:
    """From each start to each end. Both are rows of latitude and longitude, in degrees."""
    lat, lon = np.radians(np.asarray(starts, dtype=float)).T[:, :, None]
    end_lat, end_lon = np.radians(np.asarray(ends, dtype=float)).T
    haversine = np.sin((lat - end_lat) / 2) ** 2 + np.cos(lat) * np.cos(end_lat) * np.sin((lon - end_lon) / 2) ** 2
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return km
