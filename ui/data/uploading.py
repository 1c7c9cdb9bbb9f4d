"""Bringing a case in, and taking it out."""

import logging
from functools import partial

import pandas as pd
import streamlit as st

from model import InputError
from model.case.limits import MOST_UPLOAD_MB
from model.case.schema import SITES
from model.files.assembly import NoSitesError, SiteMaker
from model.files.bundle import SUFFIXES
from model.files.editing.candidates import most_places, propose_sites, usual_figures
from model.files.editing.currency import in_currency
from model.files.editing.edits import as_typed, with_settings
from model.files.importing.table import MOST_ROWS, MOST_TEXT_MB
from model.files.recognition import is_published
from model.files.template import template_case
from model.files.uploads import Files, open_upload
from model.files.writing import case_workbook, case_zip
from model.language.errors import unforeseen
from model.language.i18n import _
from model.language.units import figure
from model.money import LEAST_RATE, MOST_RATE, PRICES_CURRENCY, is_yuan
from model.service.import_draft import ImportDraft
from model.tiers import TIER_LABELS
from ui.data.editor import column_config
from ui.data.importing import start_import
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.mirror import pressed
from ui.widgets.text import bullets, heading, md, note, say
from ui.widgets.uploads import take_uploads


def show_downloads() -> None:
    case = visit().case
    moved = visit().scenario.differences(case.default_scenario)
    if moved and not st.checkbox(_("Download it with the settings that you have changed"), value=True):
        moved = {}
    with st.container(horizontal=True, gap="xsmall"):
        download(_("This case, for Excel"), "pvloop-case.xlsx", lambda: case_workbook(with_settings(case, moved)))
        download(_("As CSV files"), "pvloop-case.zip", lambda: case_zip(with_settings(case, moved)))
        download(_("Template"), "pvloop-template.xlsx", lambda: case_workbook(template_case()))


def show_uploader() -> None:
    limits = _(
        "A case is a workbook or zip, or CSV files that each replace one table, of {case} MB at most. A published "
        "table may have {rows} rows, and {text} MB as CSV.",
        case=MOST_UPLOAD_MB,
        rows=figure(MOST_ROWS),
        text=MOST_TEXT_MB,
    )
    files = take_uploads(
        "case",
        _("Drop a plant list or a capacity yearbook as it was published, or a case of your own"),
        type=list(SUFFIXES),
        accept_multiple_files=True,
        help=md(limits),
    )
    if files:
        _open(files)
        st.rerun()


def _open(files: Files, make_sites: SiteMaker | None = None, currency: str = "", rate: float | None = None) -> None:
    """The case changes only if all is well."""
    visitor = visit()
    visitor.entry.upload_problems, visitor.news = [], None
    try:
        if not make_sites and is_published(files):
            start_import(ImportDraft(*files[0]))
            return
        upload = open_upload(files, visitor.case, make_sites)
        case = upload.case
        if currency:
            case = in_currency(case, currency, rate, keep=["sites"])
    except NoSitesError as error:
        visitor.entry.awaiting_sites = files, len(error.zones), error.currency, error.rate
    except InputError as error:
        visitor.entry.upload_problems = list(error.problems)
        visitor.entry.awaiting_sites = visitor.entry.awaiting_sites if make_sites else None
    except Exception:
        logging.getLogger("pvloop").exception("An upload failed")
        visitor.entry.upload_problems = [unforeseen(name for name, _content in files)]
        visitor.entry.awaiting_sites = None
    else:
        visitor.entry.awaiting_sites = None
        visitor.edit_case(case, upload.message, keep_levers=not upload.is_new, file=files[0][0])
        visitor.entry.upload_warnings = list(upload.case.warnings)


def show_upload_outcome() -> None:
    visitor = visit()
    if visitor.entry.upload_problems:
        st.error(
            bullets(
                _("The upload was not used, and the case is as it was. Please mend these"),
                visitor.entry.upload_problems,
            )
        )
    if visitor.entry.awaiting_sites:
        with st.container(border=True):
            _show_proposal(*visitor.entry.awaiting_sites)
    if visitor.news:
        st.success(md(visitor.news))
        if visitor.entry.upload_warnings:
            st.warning(bullets(_("Please check"), visitor.entry.upload_warnings))


def _show_proposal(files: Files, zone_count: int, currency: str, rate: float | None) -> None:
    visitor = visit()
    heading(_("Your file has {count} zones and no sites. Shall we propose candidates?", count=zone_count))
    if (places := most_places(zone_count)) < zone_count:
        say(
            _(
                "Each kind of site is proposed at the {count} zones with the most scrap, which is as many as the "
                "limits allow.",
                count=places,
            )
        )
    else:
        say(_("Each kind of site is proposed at every zone, with the figures below."))
    with st.container(horizontal=True):
        chosen = st.text_input(_("Currency"), currency or PRICES_CURRENCY, max_chars=12, width=120).strip()
        chosen = chosen or PRICES_CURRENCY
        label, given = md(_("CNY for one {currency}", currency=chosen)), rate if chosen == currency else None
        rate = 1.0 if is_yuan(chosen) else st.number_input(label, LEAST_RATE, MOST_RATE, given, format="%g", width=200)
    cancel = partial(st.button, _("Cancel"), on_click=setattr, args=(visitor.entry, "awaiting_sites", None))
    if rate is None:
        st.info(md(_("Give the rate, so that the default costs and prices can be converted.")))
        cancel()
        return
    usual = usual_figures(rate)
    shown = as_typed(usual).assign(tier=[str(TIER_LABELS[tier]) for tier in usual.index])[["tier", *usual.columns]]
    columns = column_config(SITES, usual) | {"tier": st.column_config.TextColumn(_("Tier"), disabled=True)}
    figures: pd.DataFrame = st.data_editor(
        shown, hide_index=True, column_config=columns, key=f"figures {rate}", placeholder="–"
    )
    note(
        _(
            "In the table below, fixed_cost is for a year and unit_cost is for a tonne. min_t and max_t are tonnes a "
            "year, and a blank max_t means no limit. The costs start as those assumed for Shandong, in {currency}, "
            "so type in your own.",
            currency=chosen,
        )
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if pressed(_("Use these candidates"), type="primary"):
            _open(files, partial(propose_sites, figures=figures.drop(columns="tier")), chosen, rate)
            st.rerun()
        cancel()
