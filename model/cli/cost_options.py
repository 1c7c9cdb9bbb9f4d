"""The options that give a case a region's costs."""

import click

from ..files.editing.cost_books import BOOKS
from ..files.editing.costing import PROCESSES

costs_option = click.option(
    "--costs", metavar="BOOK", help=f"A cost book, with its currency: auto, {', '.join(BOOKS)}, or your own file."
)
process_option = click.option("--process", metavar="|".join(PROCESSES), help="What recycling recovers.")
