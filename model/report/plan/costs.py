"""A case's key figures, each beside its published range."""

from dataclasses import dataclass

from ...case import Case
from ...files.editing.key_figures import KEY_FIGURES, key_figures, published_ranges
from ...language.i18n import _
from ...language.units import figure, rounded, titled, with_unit


@dataclass(frozen=True)
class FigureRow:
    key: str
    title: str
    now: str
    published: str


def figure_rows(case: Case) -> list[FigureRow]:
    ranges = {
        key: _("Published: {low} to {high}", low=figure(rounded(low)), high=figure(rounded(high)))
        for key, (low, _central, high) in published_ranges(case).items()
    }
    return [
        FigureRow(
            key,
            titled(KEY_FIGURES[key].label, _(KEY_FIGURES[key].unit.template, currency=with_unit("", case.currency))),
            figure(rounded(value)),
            ranges.get(key, ""),
        )
        for key, value in key_figures(case).items()
    ]
