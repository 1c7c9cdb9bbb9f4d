"""From a table as someone published it (a plant list, a yearbook, a scrap list) to a case.

    table = read_published(name, content)        # once for each file and sheet
    result = import_table(table, ImportOptions())  # again for each change of options

Either may raise OpenQuestion, which says what option settles it. `is_published(files)` tells such a table from a case.
"""

from .importer import import_table
from .options import AUTO, DATE_ORDERS, DEFAULT_ZONES, FIGURES, ROLES, UNITS, WORLD, ImportOptions, OpenQuestion
from .recognition import is_published
from .result import SHAPES, ImportResult, LeftOut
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
    "LeftOut",
    "OpenQuestion",
    "PublishedTable",
    "import_table",
    "is_published",
    "read_published",
    "read_published_file",
]
