"""A region's own costs: a cost book, and the five figures that matter most."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from model import Case, InputError
from model.files.editing.cost_books import BOOK_FOLDER, BOOKS, CostBook, read_book, shipped_book
from model.files.editing.costing import PROCESS_CHOICES, with_book
from model.files.editing.currency import in_currency_worth, local_currency
from model.files.editing.key_figures import read_key_figures, with_key_figures
from model.files.importing.building import with_coverage_warning
from model.files.importing.region import fitting_book
from model.language.i18n import Listed, Text, _
from model.money import LEAST_RATE, MOST_RATE
from model.report.plan.costs import bulk_note, figure_rows
from ui.data.editor import unapplied_tables
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.headline import COSTS_FOLD
from ui.widgets.mirror import pressed
from ui.widgets.text import bullets, heading, md, note
from ui.widgets.uploads import take_uploads


def book_labels() -> dict[str, str]:
    return {name: f"{shipped_book(name).name} ({shipped_book(name).currency})" for name in BOOKS}


def show_costs() -> None:
    with st.expander(_("This region's costs"), key=COSTS_FOLD, on_change="rerun", icon=":material/edit:") as fold:
        if fold.open:
            _show_figures(visit().case)
            _show_books(visit().case)
            _show_currency(visit().case)


def apply_change(place: str, change: Callable[[], Case], news: Text) -> None:
    """A refusal is shown in its `place`."""
    visitor = visit()
    try:
        if waiting := unapplied_tables():
            message = Text(
                "Your changes to {tables} are not applied yet. Apply or discard them below, then try again.",
                tables=Listed(waiting),
            )
            raise InputError(message)
        case = change()
    except InputError as error:
        visitor.tell(place, *error.problems[:5])
        visitor.news = None
    else:
        visitor.edit_case(case, news)
        visitor.entry.upload_warnings = [*case.warnings]
    st.rerun()


def show_refusal(place: str) -> None:
    if problems := visit().told(place):
        st.error(bullets(_("Please mend these first"), problems))


def _show_figures(case: Case) -> None:
    """What is typed stays until it is used, also while a table's edit is applied."""
    heading(_("Put in your own five main figures"))
    uses = st.session_state.setdefault("figures used", 0)

    def with_typed() -> Case:
        changed = with_key_figures(case, read_key_figures(typed, case.currency))
        st.session_state["figures used"] += 1
        return changed

    with st.form("figures", border=False):
        typed = {}
        with st.container(horizontal=True, gap="small"):
            for row in figure_rows(case):
                with st.container(width=180, gap="xxsmall"):
                    typed[row.key] = st.text_input(
                        md(row.title), placeholder=row.now, key=f"{row.key} {uses} {case.currency}"
                    )
                    note(row.published)
        note(bulk_note(case))
        if st.form_submit_button(_("Use my figures"), type="primary") and any(typed.values()):
            apply_change("figures", with_typed, Text("Your figures are in use."))
    show_refusal("figures")


def _show_books(case: Case) -> None:
    heading(_("Start from a cost book"))
    labels, news = book_labels(), Text("The cost book is in use. “Undo last change” brings the old costs back.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fitting = BOOKS.index(fitting_book(case.zones) or BOOKS[0])
        name = st.selectbox(_("Cost book"), BOOKS, fitting, labels.__getitem__, width=220)
        processes = {key: str(label) for key, label in PROCESS_CHOICES.items()}
        process = st.selectbox(
            _("Process"), list(processes), None, processes.__getitem__, placeholder=_("automatic"), width=280
        )

        def costed(book: CostBook) -> Case:
            return with_coverage_warning(with_book(case, book, process), book)

        is_pressed = pressed(_("Use this book"))
        download(_("The book, to edit"), f"{name}.csv", partial((BOOK_FOLDER / f"{name}.csv").read_bytes))
    note(_("Figures that you typed are kept, and converted into the book's currency."))
    if is_pressed:
        apply_change("book", lambda: costed(shipped_book(name)), news)
    if files := take_uploads("book", _("Or use a book that you have edited"), type="csv", max_upload_size=1):
        apply_change("book", lambda: costed(read_book(*files[0])), news)
    show_refusal("book")


def _show_currency(case: Case) -> None:
    heading(_("Convert to another currency"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        currency = st.text_input(_("Currency"), local_currency(case) or "", max_chars=12, width=120).strip()
        label = _("{ours} for one {theirs}", ours=case.currency, theirs=currency or "…")
        key = f"worth {case.currency}"
        worth = st.number_input(md(label), LEAST_RATE, MOST_RATE, None, format="%g", width=200, key=key)

        def converted() -> Case:
            if not (currency and worth):
                raise InputError(Text("Name the currency, and give what one unit of it is worth."))
            return in_currency_worth(case, currency, worth)

        if pressed(_("Convert")):
            apply_change("currency", converted, Text("All the money is now in {currency}.", currency=currency))
    show_refusal("currency")
