"""Settings by year. `KEY@YEAR` is one point of that setting's path."""

import unicodedata
from collections.abc import Mapping

import numpy as np

Path = Mapping[int, float]


def dated(key: str, year: int) -> str:
    return f"{key}@{year}"


def split_key(key: str) -> tuple[str, str | None]:
    """The setting, and its year as typed, if it has one."""
    name, at, year = unicodedata.normalize("NFKC", key).partition("@")
    return (name.strip(), year.strip()) if at else (key, None)


def undated(key: str) -> str:
    return split_key(key)[0]


def value_in(path: Path, year: int) -> float:
    """A straight line between the years given, and level after the last. The year must not be before the first."""
    years = sorted(path)
    return path[year] if year in path else float(np.interp(year, years, [path[known] for known in years]))
