"""From zones and their capacity to a whole case."""

from dataclasses import replace
from pathlib import PurePath

import pandas as pd

from ...case import Case, limits
from ...language.errors import Problem
from ...language.i18n import Name, Text
from ...money import MARKET_CARBON_PRICE, PRICES_CURRENCY
from ..bundle import contents_of
from ..editing.additions import recyclers_within_reach, with_additions
from ..editing.candidates import usual_materials, with_proposed_sites
from ..editing.cost_books import BOOKS, CostBook, find_book
from ..editing.costing import with_book, with_process
from ..editing.currency import in_currency
from .options import AUTO, ImportOptions, OpenQuestion, not_used, too_many_zones
from .region import fitting_book, is_covered, region_name
from .shapes import Zoned

SOURCE = "imported"
_RECENT_YEARS = 10  # kept for every zone, since later installs follow their mean


def new_case(file: str, found: Zoned, options: ImportOptions, thin_film_share: float | None) -> Case:
    zones, totals = found.zones, found.totals
    own = Name(options.name.strip()) if options.name and options.name.strip() else None
    name = own or (options.costs and region_name(zones)) or Name(PurePath(file).stem)
    settings: list[tuple[str, object, str]] = [
        ("name", name.plain[:80], SOURCE),
        *([("name_zh", name.chinese, SOURCE)] if name.chinese else []),
        *([] if thin_film_share is None else [("thin_film_share", thin_film_share, SOURCE)]),
        ("currency", PRICES_CURRENCY, "assumption"),
        ("carbon_price", MARKET_CARBON_PRICE, "open data"),
    ]
    tables = {"zones": zones.assign(source=SOURCE), "materials": usual_materials()}
    if totals is not None:
        tables["installs"] = installs_of(totals.set_axis(zones["id"]), found.first_given)
        settings += [("scrap_model", "regular_loss", "assumption"), ("later_installs", 1, "assumption")]
    tables["settings"] = pd.DataFrame(settings, columns=["key", "value", "source"], dtype=object)
    currency, rate = (None, None) if options.costs else (options.currency, options.rate)  # a book brings its own
    return with_proposed_sites(contents_of(tables), currency, rate)


def costed(case: Case, options: ImportOptions) -> Case:
    """The last step: the finished case gets its cost book, process and currency, then its recyclers and modules."""
    case, recyclers = _priced(case, options), options.recyclers
    if recyclers == AUTO and not options.warns_of_idle_additions and recyclers_within_reach(case).empty:
        recyclers = None
    if options.vintages and case.forecast_obstacle and options.warns_of_idle_additions:
        idle = not_used("--vintages", Text("A scrap list does not say when its modules were made."))
        case = replace(case, warnings=(*case.warnings, Problem(idle)))
    return with_additions(case, recyclers, options.vintages and not case.forecast_obstacle)


def _priced(case: Case, options: ImportOptions) -> Case:
    if not options.costs:
        case = in_currency(case, options.currency or case.currency, options.rate)
        return with_process(case, options.process) if options.process else case
    book = chosen_book(case.zones, options.costs)
    case = with_book(case, book, options.process)
    return with_coverage_warning(in_currency(case, options.currency or case.currency, options.rate), book)


def chosen_book(zones: pd.DataFrame, costs: str) -> CostBook:
    if (name := fitting_book(zones) if costs == AUTO else costs) is None:
        raise OpenQuestion(Text("No cost book covers this region. Which one should stand in for it?"), "costs", BOOKS)
    return find_book(name)


def with_coverage_warning(case: Case, book: CostBook) -> Case:
    if not book.countries or is_covered(case.zones, book):
        return case
    message = Text("The costs are from the cost book “{book}”, which does not cover this region.", book=book.name)
    return replace(case, warnings=(*case.warnings, Problem(message)))


def installs_of(totals: pd.DataFrame, first_given: int) -> pd.DataFrame:
    is_needed = (totals.shift(-1, axis="columns") > 0) | (totals > 0)
    years = totals.columns.to_numpy()
    is_needed.loc[:, years >= years[-1] - _RECENT_YEARS] = True
    series = totals.round(6).where(is_needed.cummax(axis="columns")).rename_axis(index="zone", columns="year")
    installs = pd.Series(series.stack()).dropna().reset_index(name="cumulative_mw")
    if len(installs) > limits.most_rows("installs"):
        raise too_many_zones()
    return installs.assign(source=(installs["year"] < first_given).map({True: "estimate", False: SOURCE}))
