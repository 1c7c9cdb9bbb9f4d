"""How large a case may be. Each limit is tested before the work that it guards."""

from ..language.errors import InputError, Problem
from ..language.i18n import Text
from ..language.units import figure

MB = 1024 * 1024
MOST_UPLOAD_MB = 20
MOST_UNPACKED_MB = 200
MOST_ZONES = 3_000
MOST_SITES = 1_000
MOST_RECYCLERS = 200
MOST_LANES = 500_000
MOST_FILES = 500
MOST_CELLS = 6_000_000  # in one sheet, blanks included
MOST_FILE_CELLS = 12_000_000  # in all the sheets of an upload
MOST_LINES = 1_100_000  # a little over what a spreadsheet holds, empty rows included
SPARE_ROWS = 100  # for titles, totals and notes


def most_rows(table: str | None) -> int:
    return {
        "zones": MOST_ZONES,
        "sites": MOST_SITES,
        "recyclers": MOST_RECYCLERS,
        "lanes": MOST_LANES,
        None: MOST_LANES,
    }.get(table, 50_000)


def too_many_rows(name: str, table: str | None) -> InputError:
    message = Text(
        "It has more than {most} rows, which is the limit. Merge neighbouring places, or split the region.",
        most=figure(most_rows(table)),
    )
    return InputError(Problem(message, name))


def too_many_cells(name: str) -> InputError:
    message = Text(
        "It spans too many cells to read. Delete unused rows and columns, and stray cells far from the table."
    )
    return InputError(Problem(message, name))


def check_file_size(name: str, size: int) -> None:
    if size > MOST_UPLOAD_MB * MB:
        message = Text(
            "It is larger than {most} MB, which is the limit. Remove pictures and unused sheets.", most=MOST_UPLOAD_MB
        )
        raise InputError(Problem(message, name))


def check_unpacked_size(name: str, size: int, files: int) -> None:
    if size > MOST_UNPACKED_MB * MB or files > MOST_FILES:
        message = Text(
            "It holds more than {most} MB or {files} files, which is the limit. Keep only the case's tables in it.",
            most=MOST_UNPACKED_MB,
            files=MOST_FILES,
        )
        raise InputError(Problem(message, name))


def check_lane_count(count: int) -> None:
    if count > MOST_LANES:
        message = Text(
            "The zones and sites make {count} possible lanes, and the limit is {most}. Keep fewer candidate sites.",
            count=figure(count),
            most=figure(MOST_LANES),
        )
        raise InputError(Problem(message, "sites"))
