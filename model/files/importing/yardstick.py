"""The table's total beside what its whole country had."""

from collections.abc import Sequence

from ...case.checks import WORLD_SCRAP_T
from ...language.i18n import Listed, Text
from ...language.units import figure
from ...places import capacity
from ...places.countries import country_name
from ...scenario import Scenario
from ..cells.dates import this_month
from ..cells.units import UNIT_SIZES, is_mass
from .amounts import Amounts
from .options import UNITS, ImportOptions, OpenQuestion, which_rows
from .result import CountryShare, Split
from .rows import Rows
from .shapes import Zoned

MARGIN = 1.2  # publishers differ, as between DC and AC
_MOST_POINTS = 2_000


def check_total(
    rows: Rows, amounts: Amounts, zoned: Zoned, splits: Sequence[Split], options: ImportOptions
) -> CountryShare | None:
    """Asks, or else warns, if the total cannot be right in some year."""
    if zoned.totals is None:
        if zoned.amount.sum() * amounts.mw_each > WORLD_SCRAP_T / Scenario().tonnes_per_mw:
            doubt = Text("It comes to {total}, more than the whole world has. Check the unit.", total=zoned.total())
            _ask(rows, doubt, amounts.unit, (), options)
        return None
    largest = rows.frame.nlargest(_MOST_POINTS, "amount")
    countries = capacity.countries_of(largest[["lat", "lon"]].to_numpy(float), largest["amount"].to_numpy(float))
    by_year = zoned.totals.sum()
    last = int(by_year.index[-1])

    def too_much(year: int) -> Text:
        known, mw = capacity.published_mw(countries, year)
        return Text(
            "It comes to {total} MW by {year}, but all of {country} had {mw} MW in {known}. Something may be counted "
            "that should not be, or the unit or the years may be wrong.",
            total=figure(by_year[year], 6),
            year=year,
            country=Listed(map(country_name, countries)) if countries else Text("the whole world"),
            mw=figure(mw),
            known=known,
        )

    excess = by_year - [MARGIN * capacity.most_mw(countries, year) for year in by_year.index]
    is_dated = not (options.built and zoned.shape == "plants")  # a year that the user gives is a rough mean
    if by_year[last] > MARGIN * capacity.most_mw(countries, last if is_dated else max(last, this_month().year)):
        _ask(rows, too_much(last), amounts.unit, splits, options)
    elif excess.max() > 0.05 * by_year[last]:  # in an earlier year, which no unit would explain
        is_much = is_dated and excess.max() > 0.2 * by_year[last]
        _ask(rows, too_much(int(excess.nlargest(1).index[0])), None, splits if is_much else (), options)
    year, mw = capacity.published_mw(countries, last)
    own_year = max(min(year, last), int(by_year[by_year > 0].index[0]))
    share = round(float(by_year[by_year.index <= own_year].iloc[-1] / mw), 6) if mw else 0
    return CountryShare(countries, year, mw, own_year, share) if countries and mw else None


def _ask(rows: Rows, doubt: Text, unit: str | None, splits: Sequence[Split], options: ImportOptions) -> None:
    """First about the columns that were not understood, and then about the unit."""
    hint = Text("If the total is right, add --accept-total.")
    if not options.accept_total and (split := next((split for split in splits if split.is_doubtful), None)):
        question = Text("{doubt} Which values under “{heading}” should count?", doubt=doubt, heading=split.column)
        raise which_rows(question, split.column, (one.value for one in split.values), hint)
    if unit and not (options.accept_total or options.unit):
        units = [one for one in UNIT_SIZES if is_mass(one) == is_mass(unit) and one in ("W", *UNITS, "kg", unit)]
        raise OpenQuestion(Text("{doubt} Which unit is it?", doubt=doubt), "unit", units, hints=(hint,))
    rows.warn(doubt)
