"""What in a case is sourced, and what is assumed."""

import tomllib
from functools import cache
from importlib.metadata import version

from ...case import Case
from ...case.presets import MONEY_LEVERS
from ...case.schema import LANES, TABLES
from ...files.case_notes import notes_of
from ...files.case_reader.closures import closed_count
from ...files.editing.additions import assumed_figures
from ...files.editing.cost_books import BOOK_FOLDER, TYPED, UNDATED, CostBook, book_of
from ...files.editing.key_figures import KEY_FIGURES, open_ranges
from ...files.editing.ownership import COST_COLUMNS, USERS_OWN, Cells, books_cells
from ...files.loading import DEFAULT_CASE, bundled_case
from ...formulation.plan import Plan
from ...formulation.schedule import Schedule
from ...formulation.shares import RATES
from ...language.i18n import Listed, Name, Text, _, sentences
from ...language.units import figure, tonnes, with_unit
from ...scenario import LEVERS, as_text
from ...version import __version__
from .balance import BALANCE_NOTE
from .decision import recyclers_note
from .distances import roads_credit
from .sentences import STATUS_LABELS, settings_in_words
from .tables import source_label, zone_scrap

METHOD_NOTES = (
    Text("The plan covers one year. The carbon price and the emission cap apply only to what the trucks emit."),
    BALANCE_NOTE,
    Text(
        "Sales, taxes, subsidies and credits change the plan only where it has a choice to make: how much to "
        "collect, which recycler to use, or which process to build."
    ),
)
_DEFAULTS_THAT_MATTER = (*MONEY_LEVERS, *RATES, "tonnes_per_mw", "emission_factor", "detour_factor")


def case_finding(case: Case) -> str:
    return _(
        "{name}: {scrap} of scrap in {zones} zones, and {sites} candidate sites.",
        name=case.name,
        scrap=tonnes(sum(zone_scrap(case, case.default_scenario).values())),
        zones=len(case.zones),
        sites=len(case.sites),
    )


def table_note(case: Case, table: str) -> str:
    how = _("Double-click a cell to edit it. Add a row at the bottom. To remove one, select it and press Delete.")
    how = sentences(how, _("Files and messages call this table “{name}”.", name=table))
    if table != "lanes":
        return how
    estimate = _(
        "A route that is not listed here is taken as {factor} times the straight line. If you name a place, the "
        "distance applies to every zone and site in it.",
        factor=figure(case.default_scenario.detour_factor),
    )
    if case.default_scenario.distances == "roads":
        estimate = _(
            "A route that is not listed here is measured by road. If you name a place, the distance applies to "
            "every zone and site in it."
        )
    closing = _("To close a lane, type closed as its km. To reopen it, clear the cell or type a distance.")
    return sentences(estimate, closing, closed_note(case), how)


def closed_note(case: Case) -> str:
    count = closed_count(case.tables["lanes"])
    return _("Closed lanes, on which nothing travels: {count}.", count=figure(count)) if count else ""


def caveat(case: Case) -> str:
    """What a result rests on, for beside its headline."""
    is_assumed = case.recycler_ids and assumed_figures(case)[0]
    return sentences(_cost_caveat(case), is_assumed and _("The recyclers' fees are our assumptions too."))


def _cost_caveat(case: Case) -> str:
    if book := book_of(case):
        if not open_ranges(case):
            return _("The main costs are your own. The rest are from the cost book “{book}”.", book=book.name)
        return _("This rests on assumed costs, from the cost book “{book}”.", book=book.name)
    if own := notes_of(case).caveat:
        return str(own)
    if len(_borrowed(case)):
        return _("This is only an illustration, because it uses costs assumed for Shandong and not this region's own.")
    if case.sites["source"].isin(["assumption", "placeholder"]).any():
        return _("Some of this case's sites are assumptions.")
    return _("Results are only as good as this case's data.")


def solver_name() -> str:
    return f"HiGHS {version('highspy')}"


def plan_record(case: Case, plan: Plan | Schedule) -> list[tuple[str, str]]:
    """What it takes to get this plan again."""
    changes = plan.scenario.differences(case.default_scenario)
    return [
        (_("Case"), f"{case.name} [{case.fingerprint}]"),
        (_("Scenario"), " ".join(f"{key}={as_text(value)}" for key, value in changes.items()) or _("as default")),
        (_("Solver status"), f"{STATUS_LABELS[plan.status]} ({plan.status})"),
        (_("Version"), f"pvloop {__version__}, {solver_name()}"),
        *([(_("Distances"), roads)] if (roads := roads_credit(plan.scenario)) else []),
    ]


def source_notes(case: Case) -> list[tuple[str, str]]:
    notes = [(str(title), str(text)) for title, text in notes_of(case).sources]
    if closed := closed_note(case):
        notes.append((str(LANES.label), closed))
    if case.recycler_ids:
        notes.append((str(TABLES["recyclers"].label), recyclers_note(case)))
    if book := book_of(case):
        notes += _book_notes(book)
    return notes + [(_("Defaults"), note) for note in default_notes(case)]


@cache
def _chinese_bases() -> dict[str, str]:
    """They are kept apart from the books, because a case's copy of its book is part of its fingerprint."""
    return tomllib.loads((BOOK_FOLDER / "basis_zh.toml").read_text(encoding="utf-8"))


def _book_notes(book: CostBook) -> list[tuple[str, str]]:
    def said(key: str) -> str:
        one = book.figures[key]
        span = "" if one.low == one.high else f" ({figure(one.low)}–{figure(one.high)})"
        basis = Name(one.basis, _chinese_bases().get(one.basis, "")) if one.label != TYPED else ""
        is_dated = one.price_year not in ("", UNDATED) and one.label not in (TYPED, USERS_OWN)
        year = _("It is in prices of {year}, with no allowance for inflation.", year=one.price_year) if is_dated else ""
        value = with_unit(f"{figure(one.central)}{span}", book.currency)
        return sentences(_("{value}, {source}.", value=value, source=source_label(one.label)), year, basis)

    rule = _(
        "We assume how a plant's cost divides between dismantling and remanufacturing, and between fixed costs "
        "and costs for each tonne."
    )
    by_state = any(key.startswith("landfill_cost ") for key in book.figures)
    remarks = {"landfill_cost": by_state and _("Each state has its own fee in the book. Elsewhere it is:")}
    notes = [
        (str(one.label), sentences(remarks.get(key), said(key)))
        for key, one in KEY_FIGURES.items()
        if key in book.figures
    ]
    return [
        (
            _("Cost book"),
            sentences(_("The case started from these figures of the cost book “{book}”.", book=book.name), rule),
        ),
        *notes,
    ]


def export_notes(case: Case) -> list[tuple[str, str]]:
    """A file travels without the pages, so it carries the method's limits too."""
    return [*source_notes(case), *((_("Method"), str(note)) for note in METHOD_NOTES)]


def default_notes(case: Case) -> list[str]:
    """Which figures the case leaves to the defaults."""
    if book_of(case):
        return []
    missing = [key for key in _DEFAULTS_THAT_MATTER if key not in case.settings]

    notes = _borrowed_notes(case)
    if missing:
        notes.append(
            _(
                "The case does not set these, so they take the defaults of the paper's Shandong study: {settings}.",
                settings=_("; ").join(
                    settings_in_words(case, {key: case.default_scenario.value(key) for key in missing})
                ),
            )
        )
    if "currency" not in case.settings:
        notes.append(_("The case names no currency, so money is shown as CNY."))
    if case.exchange_rate not in (None, 1):
        rate = as_text(case.exchange_rate)
        notes.append(
            _("Defaults in CNY are converted at {rate} CNY to one {currency}.", rate=rate, currency=case.currency)
        )
    if warning := currency_warning(case):
        notes.append(warning)
    return notes


def _borrowed(case: Case) -> Cells:
    """The costs and prices that a case with no book still has from Shandong."""
    cells = books_cells(case)
    return cells[cells["table"].isin([] if book_of(case) else list(COST_COLUMNS))]


def borrows_from_shandong(case: Case) -> bool:
    """Not so for Shandong itself, whose own sources say what is assumed."""
    if book_of(case) or notes_of(case) is notes_of(bundled_case(DEFAULT_CASE)):
        return False
    return len(_borrowed(case)) > 0 or not case.settings.keys() >= set(_DEFAULTS_THAT_MATTER)


def _borrowed_notes(case: Case) -> list[str]:
    if not borrows_from_shandong(case):
        return []
    notes, (sites, prices) = [], (_borrowed(case).query(f"table == '{name}'")["row"] for name in ("sites", "materials"))
    if len(sites):
        notes.append(
            _(
                "Sites with costs that are still Shandong's assumptions: {count} of {all}.",
                count=figure(sites.nunique()),
                all=figure(len(case.sites)),
            )
        )
    if materials := [
        Name(*names) for names in case.tables["materials"].loc[prices, ["material", "name_zh"]].to_numpy()
    ]:
        notes.append(
            _(
                "These prices are still the estimates made for Shandong: {materials}.",
                materials=Listed(materials),
            )
        )
    return notes


def currency_warning(case: Case) -> str:
    """A case in another currency opens without a rate, as its figures may all be its own."""
    if case.exchange_rate is not None:
        return ""
    unconverted = [LEVERS[key].label for key in MONEY_LEVERS if key not in case.settings]
    unconverted += dict.fromkeys(TABLES[name].label for name in _borrowed(case)["table"])
    if not unconverted:
        return ""
    return _(
        "These defaults are prices in CNY, used as {currency} without conversion: {settings}. Set your own. "
        "An exchange_rate in the settings table converts the settings left out.",
        currency=case.currency,
        settings=Listed(unconverted),
    )
