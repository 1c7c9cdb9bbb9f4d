"""A region's own costs: a cost book, and the five figures that matter most."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from model import Case, InputError
from model.files.editing.cost_books import BOOK_FOLDER, BOOKS, CostBook, read_book, shipped_book
from model.files.editing.costing import PROCESSES, with_book
from model.files.editing.key_figures import read_key_figures, with_key_figures
from model.files.importing.building import with_coverage_warning
from model.files.importing.region import fitting_book
from model.language.i18n import Text, _
from model.report.plan.costs import figure_rows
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


def _apply(change: Callable[[], Case], news: Text) -> None:
    try:
        case = change()
    except InputError as error:
        st.error(bullets(_("Please mend these first"), error.problems[:5]))
        return
    visit().edit_case(case, news)
    visit().entry.upload_warnings = [*case.warnings]
    st.rerun()


def _show_figures(case: Case) -> None:
    heading(_("Five figures make it yours"))
    with st.form(f"figures {case.fingerprint}", border=False):
        typed = {}
        with st.container(horizontal=True, gap="small"):
            for row in figure_rows(case):
                with st.container(width=180, gap="xxsmall"):
                    typed[row.key] = st.text_input(md(row.title), placeholder=row.now)
                    note(row.published)
        if st.form_submit_button(_("Use my figures"), type="primary") and any(typed.values()):
            _apply(lambda: with_key_figures(case, read_key_figures(typed)), Text("Your figures are in use."))


def _show_books(case: Case) -> None:
    heading(_("Start from a cost book"))
    labels, news = book_labels(), Text("The cost book is in use. “Undo last change” brings the old costs back.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fitting = BOOKS.index(fitting_book(case.zones) or BOOKS[0])
        name = st.selectbox(_("Cost book"), BOOKS, fitting, labels.__getitem__, width=220)
        processes = {key: str(label) for key, label in PROCESSES.items()}
        process = st.selectbox(
            _("Process"), list(processes), None, processes.__getitem__, placeholder=_("automatic"), width=280
        )

        def costed(book: CostBook) -> Case:
            return with_coverage_warning(with_book(case, book, process), book)

        is_pressed = pressed(_("Use this book"))
        download(_("The book, to edit"), f"{name}.csv", partial((BOOK_FOLDER / f"{name}.csv").read_bytes))
    note(_("Figures that you typed are kept, and converted into the book's currency."))
    if is_pressed:
        _apply(lambda: costed(shipped_book(name)), news)
    if files := take_uploads("book", _("Or use a book that you have edited"), type="csv", max_upload_size=1):
        _apply(lambda: costed(read_book(*files[0])), news)
