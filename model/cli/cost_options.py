"""The options that give a case a region's costs, recyclers and modules."""

import click

from ..files.editing.cost_books import BOOKS
from ..files.editing.costing import PROCESS_CHOICES

costs_option = click.option(
    "--costs", metavar="BOOK", help=f"A cost book, with its currency: auto, {', '.join(BOOKS)}, or your own file."
)
process_option = click.option("--process", metavar="|".join(PROCESS_CHOICES), help="What recycling recovers.")
recyclers_option = click.option(
    "--recyclers", metavar="auto|FILE", help="The recyclers that exist: those that pvloop knows nearby, or your table."
)
vintages_option = click.option(
    "--vintages", is_flag=True, help="Let the modules' weight and materials depend on their year of make."
)
