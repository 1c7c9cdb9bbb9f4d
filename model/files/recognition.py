"""Telling a published table from a case, or from one of a case's tables."""

import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import PurePath

from ..case import limits
from ..case.schema import TABLES, plain
from ..language.errors import InputError
from .bundle import PACKED, TEXT_FILES, WORKBOOKS, Contents
from .case_reader.headers import find_header, table_of
from .cells.dates import heading_period
from .formats.sheet import Sheet, table_named
from .formats.workbook_scan import xlsx_sheet_names
from .importing.table import table_in
from .importing.vocabulary import capacity_score, figures_in, place_score, year_score

_GLANCE = limits.MB // 2


def is_published(files: Sequence[tuple[str, bytes]]) -> bool:
    """Whether the upload is one to import. What cannot be read is left for the case reader to explain."""
    if len(files) != 1:
        return False
    [(file, content)] = files
    suffix = PurePath(file).suffix.lower()
    if suffix not in (*TEXT_FILES, *WORKBOOKS, *PACKED):
        return False
    if suffix in TEXT_FILES and len(content) > _GLANCE and b"\0" not in content[:100]:
        content = content[: content.rfind(b"\n", 0, _GLANCE) + 1]
    if len(content) > 4 * _GLANCE and suffix == ".xlsx":  # too slow to read twice
        with suppress(Exception):  # the reader explains what is wrong with it
            if not any(map(table_named, xlsx_sheet_names(zipfile.ZipFile(io.BytesIO(content))).values())):
                return True
    contents = Contents(table_named=lambda name: None)
    try:
        contents.add(file, len(content), partial(io.BytesIO, content))
        named = {table_named(name) for name, _ in contents.sheets} - {None}
        if len(named) > 1 and named & {"zones", "sites"}:
            return False
        if not named and len(content) > 4 * _GLANCE and suffix not in TEXT_FILES:
            return True
        sheets = [read() for _, read in contents.sheets]
        tables = [table for sheet in sheets if (table := table_in(file, (), sheet, contents))]
    except InputError:
        return False
    return not any(map(_is_of_a_case, sheets)) and any(_has_figures(table.headings) for table in tables)


def _has_figures(headings: Sequence[str]) -> bool:
    is_dated = any(map(year_score, headings)) and any(map(place_score, headings))
    return is_dated or any(capacity_score(heading) or heading_period(heading) for heading in headings)


def _is_of_a_case(sheet: Sheet) -> bool:
    if not sheet.rows or not (name := table_of(sheet)):
        return False
    _, headings = find_header(sheet, TABLES[name]) or (0, [])
    known = {heading.column.name: heading.text for heading in headings if heading.column}
    if name == "zones":  # a bare MW is as likely to be capacity
        return "scrap_t" in known or figures_in(known.get("scrap_mw", "")) == "scrap"
    if name == "sites":
        return bool(known.keys() & {"fixed_cost", "unit_cost"})
    if name == "installs":
        is_by_place = any(place_score(heading.text) for heading in headings)
        return "cumulative_mw" in known and "year" in known and (plain(sheet.name) == name or not is_by_place)
    return True
