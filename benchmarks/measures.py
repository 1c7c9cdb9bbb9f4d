"""What a benchmark reports."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from statistics import geometric_mean
from time import perf_counter
from typing import Any

import psutil


@dataclass(frozen=True)
class Measure:
    name: str
    value: float
    most: float | None = None
    least: float | None = None
    detail: str = ""

    @property
    def is_met(self) -> bool:
        return (self.most is None or self.value <= self.most) and (self.least is None or self.value >= self.least)

    def __str__(self) -> str:
        target = f"<= {self.most:g}" if self.least is None else f">= {self.least:g}"
        return f"{'met' if self.is_met else 'MISSED':<7}{self.name:<58}{self.value:>9.3f}  {target:<8} {self.detail}"


def timed(function: Callable[..., Any], *args: Any, **kwargs: Any) -> float:
    started = perf_counter()
    function(*args, **kwargs)
    return perf_counter() - started


def shifted_mean(seconds: Iterable[float]) -> float:
    """The geometric mean, shifted by 1 s."""
    return geometric_mean(value + 1 for value in seconds) - 1


def family_megabytes(process: psutil.Process) -> float:
    """Resident memory of a process and all below it. Shared pages count once for each, so this errs high."""
    total = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total / 1e6
