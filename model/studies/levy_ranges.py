"""How far a scheme's assumptions move its levy. The same plants and routes are priced again, with no solve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..case import Case
from ..files.editing.key_figures import KEY_FIGURES, at_range_end, open_ranges, with_book_figures
from ..formulation.forecast import lifetime
from ..formulation.fund import fund_of, level_levy
from ..formulation.horizon import build_horizon
from ..formulation.schedule import Schedule
from ..formulation.terms import WATTS_PER_MW
from ..language.i18n import Text
from ..paths import undated
from ..scenario import LEVERS, Scenario
from ..solving.pricing import repriced
from .sweeps import PRICES, SWING

_SCALES = {"recycling_cost": "processing_cost_scale", "sales": PRICES, "freight_rate": "freight_rate"}


@dataclass(frozen=True)
class Swing:
    """The level levy on a new module, with one assumption at each end of its range."""

    label: Text
    ends: tuple[float, float]  # of the assumption: its values, or multiples of its own where `is_multiple`
    levies: tuple[float, float]
    is_multiple: bool = False
    unit: Text | None = None  # may hold {currency}


def can_be_repriced(schedule: Schedule) -> bool:
    return not schedule.scenario.max_wait


def levy_range(case: Case, schedule: Schedule) -> tuple[float, float] | None:
    """With every cost that is still the book's at its cheap end, and at its dear end. None if there are none."""
    if not open_ranges(case) or not can_be_repriced(schedule):
        return None
    cheap, dear = (_under_case(case, at_range_end(case, is_cheap), schedule) for is_cheap in (True, False))
    return cheap, dear


def swings(case: Case, schedule: Schedule) -> list[Swing]:
    """The widest first."""
    if not can_be_repriced(schedule):
        return []
    found = [*_of_costs(case, schedule), _of_life(case, schedule)]
    now, sales = _levy(case, schedule), Text("Sales of new modules")
    found.append(Swing(sales, (0.5, 1.5), (now / 0.5, now / 1.5), is_multiple=True))
    widths = [(abs(swing.levies[0] - swing.levies[1]), swing) for swing in found]
    return [swing for width, swing in sorted(widths, key=lambda pair: -pair[0]) if width > 1e-9]


def _of_costs(case: Case, schedule: Schedule) -> Iterator[Swing]:
    """Over the book's ranges, and a fifth each way where a main figure has none."""
    ranges, scenario = open_ranges(case), schedule.scenario
    for key, (low, _, high) in ranges.items():
        lower, higher = (_under_case(case, with_book_figures(case, {key: end}), schedule) for end in (low, high))
        yield Swing(KEY_FIGURES[key].label, (low, high), (lower, higher), unit=KEY_FIGURES[key].unit)
    for key in (lever for figure, lever in _SCALES.items() if figure not in ranges):
        own = [key, *(point for point in scenario.points if undated(point) == key)]
        lower, higher = (
            _levy_at(
                case,
                scenario.changed({one: min(scenario.value(one) * factor, LEVERS[key].most) for one in own}),
                schedule,
            )
            for factor in (1 - SWING, 1 + SWING)
        )
        yield Swing(LEVERS[key].label, (1 - SWING, 1 + SWING), (lower, higher), is_multiple=True)


def _of_life(case: Case, schedule: Schedule) -> Swing:
    """Other tonnes would need another schedule, so each year keeps its outlay for a tonne of scrap."""
    scenario, years = schedule.scenario, fund_of(case, schedule).years
    admin = np.array([scenario.in_year(year.year).admin_cost for year in years])
    spent, scrap = np.array([year.outlay for year in years]) - admin, np.array([one.scrap_t for one in schedule.years])
    per_tonne = np.divide(spent, scrap, out=np.full(len(years), spent.sum() / (scrap.sum() or 1)), where=scrap > 0)
    watts, life = np.array([year.new_mw for year in years]) * WATTS_PER_MW, lifetime(scenario) or 0.0

    def levy(years_of_life: float) -> float:
        tonnes = build_horizon(case, scenario.changed({"lifetime": years_of_life})).arrivals.sum(axis=1)
        return level_levy(admin + per_tonne * tonnes, watts, scenario) * scenario.new_module_w

    short, long = (min(max(round(life * factor), 1), 100) for factor in (1 - SWING, 1 + SWING))
    return Swing(LEVERS["lifetime"].label, (short, long), (levy(short), levy(long)), unit=LEVERS["lifetime"].unit)


def _under_case(case: Case, other: Case, schedule: Schedule) -> float:
    """The levers that were moved stay moved."""
    return _levy_at(other, other.scenario(schedule.scenario.differences(case.default_scenario)), schedule)


def _levy_at(case: Case, scenario: Scenario, schedule: Schedule) -> float:
    networks = build_horizon(case, scenario).networks
    plans = (
        repriced(year.plan, network.with_open(year.sites))
        for year, network in zip(schedule.years, networks, strict=True)
    )
    years = tuple(
        replace(year, plan=plan, ledger=plan.ledger) for year, plan in zip(schedule.years, plans, strict=True)
    )
    return _levy(case, replace(schedule, years=years))


def _levy(case: Case, schedule: Schedule) -> float:
    return fund_of(case, schedule).levy.level_per_module or 0.0
