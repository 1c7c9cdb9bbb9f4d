"""From a table as someone published it (a plant list, a yearbook, a scrap list) to a case.

    table = read_published(name, content)        # once for each file and sheet
    result = import_table(table, ImportOptions())  # again for each change of options

Either may raise OpenQuestion, which says what option settles it.
"""

from .importer import import_table
from .options import AUTO, DATE_ORDERS, DEFAULT_ZONES, FIGURES, ROLES, UNITS, WORLD, ImportOptions, OpenQuestion
from .result import SHAPES, ImportResult, Split
from .table import PublishedTable, read_published, read_published_file

__all__ = [
    "AUTO",
    "DATE_ORDERS",
    "DEFAULT_ZONES",
    "FIGURES",
    "ROLES",
    "SHAPES",
    "UNITS",
    "WORLD",
    "ImportOptions",
    "ImportResult",
    "OpenQuestion",
    "PublishedTable",
    "Split",
    "import_table",
    "read_published",
    "read_published_file",
]
