"""The pvloop command. Exit status: 0 done, 1 no plan, 2 bad input."""

import atexit
import gc

import click

from ..version import __version__
from .build_out import build_out
from .cases import check, convert
from .dashboard import app
from .importing import import_
from .plans import solve
from .policy import policy
from .studies import forecast, frontier, robust, sweep


@click.group(
    commands=[app, solve, policy, check, convert, import_, frontier, forecast, build_out, sweep, robust],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="pvloop")
def main() -> None:
    """Plan where a region collects, dismantles, remanufactures and disposes of its solar modules.

    CASE is shandong, shandong-counties, china, usa, or the path of a folder, zip or workbook.
    """
    atexit.register(gc.freeze)  # the last collection of all that was imported would take most of a second
