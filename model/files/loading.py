"""Finding a case: a bundled one by name, or the user's by path."""

import os
from functools import cache
from pathlib import Path

from ..case import Case
from ..language.errors import InputError, suggestion
from ..language.i18n import Listed, Text
from .assembly import assemble
from .bundle import Contents, read_path

DATA_FOLDER = Path(__file__).parents[2] / "data"
DEFAULT_CASE = "shandong"


@cache
def bundled_names() -> list[str]:
    return sorted(zones.parent.name for zones in DATA_FOLDER.glob("*/zones.csv"))


@cache
def bundled_case(name: str) -> Case:
    """Shared by everyone in this process, so never change it."""
    return load_case(name)


def load_case(source: str | os.PathLike[str]) -> Case:
    """Read a bundled case by name, or a folder, zip or workbook by path.

    Raises InputError with every problem found.
    """
    return assemble(find_contents(source))


def find_contents(source: str | os.PathLike[str]) -> Contents:
    if source in bundled_names():
        return read_path(DATA_FOLDER / source)
    if os.fspath(source) and os.path.exists(source):
        return read_path(Path(source))
    remedy = suggestion(
        str(source), bundled_names(), Text("Give a path, or one of {names}.", names=Listed(bundled_names()))
    )
    raise InputError(Text("There is no case, file or folder called {name}. {remedy}", name=str(source), remedy=remedy))
