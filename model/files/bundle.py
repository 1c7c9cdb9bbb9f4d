"""From files of any accepted kind to the sheets and the outline in them."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

import pandas as pd

from ..case import limits
from ..case.schema import plain
from ..language.errors import InputError, Problem
from ..language.i18n import Text
from .case_reader.reading import as_sheet
from .formats import long_texts
from .formats.csv_files import read_csv
from .formats.sheet import Sheet, TableNamer, cell_text, table_named
from .formats.workbooks import damaged, is_workbook, open_workbook

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
TEXT_FILES = (".csv", ".tsv", ".txt")
OUTLINES = (".geojson",)
OUTLINE_FILE = "outline.geojson"
PACKED = (".zip", ".gz")
SUFFIXES = (*WORKBOOKS, *PACKED, *TEXT_FILES, *OUTLINES)

Opener = Callable[[], IO[bytes]]


@dataclass
class Contents:
    """What some files hold. Sheets are read only when asked for."""

    sheets: list[tuple[str, Callable[[], Sheet]]] = field(default_factory=list)
    outline: str | None = None
    warnings: list[Problem] = field(default_factory=list)
    table_named: TableNamer = field(default_factory=lambda: table_named)
    _cells: dict[object, int] = field(default_factory=dict)  # of each sheet that has been read

    def add(self, file: str, size: int, opener: Opener) -> None:
        path = PurePosixPath(file)
        suffix = path.suffix.lower()
        if suffix in TEXT_FILES:
            self.sheets.append((path.stem, partial(self._read_text, path, opener)))
            return
        if suffix not in SUFFIXES:
            raise InputError(
                Problem(Text("This kind of file cannot be read. Use .xlsx, .xls, .ods, .zip or .csv."), file)
            )
        limits.check_file_size(file, size)
        with opener() as stream:
            content = stream.read()
        if suffix in OUTLINES:
            self.outline = content.decode("utf-8-sig", errors="replace")
        elif suffix in WORKBOOKS and is_workbook(content):
            self._add_workbook(file, content)
        elif suffix in WORKBOOKS:
            raise _not_a_workbook(file, content)
        elif suffix == ".gz":
            self._add_gzip(path, content)
        else:
            self._add_zip(file, content)

    def _read_text(self, path: PurePosixPath, opener: Opener) -> Sheet:
        try:
            with opener() as stream:
                return self._counted(path, read_csv(path.stem, stream, self.warnings, self.table_named))
        except InputError:
            raise
        except Exception:
            raise damaged(path.name) from None

    def _counted(self, source: object, sheet: Sheet) -> Sheet:
        """Files that are each within the limits must not add up to more than memory holds."""
        self._cells[source] = sum(len(cells) for _, cells in sheet.rows)
        if sum(self._cells.values()) > limits.MOST_FILE_CELLS:
            raise limits.too_many_cells(sheet.name)
        return sheet

    def _add_gzip(self, path: PurePosixPath, content: bytes) -> None:
        try:
            inner = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MOST_UNPACKED_MB * limits.MB + 1)
        except (OSError, EOFError, zlib.error):
            raise damaged(path.name) from None
        limits.check_unpacked_size(path.name, len(inner), 1)
        self.add(path.stem if belongs(path.stem) else f"{path.stem}.csv", len(inner), partial(io.BytesIO, inner))

    def _add_workbook(self, file: str, content: bytes) -> None:
        readers = open_workbook(file, content, self.table_named)
        for name, read in readers.items():
            with suppress(InputError):  # it is told when the sheet is asked for
                self._cells[file, name] = sum(len(cells) for _, cells in read().rows)
        self._counted(file, Sheet(file, []))
        if read_continued := readers.pop(long_texts.SHEET, None):
            continued = read_continued()
            readers = {name: partial(long_texts.read_whole, read, continued) for name, read in readers.items()}
        for name, read in readers.items():
            if plain(name) == "outline":
                # Each piece is wrapped in bars, so that no space is lost at a cut.
                self.outline = "".join(cell_text(cells[0])[1:-1] for _, cells in read().rows[1:])
            elif plain(name) != "readme":
                self.sheets.append((name, read))

    def _add_zip(self, file: str, content: bytes) -> None:
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
            members = archive.infolist()
            limits.check_unpacked_size(file, sum(member.file_size for member in members), len(members))
            kept = [(name, member) for member in members if belongs(name := _member_name(member))]
            packed = [m for name, m in kept if PurePosixPath(name).suffix.lower() in WORKBOOKS]
            limits.check_file_size(file, sum(member.file_size for member in packed))
            for name, member in kept:
                self.add(name, member.file_size, partial(archive.open, member))
        except InputError:
            raise
        except Exception:
            raise damaged(file) from None


def _not_a_workbook(file: str, content: bytes) -> InputError:
    """Many sites give a web page or plain text the name of a workbook."""
    if not content.strip() or b"\0\0" in content[:1000]:
        return damaged(file)
    message = Text("It is text or a web page under a workbook's name. Open it in a spreadsheet, and save it as .xlsx.")
    return InputError(Problem(message, file))


def _member_name(member: zipfile.ZipInfo) -> str:
    """Windows in China and macOS both write names without saying in which encoding."""
    name = member.filename.replace("\\", "/")
    if not member.flag_bits & 0x800:
        for encoding in ("utf-8", "gb18030"):
            try:
                return member.filename.encode("cp437").decode(encoding).replace("\\", "/")
            except UnicodeError:
                continue
    return name


def belongs(name: str) -> bool:
    """Leave out what operating systems and office programs drop beside a case, and zips within zips."""
    path = PurePosixPath(name)
    debris = path.name.startswith((".", "~$")) or "__MACOSX" in path.parts
    return not debris and path.suffix.lower() in set(SUFFIXES) - set(PACKED)


def _open_bytes(file: Path) -> IO[bytes]:
    return file.open("rb")


def contents_of(tables: Mapping[str, pd.DataFrame]) -> Contents:
    return Contents([(name, partial(as_sheet, name, table)) for name, table in tables.items()])


def read_uploads(uploads: Iterable[tuple[str, bytes]]) -> Contents:
    files = list(uploads)
    limits.check_file_size(", ".join(name for name, _ in files), sum(len(content) for _, content in files))
    contents = Contents()
    for name, content in files:
        contents.add(name, len(content), partial(io.BytesIO, content))
    return contents


def read_path(path: Path) -> Contents:
    contents = Contents()
    try:
        files = [path]
        if path.is_dir():
            files = sorted(file for file in path.iterdir() if file.is_file() and belongs(file.name))
            if any(file.suffix.lower() == ".csv" for file in files):  # a workbook beside them is a copy or a result
                copies = [file for file in files if file.suffix.lower() in WORKBOOKS]
                message = Text("It was not used, because the folder holds CSV files. Save it as CSV to use it.")
                contents.warnings += [Problem(message, file.name) for file in copies]
                files = [file for file in files if file not in copies]
            if any(file.name == OUTLINE_FILE for file in files):
                files = [file for file in files if file.suffix != ".geojson" or file.stem == "outline"]
        limits.check_unpacked_size(path.name, sum(file.stat().st_size for file in files), len(files))
        for file in files:
            contents.add(file.name, file.stat().st_size, partial(_open_bytes, file))
    except OSError as error:
        message = Text("It cannot be read: {reason}. Check the path and its permissions.", reason=error.strerror)
        raise InputError(Problem(message, str(path))) from None
    return contents
