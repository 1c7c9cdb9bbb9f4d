"""Telling an upload that is a case of its own from one that replaces some tables of the current case."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import PurePosixPath

from ..case import Case
from ..case.findings import Findings
from ..case.locating import located
from ..case.schema import TABLES, ZONES
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from ..money import same_currency
from ..places.geography import great_circle_km
from .assembly import SiteMaker, assemble, zones_wanted
from .bundle import OUTLINES, TEXT_FILES, Contents, read_uploads
from .case_reader.headers import table_of
from .case_reader.reading import read_table
from .editing.currency import following_currency
from .formats.sheet import table_named

_SAME_REGION_KM = 100

Files = Sequence[tuple[str, bytes]]


@dataclass(frozen=True)
class Upload:
    case: Case
    is_new: bool
    message: Text


def open_upload(files: Files, current: Case, make_sites: SiteMaker | None = None) -> Upload:
    """A workbook or zip with zones and sites is a new case, and so are zones that lie in another region."""
    contents = read_uploads(files)
    contents.sheets = [(name, cache(read)) for name, read in contents.sheets]
    held = _tables_in(contents)
    is_packed = any(PurePosixPath(name).suffix.lower() not in (*TEXT_FILES, *OUTLINES) for name, _ in files)
    is_new = "zones" in held and ((is_packed and "sites" in held) or not _lies_in(contents, held["zones"], current))
    case = assemble(replace(contents, warnings=[*contents.warnings]), None if is_new else current, make_sites)
    if not is_new and {"zones", "sites"} <= held.keys() and not same_currency(case.currency, current.currency):
        is_new, case = True, assemble(contents)  # it must not inherit prices in another currency
    if is_new:
        message = Text(
            "Loaded: {zones} zones and {sites} sites.",
            zones=len(case.zones),
            sites=len(case.sites),
        )
        return Upload(case, True, message)
    case = following_currency(current, case)
    replaced = [
        TABLES[name].label for name in TABLES if name in held or not case.tables[name].equals(current.tables[name])
    ]
    replaced += [Text("Outline")] if contents.outline else []
    if not replaced:
        raise InputError(
            *case.warnings, Text("No table was found in the upload. Start from the template."), zones_wanted()
        )
    return Upload(case, False, Text("Replaced: {tables}. The rest of the case is as it was.", tables=Listed(replaced)))


def _tables_in(contents: Contents) -> dict[str | None, int]:
    """The position of a sheet for each table. One that cannot be read is reported later."""
    held = {}
    for at, (name, read) in enumerate(contents.sheets):
        with suppress(InputError):
            held[table_named(name) or table_of(read())] = at
    return held


def _lies_in(contents: Contents, zones_at: int, case: Case) -> bool:
    zones = read_table(contents.sheets[zones_at][1](), ZONES, Findings(), needs_scrap=False)
    zones = None if zones is None else located("zones", zones, Findings())
    if zones is None or (points := zones[["lat", "lon"]].where(lambda degrees: degrees.abs() <= 180).dropna()).empty:
        return True  # it will be refused, and with fewer complaints this way
    is_near = great_circle_km(points, case.sites[["lat", "lon"]]).min(axis=1) <= _SAME_REGION_KM
    return bool(is_near.mean() > 0.5)
