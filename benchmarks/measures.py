"""What a benchmark reports."""

import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryFile
from time import perf_counter, sleep
from typing import Any

import psutil

ROOT = Path(__file__).parents[1]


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


@dataclass(frozen=True)
class CommandRun:
    seconds: float
    peak_megabytes: float
    output: str


def run_command(*arguments: object, status: int = 0) -> CommandRun:
    """A pvloop command in a process of its own, from the start of Python."""
    command = [sys.executable, "-m", "model", *map(str, arguments)]
    started, peak = perf_counter(), 0.0
    with TemporaryFile() as output:
        with psutil.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    peak = max(peak, family_megabytes(process))
                sleep(0.05)
        if process.returncode != status:
            raise RuntimeError(f"{command[3:]} ended with status {process.returncode}")
        output.seek(0)
        return CommandRun(perf_counter() - started, peak, output.read().decode("utf-8"))
