"""The widgets that say how a published table is to be read. Each mirrors the draft."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from model import Case
from model.case.limits import MOST_ZONES
from model.files.cells.dates import EARLIEST_YEAR, LATEST_YEAR
from model.files.editing.additions import recyclers_within_reach
from model.files.editing.costing import PROCESS_CHOICES
from model.files.importing import AUTO, DATE_ORDERS, DEFAULT_ZONES, FIGURES, ROLES, UNITS, WORLD, OpenQuestion, Split
from model.language.i18n import Listed, _, sentences
from model.money import LEAST_RATE, MOST_RATE, is_yuan
from model.report.importing import column_labels, country_names, recyclers_line, split_labels, split_title, value_name
from model.report.plan.decision import recyclers_note
from model.report.plan.provenance import caveat
from model.service.import_draft import ImportDraft
from ui.data.costs import book_labels
from ui.session.visit import visit
from ui.widgets.mirror import checksum, mirror, show_choice
from ui.widgets.text import heading, md, note

_MOST_AS_BUTTONS = 6
_MOST_SPLITS_IN_SIGHT = 3
Answer = Callable[[Any], None]


def show_choices(draft: ImportDraft) -> None:
    if len(draft.sheets) > 1:
        sheet = draft.table.sheet if draft.table else draft.sheet
        _choose("sheet", _("Sheet"), {name: name for name in draft.sheets}, sheet, draft.open_sheet)
    if draft.table:
        labels = column_labels(draft.table)
        _show_filters(draft, labels)
        _show_columns(draft, labels)
        heading(_("The case to make"))
        _show_dating_and_adding(draft)
        if not draft.options.add_to:
            _show_case_choices(draft)
        elif draft.options.built or draft.has_undated_plants:
            _show_built(draft)


def show_answers(draft: ImportDraft, question: OpenQuestion, answer: Answer) -> None:
    name, label = f"answer {question.option} {question.key}", _("Your answer")
    if question.option == "built":
        _year(name, label, None, answer)
    elif question.option == "zones":
        st.number_input(label, 1, MOST_ZONES, width=220, **mirror(f"import {name}", None, answer))
    elif question.option == "where" and (choices := question.choices or draft.values(question.key)):
        labels = {value: str(question.with_total(value, value_name(value))) for value in choices}
        _pick_one(name, label, labels, lambda value: answer([value]))
        st.button(_("All of them"), key=f"import {name} all", type="tertiary", on_click=answer, args=(list(choices),))
    elif labels := _answer_labels(draft, question):
        _pick_one(name, label, labels, answer)
    if question.key == "capacity" and question.hints and 1 < len(question.choices) <= _MOST_AS_BUTTONS:
        st.button(_("Add them all up"), type="tertiary", on_click=draft.add_columns, args=(question.choices,))
    if question.may_be_accepted:
        st.button(_("The total is right"), type="tertiary", on_click=_setter(draft, "accept_total"), args=(True,))


def _answer_labels(draft: ImportDraft, question: OpenQuestion) -> dict[str, str]:
    known: dict[str, str] = {}
    if question.option == "columns" and draft.table:
        known = column_labels(draft.table)
    elif question.option in _LABELS:
        known = _LABELS[question.option]()
    return {choice: str(question.with_total(choice, known.get(choice, choice))) for choice in question.choices or known}


def _unit_labels() -> dict[str, str]:
    return {unit: unit for unit in UNITS} | {"万千瓦": _("10,000 kW (万千瓦)"), "t": _("Tonnes of scrap")}


def _figure_labels() -> dict[str, str]:
    return {kind: str(label) for kind, label in FIGURES.items()}


def _date_labels() -> dict[str, str]:
    return {order: str(label) for order, label in DATE_ORDERS.items()}


def _country_labels() -> dict[str, str]:
    return {WORLD: _("Each place is a country")} | country_names()


_LABELS = {
    "unit": _unit_labels,
    "figures": _figure_labels,
    "country": _country_labels,
    "dates": _date_labels,
    "costs": book_labels,
}


def _pick_one(name: str, label: str, labels: Mapping[str, str], answer: Answer) -> None:
    if len(labels) > _MOST_AS_BUTTONS:
        _choose(name, label, labels, None, answer, label_visibility="collapsed")
        return
    with st.container(horizontal=True, gap="xsmall"):
        for choice, shown in labels.items():
            st.button(md(shown), key=f"import {name} {choice}", on_click=answer, args=(choice,))


def _choose(name: str, label: str, labels: Mapping[str, str], chosen: Any, on_change: Answer, **options: Any) -> None:
    """A value that is not on offer, such as a rare unit that the file names, is added."""
    labels = labels if chosen is None or chosen in labels else {**labels, chosen: chosen}
    options = {"placeholder": _("Choose")} | options
    show_choice(f"import {name}", labels, chosen, on_change, label=md(label), **options)


def _year(name: str, label: str, year: int | None, on_change: Answer, **options: Any) -> None:
    bound = mirror(f"import {name}", year, on_change)
    st.number_input(md(label), EARLIEST_YEAR, LATEST_YEAR, placeholder=_("Type a year"), width=220, **options, **bound)


def _show_filters(draft: ImportDraft, labels: Mapping[str, str]) -> None:
    """The values to tick, a line for each other filter in use, and one to begin another."""
    heading(_("Rows to use"))
    splits = draft.splits
    for split in splits[:_MOST_SPLITS_IN_SIGHT]:
        _show_split(draft, split)
    if folded := splits[_MOST_SPLITS_IN_SIGHT:]:
        title = _("More columns that split the capacity: {columns}", columns=Listed(split.column for split in folded))
        with st.expander(md(title)):
            for split in folded:
                _show_split(draft, split)
    for column in draft.filters:
        _show_values(draft, column)
    free = {column: label for column, label in labels.items() if column not in draft.options.where}
    begun = st.session_state.get("import filter")
    begun = begun if begun in free else None
    _choose(
        "filter",
        _("Filter by a column"),
        free,
        begun,
        partial(st.session_state.__setitem__, "import filter"),
        placeholder=_("Filter by another column")
        if draft.options.where
        else _("All rows. For one state or status, choose its column"),
        label_visibility="collapsed",
    )
    if begun:
        _show_values(draft, begun)


def _show_split(draft: ImportDraft, split: Split) -> None:
    """The last tick cannot be taken off, as no row would be left."""
    st.markdown((":orange[:material/warning:] " if split.is_doubtful else "") + md(split_title(split)))
    labels, is_last = split_labels(split), sum(one.counted for one in split.values) == 1
    with st.container(horizontal=True, gap="small"):
        for one in split.values:
            name = f"import tick {checksum(split.column, one.value)}"
            bound = mirror(name, one.counted, partial(draft.tick, split, one.value))
            st.checkbox(md(labels[one.value]), disabled=is_last and one.counted, **bound)


def _show_values(draft: ImportDraft, column: str) -> None:
    def keep(values: list[str]) -> None:
        st.session_state["import filter"] = None
        draft.keep_rows(column, values)

    kept = list(draft.options.where.get(column, ()))
    bound = mirror(f"import rows {column} {kept}", kept, keep, "default")  # a new widget, so that its list closes
    label = md(_("Keep the rows where “{heading}” is", heading=column))
    st.multiselect(label, draft.values(column), placeholder=_("Choose one or more"), select_all=False, **bound)


def _show_columns(draft: ImportDraft, labels: Mapping[str, str]) -> None:
    heading(_("What each column was taken for"))
    cells = [cell for _row in range(4) for cell in st.columns(2, gap="xsmall")]
    taken = draft.columns
    for role, cell in zip(("place", "year", "lat", "lon", "capacity"), cells, strict=False):
        is_known = role in taken or draft.result
        with cell:
            _choose(
                role,
                str(ROLES[role]),
                labels if role == "capacity" else {"": _no_column(draft, role), **labels},
                taken.get(role, "") if is_known else None,
                partial(draft.take_column, role),
                placeholder=_("automatic"),
            )
    figures = _figure_labels() | ({"added": _("Each plant's own capacity")} if draft.shape == "plants" else {})
    for cell, option, label, choices in (
        (cells[5], "unit", _("Unit"), _unit_labels()),
        (cells[6], "figures", _("The figures are"), figures),
    ):
        with cell:
            _choose(option, label, choices, draft.taken(option), _setter(draft, option), placeholder=_("automatic"))
    with cells[7]:
        countries = {"": _("The one that fits best")} | _country_labels()
        chosen = draft.options.country or ""
        _choose(
            "country", _("Country of the places"), countries, chosen, lambda code: draft.change(country=code or None)
        )
    if first := taken.get("capacity"):
        more = list(draft.options.more_capacity)
        bound = mirror(
            f"import more {checksum(more)}", more, lambda added: draft.add_columns([first, *added]), "default"
        )
        st.multiselect(
            _("Add other columns of capacity"),
            [column for column in labels if column != first],
            placeholder=_("None. Choose one to add rooftops to solar farms, for example"),
            select_all=False,
            **bound,
        )


def _no_column(draft: ImportDraft, role: str) -> str:
    if role in ("lat", "lon") and "place" in draft.columns:
        return _("None: found by name")
    if role == "place" and "lat" in draft.columns:
        return _("None: the coordinates are used")
    if role == "year" and draft.shape == "yearbook" and not draft.options.built:
        return _("None: the headings give it")
    return _("No column")


def _setter(draft: ImportDraft, option: str) -> Answer:
    return lambda value: draft.change(**{option: value})


def _show_dating_and_adding(draft: ImportDraft) -> None:
    base = draft.options.add_to or visit().case
    if base.has_installs_by_zone:
        bound = mirror("import add", bool(draft.options.add_to), lambda on: draft.change(add_to=base if on else None))
        why = _("Each place's capacity goes to the nearest zone, as when rooftops are added to solar farms.")
        st.checkbox(
            md(_("Add this capacity to “{name}”, in place of a new case", name=base.name)), help=md(why), **bound
        )
    if draft.taken("figures") == "cumulative":
        bound = mirror(
            "import earlier", bool(draft.options.earlier), lambda on: draft.change(earlier=AUTO if on else None)
        )
        why = _("Otherwise it all counts as built in the first year, and its scrap is forecast too late.")
        st.checkbox(_("Date the first year's capacity along the country's own history"), help=md(why), **bound)


def _show_built(draft: ImportDraft) -> None:
    _year("built", _("Year for the rows that have none"), draft.options.built, _setter(draft, "built"))


def _show_case_choices(draft: ImportDraft) -> None:
    options = draft.options
    usual_zones = DEFAULT_ZONES if draft.shape == "plants" else None
    case = draft.result.case if draft.result else None
    with st.container(horizontal=True, gap="xsmall"):
        bound = mirror("import name", options.name or (str(case.name) if case else ""), _setter(draft, "name"))
        st.text_input(_("The region's name"), max_chars=80, width=170, **bound)
        book = (draft.result and draft.result.fitting_book) if options.costs == AUTO else options.costs
        _choose("costs", _("Cost book"), book_labels(), book, _setter(draft, "costs"), width=180)
        processes = {key: str(label) for key, label in PROCESS_CHOICES.items()}
        _choose(
            "process",
            _("Process"),
            processes,
            options.process,
            _setter(draft, "process"),
            placeholder=_("automatic"),
            width=330,
        )
    with st.container(horizontal=True, gap="xsmall"):
        bound = mirror("import zones", options.zones or usual_zones, _setter(draft, "zones"))
        why = _("Nearby places are gathered into zones. More zones give a finer plan, and take longer.")
        st.number_input(_("Most zones"), 1, MOST_ZONES, placeholder=_("automatic"), help=md(why), width=150, **bound)
        bound = mirror("import currency", options.currency or (case.currency if case else ""), draft.set_currency)
        why = _("It starts as the cost book's. Type another, and its rate converts all the costs.")
        st.text_input(_("Currency"), max_chars=12, help=md(why), width=110, **bound)
        if options.currency and not is_yuan(options.currency):  # every book knows its own rate to CNY
            label = md(_("{ours} for one {theirs}", ours=draft.books_money[0], theirs=options.currency))
            bound = mirror("import rate", draft.worth, draft.set_worth)
            st.number_input(label, LEAST_RATE, MOST_RATE, format="%g", width=170, **bound)
        if options.built or draft.has_undated_plants:
            _show_built(draft)
    if case:
        _show_additions(draft, case)
    if draft.needs_rate:
        st.info(md(_("Give the rate, so that the default costs and prices can be converted.")))
    elif case:
        note(sentences(caveat(case), _("You can put in your own afterwards.")))


def _show_additions(draft: ImportDraft, case: Case) -> None:
    """Each is offered only where it can act."""
    if not case.forecast_obstacle:
        bound = mirror("import vintages", draft.options.vintages, lambda on: draft.change(vintages=on))
        why = _("Older modules weigh more, and hold far more silver.")
        st.checkbox(_("Let the modules' weight and materials depend on their year of make"), help=md(why), **bound)
    if case.recycler_ids or len(recyclers_within_reach(case)):
        is_on = bool(draft.options.recyclers)
        bound = mirror("import recyclers", is_on, lambda on: draft.change(recyclers=AUTO if on else None))
        st.checkbox(_("Include the recyclers that exist within reach"), **bound)
        note(sentences(recyclers_line(case), recyclers_note(case)))
