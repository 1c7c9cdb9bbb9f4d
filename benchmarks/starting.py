"""How soon a command answers."""

import subprocess
import sys
import tarfile
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measures import ROOT, Measure, timed

_RELEASE = "69d72e5"  # which imported every library for every command
_RUNS = 7

Command = tuple[Path, list[str]]


def _compared(name: str, ours: Command, other: Command, most: float) -> Measure:
    """They take turns. The first round only compiles."""
    rounds = [
        [
            timed(subprocess.run, [sys.executable, *words], cwd=folder, check=True, capture_output=True)
            for folder, words in (ours, other)
        ]
        for _ in range(1 + _RUNS)
    ]
    own, theirs = (median(times[1:]) for times in zip(*rounds, strict=True))
    return Measure(name, own / theirs, most, detail=f"{own:.2f} s against {theirs:.2f} s")


def commands() -> Iterator[Measure]:
    yield _compared(
        "--help over importing pandas", (ROOT, ["-m", "model", "--help"]), (ROOT, ["-c", "import pandas"]), 1
    )
    archive = subprocess.run(["git", "archive", _RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"This copy has no commit {_RELEASE}, so that ratio is left out.")
        return
    check = ["-m", "model", "check", "shandong"]
    with TemporaryDirectory() as release, tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(release, filter="data")
        yield _compared(f"check shandong over the same at {_RELEASE}", (ROOT, check), (Path(release), check), 0.6)
