"""A zip that pvloop wrote itself, read exactly as it stands. The case reader would take a material called Total for a
total, and a heading with semicolons for several.
"""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from functools import cached_property
from math import inf, nan

import pandas as pd

from ..case import Case
from ..case.findings import Findings
from ..case.schema import TABLES
from .bundle import OUTLINE_FILE
from .case_reader.closures import CLOSED
from .case_reader.processes import WITH_PROCESSES, with_processes
from .case_reader.reading import make_table
from .editing.book_edits import IN_TABLES
from .formats.csv_files import unguard_formula


def read_own_zip(content: bytes, fingerprint: str | None = None) -> Case:
    """The case, with each table parsed when first used. With its `fingerprint` given, listing it parses few.

    Raises ValueError if the zip is damaged.
    """
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        is_sound = archive.testzip() is None and {"zones.csv", "sites.csv"} <= set(archive.namelist())
    except Exception:  # zipfile has an error of its own for each kind of damage
        is_sound = False
    if not is_sound:
        raise ValueError("not a case's zip")
    outline = json.loads(archive.read(OUTLINE_FILE)) if OUTLINE_FILE in archive.namelist() else None
    case = Case(_Tables(archive), outline)
    if fingerprint:
        vars(case)["fingerprint"] = fingerprint
    return case


class _Tables(Mapping[str, pd.DataFrame]):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parsed: dict[str, pd.DataFrame] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(TABLES)

    def __len__(self) -> int:
        return len(TABLES)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._parsed:
            table = self._parse(name)
            has_own_columns = any(TABLES[name].column(heading) is None for heading in table.columns)
            self._parsed[name] = self._with_processes[name] if name in WITH_PROCESSES and has_own_columns else table
        return self._parsed[name]

    @cached_property
    def _with_processes(self) -> dict[str, pd.DataFrame]:
        """Yields and shares are in columns that the user names. Any that do not read as such stay their own text."""
        tables, findings = {name: self._parse(name) for name in WITH_PROCESSES}, Findings()
        read = with_processes(tables, dict.fromkeys(tables, True), findings)
        return tables if findings.problems else read

    def _parse(self, name: str) -> pd.DataFrame:
        table = TABLES[name]
        if f"{name}.csv" not in self._archive.namelist():
            return make_table(table, {})
        content = io.BytesIO(self._archive.read(f"{name}.csv"))
        grid = pd.read_csv(content, header=None, dtype=object, na_filter=False, encoding="utf-8-sig")
        columns = {}
        for heading, *cells in (cells.tolist() for _, cells in grid.items()):
            column = table.column(heading)
            read = _number if column and column.is_numeric else unguard_formula
            columns[unguard_formula(heading)] = list(map(read, cells))
        if name == "cost_book":
            columns.pop(IN_TABLES, None)
        return make_table(table, columns, range(len(grid) - 1))


def _number(cell: str) -> float:
    return inf if cell == CLOSED else float(cell) if cell else nan
