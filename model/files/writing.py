"""A case as a workbook, a zip or a folder, each of which reads back as the same case."""

import io
import json
import zipfile
from math import inf, nan
from pathlib import Path
from typing import Any

import pandas as pd

from ..case import Case, limits
from ..case.schema import CASE_KEYS, TABLES
from ..language.errors import InputError, Problem
from ..language.i18n import Listed, Text, _
from ..scenario import LEVERS, as_text, default_settings
from ..tiers import TIERS
from .bundle import OUTLINE_FILE, SUFFIXES, belongs
from .case_reader.closures import CLOSED, as_written
from .editing.book_edits import IN_TABLES, as_saved
from .formats.spreadsheets import Book, csv_bytes
from .saving import save_files

_OUTLINE_PIECE = 15_000  # characters; a cell holds 32,767 and Excel counts some as two


def save_case(case: Case, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        save_files({path: case_workbook(case)})
    elif suffix == ".zip":
        save_files({path: case_zip(case)})
    elif suffix in (*SUFFIXES, ".json", ".html") or path.is_file():
        raise InputError(
            Problem(Text("A case cannot be saved so. Name an .xlsx or .zip file, or a folder."), str(path))
        )
    else:
        _save_folder(case, path)


def _save_folder(case: Case, folder: Path) -> None:
    files = _case_files(case)
    if others := sorted(file.name for file in folder.glob("*") if belongs(file.name) and file.name not in files):
        message = Text(
            "It holds {files}, which would be read as part of the case. Move them, or choose another folder.",
            files=Listed(others),
        )
        raise InputError(Problem(message, str(folder)))
    save_files({folder / name: content for name, content in files.items()})


def _case_files(case: Case) -> dict[str, bytes]:
    files = {
        f"{name}.csv": csv_bytes(as_written(table))
        for name, table in as_saved(case).items()
        if len(table) or len(table.columns) > len(TABLES[name].columns)
    }
    return files | ({OUTLINE_FILE: _outline_text(case).encode()} if case.outline else {})


def _outline_text(case: Case) -> str:
    return json.dumps(case.outline, separators=(",", ":"))


def case_zip(case: Case) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in _case_files(case).items():
            archive.writestr(name, file)
    return content.getvalue()


def case_workbook(case: Case) -> bytes:
    """With a comment on every column, and drop-downs."""
    book = Book()
    for name, table in as_saved(case).items():
        if name in ("cost_book", "vintages") and table.empty:
            continue
        sheet = _add_lanes(book, table) if name == "lanes" else book.add_table(name, table)
        for at, column in enumerate(TABLES[name].columns):
            sheet.write_comment(0, at, str(column.help), {"x_scale": 2})
            if column.kind == "tier":
                _drop_down(sheet, at, list(TIERS))
        if name == "cost_book":
            kept = _("The figure that the other sheets hold now. Leave it, and type yours under central.")
            sheet.write_comment(0, table.columns.get_loc(IN_TABLES), kept, {"x_scale": 2})
        if name == "settings":
            _drop_down(sheet, 0, f"=readme!$A$2:$A${len(CASE_KEYS) + len(LEVERS) + 1}")
            for row, key in enumerate(table["key"], 1):
                if key in LEVERS and (choices := LEVERS[key].choices):
                    sheet.data_validation(row, 1, row, 1, {"validate": "list", "source": list(choices)})
    book.add_prose("readme", _guide(case), (32, 100))
    if case.outline:
        text = _outline_text(case)
        pieces = [f"|{text[at : at + _OUTLINE_PIECE]}|" for at in range(0, len(text), _OUTLINE_PIECE)]
        book.add_table("outline", pd.DataFrame({_("The map's outline. Delete this sheet for another region."): pieces}))
    return book.to_bytes()


def _add_lanes(book: Book, lanes: pd.DataFrame) -> Any:
    """The words go in afterwards, so that their columns are still formatted for numbers."""
    is_closed = lanes == inf
    sheet = book.add_table("lanes", lanes.mask(is_closed, nan))
    for row, column in zip(*is_closed.to_numpy().nonzero(), strict=True):
        sheet.write_string(int(row) + 1, int(column), CLOSED)
    return sheet


def _drop_down(sheet: Any, column: int, source: object) -> None:
    sheet.data_validation(1, column, limits.MOST_SITES, column, {"validate": "list", "source": source})


def _guide(case: Case) -> list[tuple[str, ...]]:
    """The settings come first, where their drop-down looks for them."""
    rows: list[tuple[str, ...]] = [(_("Keys of the settings sheet"),)]
    rows += [(key, str(help)) for key, help in CASE_KEYS.items()]
    usual = default_settings(case.exchange_rate or 1.0)
    for key, lever in LEVERS.items():
        default = as_text(getattr(usual, key)) or "none"
        rows.append(
            (
                key,
                _("{title}. {help} Default: {value}", title=lever.title(case.currency), help=lever.help, value=default),
            )
        )
    for table in TABLES.values():
        rows += [(), (f"{table.name}: {table.label}",), *((c.name, str(c.help)) for c in table.columns)]
    return [*rows, (), ("", _("Only zones and sites are needed. Other columns are kept. This sheet is not read."))]
