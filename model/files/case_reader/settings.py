"""The settings table: its keys in their own spelling, and its values as the levers read them."""

from dataclasses import replace

import pandas as pd

from ...case.findings import Findings
from ...case.schema import CASE_KEYS, FORMAT_VERSION, RATE_KEY, SCHEME_KEY, SETTING_SPELLINGS, SETTINGS, Kind, plain
from ...language.errors import InputError, suggestion
from ...language.i18n import Text
from ...language.units import exact
from ...paths import split_key, undated
from ...scenario import LEVERS, Scenario, checked_point, typed_targets
from ..cells.numbers import BadNumberError, decimal_marks, read_number
from ..editing.currency import check_rate
from ..formats.sheet import Sheet, cell_text
from .headers import find_header, split_unit
from .reading import read_table

_KEYS = {plain(key): key for key in (*CASE_KEYS, *LEVERS)} | SETTING_SPELLINGS
_NUMBER_KINDS: dict[str, Kind] = {"share": "share", "number": "number", "whole": "year"}


def read_settings(sheet: Sheet, case_marks: set[str], findings: Findings) -> pd.DataFrame | None:
    """`case_marks` are the decimal marks of the other tables, for a value that could be read two ways."""
    sheet = _with_header(sheet)
    table = read_table(sheet, SETTINGS, findings)
    if table is None:
        return None
    typed_keys = list(table["key"])
    table["key"] = pd.Series([_key(key) for key in typed_keys], index=table.index, dtype=object)
    levers = table[table["key"].map(undated).isin(list(LEVERS))]
    numeric = [
        value for key, value in zip(levers["key"], levers["value"], strict=True) if LEVERS[key].kind in _NUMBER_KINDS
    ]
    marks = decimal_marks(numeric, "number") or case_marks
    # A workbook's own numbers have been turned into text by now, always with a dot.
    native = {(number, cell_text(cell)) for number, cells in sheet.rows for cell in cells if isinstance(cell, float)}
    values = []
    for row, typed_key, key, value in zip(table.index, typed_keys, table["key"], table["value"], strict=True):
        try:
            own_marks = {"."} if sheet.is_ours or (row, value) in native else marks
            value = _value(typed_key, key, value, own_marks, sheet.dot_is_decimal)
        except BadNumberError as error:
            findings.refuse(error.message, sheet.name, row, key)
            value = ""
        except InputError as error:
            findings.refuse(error.problems[0].message, sheet.name, row, key)
            value = ""
        values.append(value)
    table["value"] = pd.Series(values, index=table.index, dtype=object)
    return table


def _with_header(sheet: Sheet) -> Sheet:
    """Two bare columns of keys and values are plain enough without a header."""
    if find_header(sheet, SETTINGS):
        return sheet
    first = next((at for at, (_, cells) in enumerate(sheet.rows) if _key(cell_text(cells[0])) in _KEYS.values()), None)
    return sheet if first is None else replace(sheet, rows=[(0, ["key", "value", "source"]), *sheet.rows[first:]])


def _key(typed: str) -> str:
    name, unit = split_unit(typed)
    if (year := split_key(name)[1]) is not None:
        return f"{_key(undated(name))}@{year.lstrip('0')}"
    return _KEYS.get(plain(typed)) or _KEYS.get(plain(name)) or _KEYS.get(plain(unit)) or typed


def _value(typed_key: str, key: str, value: str, marks: set[str], dot_is_decimal: bool) -> str:
    if key != undated(key):
        checked_point(key)
    elif key and key not in _KEYS.values():
        remedy = suggestion(key, _KEYS.values(), Text("Delete the row, or take a key from the template."))
        raise InputError(Text("{key} is not a setting. {remedy}", key=key, remedy=remedy))
    if key == "format_version" and value not in ("", "1", "1.0"):
        raise InputError(
            Text(
                "The case is in format {found}, and this pvloop reads format {known}. Update pvloop.",
                found=value,
                known=FORMAT_VERSION,
            )
        )
    if key == RATE_KEY and value:
        check_rate(rate := read_number(value, "number", marks, dot_is_decimal))
        return exact(rate)
    if key == SCHEME_KEY and value:
        typed_targets(value)
    if undated(key) not in LEVERS or not value:
        return value
    kind = _NUMBER_KINDS.get(LEVERS[key].kind)
    if kind and value.lower() != "none":
        unit = split_unit(typed_key)[1]
        _check_unit(key, typed_key, unit)
        in_percent = kind == "share" and unit == "%" and read_number(value, kind, marks, dot_is_decimal) > 1
        number = read_number(value, kind, marks, dot_is_decimal, 0.01 if in_percent else 1)
        value = exact(number) if abs(number) < float("inf") else "none"
    Scenario().changed({key: value})
    return value


def _check_unit(key: str, typed_key: str, unit: str) -> None:
    """A unit beside a key is not converted, so it must be the lever's own."""
    own = LEVERS[key].unit
    if not unit or own is None or _KEYS.get(plain(unit)):
        return
    for chinese, symbol in {"吨": "t", "公里": "km", "瓦": "W", "年": "years", "千克": "kg"}.items():
        unit = unit.replace(chinese, symbol)
    (amount, _, per), (own_amount, _, own_per) = unit.partition("/"), own.template.partition("/")
    is_money = own_amount == "{currency}" and (
        amount.strip() in ("元", "¥", "$", "€", "£") or (amount.isupper() and len(amount.strip()) == 3)
    )

    def same(typed: str, wanted: str) -> bool:
        typed, wanted = typed.replace("years", "year"), wanted.replace("years", "year")
        return plain(typed) in (plain(wanted), plain(wanted).removesuffix("e"), plain(wanted).replace("co2e", ""))

    if not ((is_money or same(amount, own_amount)) and same(per, own_per)):
        message = Text(
            "The unit in “{heading}” is not understood. Give the value as {title}, and call the row {key}.",
            heading=typed_key,
            title=LEVERS[key].title("¤"),
            key=key,
        )
        raise InputError(message)
