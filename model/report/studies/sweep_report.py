"""Sweeps and the tornado, in words, a table and charts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...case import Case
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import Amount, figure, percent, titled, tonnes
from ...scenario import as_text
from ...studies.futures import INPUTS, SPREAD
from ...studies.sweeps import LIFE, PRICES, SWING
from ...studies.variants import Outcome, SweepResult, Variant
from ...tiers import TIER_LABELS, TIERS
from ..figures import Figure, axis, literal, new_figure, scaled_axis, sided_axis, wrapped
from ..plan.balance import EXTRA_COST, GROSS_COST, NET_CARBON
from ..plan.counts import NEW_PLANTS, Counts
from ..plan.sentences import STATUS_LABELS, difference
from ..sides import EMITTED, EXTRA, MODULE, MODULE_TAKEN_DOWN, Sides
from ..style import ACCENT, CARBON, GREY, SECOND, see_through

_SIGNS = {"infeasible": "×", "feasible": "*", "unknown": "?", "failed": "!"}


@dataclass(frozen=True)
class Measure:
    label: Text
    field: str
    unit: str | None  # None: the case's currency
    needs_materials: bool = False
    sides: Sides | None = None  # for a figure that may be below zero

    def of(self, outcome: Outcome) -> float | None:
        value: float | None = getattr(outcome, self.field)
        return value

    def unit_in(self, case: Case) -> str:
        return case.currency if self.unit is None else self.unit

    def words(self, case: Case, value: float) -> str:
        return self.sides.words(value, self.unit_in(case)) if self.sides else str(Amount(value, self.unit_in(case)))

    def column(self, case: Case, outcomes: Sequence[Outcome]) -> dict[str, list[Any]]:
        values, unit = list(map(self.of, outcomes)), self.unit_in(case)
        return self.sides.column(values, unit) if self.sides else {titled(self.label, unit): values}


MEASURES = {
    "cost": Measure(EXTRA_COST, "extra_cost", None, sides=EXTRA),
    "emissions": Measure(Text("Haulage emissions"), "emissions_t", "t CO₂e"),
    "plants": Measure(NEW_PLANTS, "new_plants", ""),
    "net": Measure(NET_CARBON, "net_emissions_t", "t CO₂e", True, EMITTED),
    "fee": Measure(Text("Cost of a retired module"), "fee_per_module", None, True, MODULE),
    "full fee": Measure(
        Text("Cost of a retired module, with its removal"), "fee_with_removal_per_module", None, True, MODULE_TAKEN_DOWN
    ),
    "uncollected": Measure(Text("Uncollected"), "uncollected_t", "t"),
    "gross": Measure(GROSS_COST, "gross_cost", None),
}
_ACCOUNT_INPUTS = {"treatment_emissions", PRICES}


def measures_for(case: Case) -> dict[str, Measure]:
    has_materials = not case.tables["materials"].empty
    return {name: measure for name, measure in MEASURES.items() if has_materials or not measure.needs_materials}


def telling_measure(case: Case, keys: Iterable[str]) -> str:
    """The net cost, unless the levers that are varied move only another measure."""
    own = {
        "treatment_emissions": "net",
        "module_kg": "fee",
        "removal_cost": "gross",
        "removal_cost_distributed": "gross",
    }
    moved = {own.get(key, "cost") for key in keys}
    return moved.pop() if len(moved) == 1 and moved <= measures_for(case).keys() else "cost"


def batch_caveat(batch: SweepResult) -> str:
    return sentences(
        *(
            _(
                "The sign {sign} means “{status}”, which applies to {count} of the {all} results.",
                sign=sign,
                status=STATUS_LABELS[status],
                count=count,
                all=len(batch.outcomes),
            )
            for status, sign in _SIGNS.items()
            if (count := batch.count(status))
        )
    )


def batch_table(case: Case, batch: SweepResult) -> pd.DataFrame:
    """One row for each variant, for people to read."""
    outcomes, measures = [outcome for _variant, outcome in batch.solved], measures_for(case)
    columns: dict[str, list[Any]] = {
        INPUTS[key].title(case.currency): [
            INPUTS[key].show(variant.settings[key]) if key in variant.settings else ""
            for variant, _outcome in batch.solved
        ]
        for key in batch.vary
    }
    for name in dict.fromkeys(("cost", telling_measure(case, batch.vary), "net", "emissions", "uncollected")):
        columns |= measures[name].column(case, outcomes) if name in measures else {}
    counts = [Counts.among(case, (*one.sites, *one.recyclers)).labelled(case) if one.open else {} for one in outcomes]
    for label in Counts(0, 0, 0).labelled(case):
        columns[str(label)] = [own.get(label) for own in counts]
    columns[_("Proof")] = [str(STATUS_LABELS[outcome.status]) for outcome in outcomes]
    columns[_("Why")] = [sentences(*outcome.messages) for outcome in outcomes]
    return pd.DataFrame(columns)


def batch_file_table(case: Case, batch: SweepResult) -> pd.DataFrame:
    """Plain values, and the ids of the open sites. Spreadsheets may read its columns by their place, so those stay."""

    late = [key for key in batch.vary if key in _ACCOUNT_INPUTS]
    last = [LIFE] if {LIFE, SPREAD} <= {*batch.vary} else []  # in the futures

    def settings(variant: Variant, keys: Iterable[str]) -> dict[str, Any]:
        given = {key: variant.settings.get(key, "") for key in keys}
        return {
            INPUTS[key].title(case.currency): value if isinstance(value, int | float) else as_text(value)
            for key, value in given.items()
        }

    figures = [m for name, m in measures_for(case).items() if name == "uncollected" or m.needs_materials]
    rows = [
        {
            **settings(variant, (key for key in batch.vary if key not in late + last)),
            _("Proof"): str(STATUS_LABELS[outcome.status]),
            titled(_("Total cost"), case.currency): outcome.gross_cost,
            _("Emissions (t CO₂e)"): outcome.emissions_t,
            **{str(TIER_LABELS[tier]): len(outcome.open[tier]) if outcome.open else None for tier in TIERS},
            _("Sites open"): ",".join(outcome.sites),
            _("Why"): sentences(*outcome.messages),
            **settings(variant, late),
            **{titled(m.label, m.unit_in(case)): m.of(outcome) for m in figures},
            titled(EXTRA_COST, case.currency): outcome.extra_cost,
            **settings(variant, last),
        }
        for variant, outcome in batch.solved
    ]
    return pd.DataFrame(rows)


def _described(variant: Variant) -> Listed:
    return Listed(
        _("{name} at {value}", name=INPUTS[key].label, value=INPUTS[key].show(value))
        for key, value in variant.settings.items()
    )


def sweep_finding(case: Case, batch: SweepResult, measure: Measure) -> str:
    found = [(value, v, outcome) for v, outcome in batch.solved if (value := measure.of(outcome)) is not None]
    if not found:
        if batch.count("optimal", "feasible"):
            return _("Nothing is collected, so a retired module has no cost of recycling.")
        return _("None of these settings gives a plan.")
    (low, at_low, lowest), (high, at_high, highest) = (pick(found, key=lambda row: row[0]) for pick in (min, max))
    name = measure.sides.title if measure.sides else measure.label
    if low == high:
        return _("{measure}: {value}, whatever the settings tried.", measure=name, value=measure.words(case, low))
    less = difference(highest.collected_t or 0, lowest.collected_t or 0)
    return sentences(
        _(
            "{measure}: {low} with {low_settings}, and {high} with {high_settings}.",
            measure=name,
            low=measure.words(case, low),
            low_settings=_described(at_low),
            high=measure.words(case, high),
            high_settings=_described(at_high),
        ),
        less > 0
        and measure.field not in ("uncollected_t", "extra_cost")
        and _("The first of these collects {mass} less, so it is not simply better.", mass=tonnes(less)),
    )


def flaw_marks(batch: SweepResult, xs: Sequence[Any], ys: Sequence[float]) -> list[dict[str, Any]]:
    """A sign at each variant that has no plan or no proof."""
    symbols = {"infeasible": "x-thin", "feasible": "asterisk", "unknown": "hash", "failed": "y-down"}
    return [
        {
            "x": [xs[at] for at in positions],
            "y": [ys[at] for at in positions],
            "mode": "markers",
            "marker": {"symbol": symbol, "size": 9, "line": {"width": 2, "color": CARBON}},
            "name": str(STATUS_LABELS[status]),
            "cliponaxis": False,
            "hoverinfo": "name",
        }
        for status, symbol in symbols.items()
        if (positions := [at for at, (_variant, outcome) in enumerate(batch.solved) if outcome.status == status])
    ]


def sweep_chart(case: Case, batch: SweepResult, measure: Measure, height: int) -> Figure:
    """A line for one lever, and a heat map for two."""
    keys, unit = list(batch.variants[0].settings), measure.unit_in(case)
    values = [measure.of(outcome) for _variant, outcome in batch.solved]
    known = [value for value in values if value is not None] or [0]
    sides = measure.sides
    size, value_axis = (
        sided_axis(sides, known, unit) if sides else scaled_axis(measure.label, unit, max(map(abs, known)))
    )
    scaled = [None if value is None else value / size for value in values]
    labels = [[INPUTS[key].show(variant.settings[key]) for variant, _outcome in batch.solved] for key in keys]
    axes = []
    for key in keys:
        steps = list(dict.fromkeys(INPUTS[key].show(variant.settings[key]) for variant in batch.variants))
        order = {"type": "category", "categoryarray": steps, "range": [-0.5, len(steps) - 0.5]}
        axes.append(axis(INPUTS[key].title(case.currency), showgrid=False, **order))
    tips = [
        literal(f"{_described(v)}: {STATUS_LABELS[outcome.status] if value is None else measure.words(case, value)}")
        for (v, outcome), value in zip(batch.solved, values, strict=True)
    ]
    common = {"x": labels[0], "hovertext": tips, "hoverinfo": "text"}
    if len(keys) == 1:
        line = common | {"y": scaled, "mode": "lines+markers", "line": {"color": ACCENT}, "showlegend": False}
        marks = flaw_marks(batch, labels[0], [min(known) / size if value is None else value for value in scaled])
        return new_figure([line, *marks], height, xaxis=axes[0], yaxis=value_axis, showlegend=True)
    worded: dict[str, Any] = {key: value_axis[key] for key in ("tickvals", "ticktext") if key in value_axis}
    heat = common | {
        "type": "heatmap",
        "y": labels[1],
        "z": scaled,
        "colorscale": [[0, see_through(SECOND, 0.1)], [1, see_through(ACCENT, 0.75)]],
        "colorbar": {
            "title": {"text": value_axis["title"]["text"], "side": "right"},
            "thickness": 12,
            **worded,
            "outlinewidth": 0,
        },
        "xgap": 2,
        "ygap": 2,
    }

    def cell(value: float) -> str:
        return sides.words(-value) if sides and not sides.shared(known) else figure(value, 4)

    texts = [
        ("" if value is None else cell(value)) + _SIGNS.get(outcome.status, "")
        for (_variant, outcome), value in zip(batch.solved, scaled, strict=True)
    ]
    cells = common | {"y": labels[1], "mode": "text", "text": texts}
    return new_figure([heat, cells], height, xaxis=axes[0], yaxis=axes[1], showlegend=False)


def _swings(batch: SweepResult, measure: Measure) -> dict[str, list[tuple[float | None, Outcome]]]:
    """Each input's change from the scenario at its low and its high end, the widest first."""
    base = measure.of(batch.outcomes[0]) if 0 in batch.outcomes else None
    swings = {}
    for at in range(1, len(batch.variants), 2):
        if base is not None and {at, at + 1} <= batch.outcomes.keys():
            ends = (batch.outcomes[at], batch.outcomes[at + 1])
            [key] = batch.variants[at].settings
            swings[key] = [
                (None if (value := measure.of(end)) is None else difference(value, base), end) for end in ends
            ]
    telling = {key: ends for key, ends in swings.items() if any(change != 0 for change, _outcome in ends)}
    return dict(sorted((telling or swings).items(), key=lambda item: -_reach(item[1])))


def _input_name(key: str) -> str:
    return str(INPUTS[key].label).removesuffix("×").strip()


def _reach(ends: list[tuple[float | None, Outcome]]) -> float:
    return max(abs(change or 0) for change, _outcome in ends)


def tornado_finding(case: Case, batch: SweepResult, measure: Measure) -> str:
    if not (swings := _swings(batch, measure)):
        return ""
    key, ends = next(iter(swings.items()))
    if not _reach(ends):
        return _("No input changes “{measure}” if it is wrong by {swing}.", measure=measure.label, swing=percent(SWING))
    return _(
        "“{input}” matters most. If it is wrong by {swing}, “{measure}” changes by up to {amount}.",
        input=_input_name(key),
        swing=percent(SWING),
        measure=measure.label,
        amount=Amount(_reach(ends), measure.unit_in(case)),
    )


def tornado_chart(case: Case, batch: SweepResult, measure: Measure, height: int, is_narrow: bool = False) -> Figure:
    swings = _swings(batch, measure)
    title = _("Change") if is_narrow else _("Change in “{measure}”", measure=measure.label)
    size, value_axis = scaled_axis(title, measure.unit_in(case), max(map(_reach, swings.values()), default=0))
    names = (_("{swing} lower", swing=percent(SWING)), _("{swing} higher", swing=percent(SWING)))
    traces = []
    for side, (name, colour) in enumerate(zip(names, (SECOND, CARBON), strict=True)):
        ends = [both[side] for both in swings.values()]
        texts = [
            str(STATUS_LABELS[end.status])
            if change is None
            else f"{Amount(change, signed=True, in_full=not is_narrow)}{_SIGNS.get(end.status, '')}"
            for change, end in ends
        ]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "y": [wrapped(_input_name(key)) if is_narrow else _input_name(key) for key in swings],
                "x": [(change or 0) / size for change, _end in ends],
                "text": texts,
                "textposition": "outside",
                "constraintext": "none",
                "cliponaxis": False,
                "marker": {"color": colour},
                "hoverinfo": "text+name",
            }
        )
    reach = (2.6 if is_narrow else 1.3) * max(map(_reach, swings.values()), default=0) / size or 1
    x_axis = value_axis | {"zeroline": True, "zerolinecolor": GREY, "range": [-reach, reach]}
    return new_figure(traces, height, xaxis=x_axis, yaxis=axis(autorange="reversed", showgrid=False), bargap=0.15)
