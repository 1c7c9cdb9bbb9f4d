"""The formatting of an .ods workbook's sheets: merged, hidden, faulty and scaled cells."""

import html
import re
from xml.etree import ElementTree

from ...case import limits
from .number_formats import may_scale
from .sheet import Formatting, Reach

_STYLES = re.compile(rb"<office:(automatic-styles|styles)>.*?</office:\1>", re.DOTALL)
_COLUMN = re.compile(rb"<table:table-column\s[^>]*>|<table:table-column/>")
_ROW_START = re.compile(rb"<table:table-row(?=[\s/>])")
_CELL_START = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s/>])")
_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_REPEATS = re.compile(rb'number-columns-repeated="(\d+)"')
_ATTRIBUTE = re.compile(rb'([\w:-]+)="([^"]*)"')
_ERROR = re.compile(rb"<text:p>(#[^<]*[!?]|#N/A|Err:\d+)</text:p>")


def number_formats(*documents: bytes) -> dict[bytes, str]:
    """The cell styles that may scale a number, each with its format as Excel would write it."""
    markup = b"".join(found[0] for document in documents for found in _STYLES.finditer(document))
    without_prefixes = re.sub(rb"(</?|\s)([\w-]+):(?=[\w-]+[\s=/>])", rb"\1\2.", markup)
    root = ElementTree.fromstring(b"<all>" + without_prefixes + b"</all>")
    data = {e.get("style.name"): e for group in root for e in group if e.tag.startswith("number.")}
    styles = {e.get("style.name", ""): e for e in root.iter("style.style") if e.get("style.family") == "table-cell"}
    formats = {}
    for name, style in styles.items():
        for _ in range(10):  # up through the parents
            if not style.get("style.data-style-name"):
                style = styles.get(style.get("style.parent-style-name", ""), style)
        if (own := data.get(style.get("style.data-style-name"))) is None:
            continue
        sections = [
            f"[{rule.get('style.condition', '').removeprefix('value()').replace('!=', '<>')}]{_code(data[other])}"
            for rule in own.iter("style.map")
            if (other := rule.get("style.apply-style-name")) in data
        ]
        if may_scale(code := ";".join([*sections, _code(own)])):
            formats[name.encode()] = code
    return formats


def _code(style: ElementTree.Element) -> str:
    code = ""
    for part in style:
        if part.tag == "number.number":
            code += "0"
            for inner in part.iter("number.embedded-text"):
                code += f'"{inner.text or ""}"' + "0" * min(int(inner.get("number.position", 0)), 20)
            code += "," * (len(f"{float(part.get('number.display-factor', 1)):.0f}") // 3)
        elif part.tag == "number.text":
            text = (part.text or "").replace('"', "")
            code += "%" if style.tag == "number.percentage-style" and "%" in text else f'"{text}"'
    return code


class OdsSheet:
    """Takes a sheet's XML piece by piece. Only a row with a sign of something unusual is taken apart."""

    def __init__(self, name: str, formats: dict[bytes, str], reach: Reach) -> None:
        self._name, self._reach = name, reach
        self.formatting = Formatting()
        self._formats = formats
        self._column_formats: dict[int, str] = {}
        self._row = self._column = 0
        signs = [b"-spanned=", b"table:formula=", b'"error"', *(b'"%s"' % style for style in formats)]
        self._signs = re.compile(b"|".join(map(re.escape, signs)))

    def add(self, markup: bytes) -> None:
        head, *rows = _ROW_START.split(markup)
        for tag in _COLUMN.findall(head):
            attributes = dict(_ATTRIBUTE.findall(tag))
            columns = _span(self._column, attributes, b"table:number-columns-repeated")
            self._column = columns.stop
            if _HIDDEN.search(tag):
                self.formatting.hidden_columns.append(columns)
            if code := self._formats.get(attributes.get(b"table:default-cell-style-name", b"")):
                self._column_formats |= dict.fromkeys(range(columns.start, min(columns.stop, 16_384)), code)
        lowest_in_column = {}
        for row in rows:
            tag = row[: row.find(b">")]
            attributes = dict(_ATTRIBUTE.findall(tag))
            span = _span(self._row, attributes, b"table:number-rows-repeated")
            self._row = span.stop
            if _HIDDEN.search(tag):
                self.formatting.hidden_rows.append(span)
            if (last := row.rfind(b"office:value-type=")) >= 0:
                filled = row[: row.find(b">", last)]
                width = filled.count(b"table-cell ") + filled.count(b"table-cell/")
                width += sum(int(count) - 1 for count in _REPEATS.findall(filled))
                lowest_in_column[width - 1] = span.stop - 1
            if self._column_formats or self._signs.search(row):
                self._add_cells(row, span, attributes.get(b"table:default-cell-style-name"))
        self._reach.add(self._name, ((row, column) for column, row in lowest_in_column.items()))

    def _add_cells(self, markup: bytes, rows: range, row_style: bytes | None) -> None:
        columns = range(0)
        for cell in _CELL_START.split(markup)[1:]:
            attributes = dict(_ATTRIBUTE.findall(cell, 0, cell.find(b"<") % (len(cell) + 1)))
            columns = _span(columns.stop, attributes, b"table:number-columns-repeated")
            down = _span(rows.start, attributes, b"table:number-rows-spanned")
            across = _span(columns.start, attributes, b"table:number-columns-spanned")
            if len(down) * len(across) > 1:
                self.formatting.merged.append(((down[0], across[0]), (down[-1], across[-1])))
            fault = _fault(cell, attributes)
            if not fault and b"office:value" not in attributes:
                continue
            if (
                len(rows) * len(columns) + len(self.formatting.faulty) + len(self.formatting.formats)
                > limits.MOST_CELLS
            ):
                raise limits.too_many_cells(self._name)
            style = attributes.get(b"table:style-name", row_style)
            for column in columns:
                if fault:
                    self.formatting.faulty |= {(row, column): fault for row in rows}
                elif code := self._formats.get(style) if style else self._column_formats.get(column):
                    self.formatting.formats |= {(row, column): code for row in rows}


def _span(start: int, attributes: dict[bytes, bytes], count: bytes) -> range:
    return range(start, start + int(attributes.get(count, 1)))


def _fault(cell: bytes, attributes: dict[bytes, bytes]) -> str:
    kinds = (attributes.get(b"office:value-type"), attributes.get(b"calcext:value-type"))
    formula = attributes.get(b"table:formula")
    if (formula or b"error" in kinds) and (shown := _ERROR.search(cell)):
        return shown[1].decode()
    if b"error" in kinds:
        return "#VALUE!"
    if formula and not kinds[0] and b"<text:p" not in cell:
        return "=" + html.unescape(formula.decode()).partition("=")[2]
    return ""
