"""A version that changes with any line of the library or any file of its data."""

import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from .version import __version__


def _read_sources(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.name.endswith(".py"):
            yield prefix + entry.name, entry.read_bytes().replace(b"\r\n", b"\n")
        elif entry.is_dir() and entry.name.isidentifier():
            yield from _read_sources(entry, f"{prefix}{entry.name}/")


# Read on import: a process goes on running what it loaded, whatever is installed later.
SOURCES = sorted(_read_sources(files(__package__)))
BUILD = f"{__version__}+{hashlib.sha256(repr(SOURCES).encode()).hexdigest()[:8]}"


@cache
def data_version(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(file for file in folder.rglob("*") if file.is_file()):
        digest.update(file.relative_to(folder).as_posix().encode() + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()[:8]
