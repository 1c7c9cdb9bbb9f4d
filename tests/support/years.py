"""Small cases over the years, and an audit of a schedule that shares no arithmetic with the product."""

import random
from collections import defaultdict, deque
from dataclasses import replace
from itertools import groupby
from types import SimpleNamespace

from pytest import approx

from tests.support.audit import assert_valid
from tests.support.cases import TINY, case_of, random_case, random_settings

FIRST_INSTALLED, LIFETIME = 2010, 25


def installs_of(added_mw):
    """From each zone's additions, year by year."""
    rows = [
        f"{zone},{FIRST_INSTALLED + at},{sum(added[: at + 1]):.6f}"
        for zone, added in added_mw.items()
        for at in range(len(added))
    ]
    return "\n".join(["zone,year,cumulative_mw", *rows])


def tiny_years(*tonnes, **tables):
    """Alton's scrap from 2035 on. Barry has none."""
    return case_of(TINY, installs=installs_of({"A": [t / 100 for t in tonnes], "B": [0] * len(tonnes)}), **tables)


def selling_again(mw):
    """Alton retires 1,000 t in each of 2035 to 2037, and installs these MW in them."""
    added = [10, 10, 10, *[0] * 22, *mw]
    return case_of(TINY, installs=installs_of({"A": added, "B": [0] * len(added)}))


def random_years(seed):
    """A case, its settings and its zones' additions: with waves, empty years, build costs and closed lanes."""
    rng, base = random.Random(seed), random_case(seed, 4, 3, closed_share=0.3 * (seed % 3 == 0))
    usual, count = max(base.zones["scrap_t"].sum(), 1) / 76 / len(base.zones), rng.randint(2, 6)
    wave = [rng.choice([0, 0.2, 0.6, 1, 1, 1.5]) for _ in range(count)]
    added = {zone: [round(usual * size * rng.uniform(0, 2), 6) for size in wave] for zone in base.zones["id"]}
    sites = base.sites.assign(build_cost=[rng.choice([0, 3]) * cost for cost in base.sites["fixed_cost"]])
    tables = {"zones": base.zones, "sites": sites, "lanes": base.tables["lanes"]}
    texts = {name: table.to_csv(index=False) for name, table in tables.items() if len(table)}
    settings = random_settings(base, seed, 0.06) | {
        "first_year": FIRST_INSTALLED + LIFETIME + rng.randint(-1, 1),
        "last_year": FIRST_INSTALLED + LIFETIME + count - rng.randint(0, 1),
        "site_life": rng.randint(1, 5),
        "max_wait": rng.randint(0, 3),
        "storage_cost": rng.choice([0, 30]),
        "discount_rate": rng.choice([0, 0.05, 0.3]),
    }
    return case_of(texts, installs=installs_of(added)), settings, added


def assert_valid_schedule(case, schedule, added_mw):
    s = schedule.scenario
    years = list(range(s.first_year, s.last_year + 1))
    assert [year.year for year in schedule.years] == years
    arrivals = {year: defaultdict(float) for year in years}
    for zone, added in added_mw.items():
        for at, mw in enumerate(added):
            if (year := max(FIRST_INSTALLED + LIFETIME + at, s.first_year)) in arrivals:
                arrivals[year][zone] += mw * s.tonnes_per_mw
    slack = 1e-7 * sum(sum(zones.values()) for zones in arrivals.values()) + 1e-9

    store, total, pinned = deque(), 0, []
    for year in schedule.years:
        arriving = arrivals[year.year]
        assert year.scrap_t == approx(sum(arriving.values()), abs=slack)
        store.append((year.year, {zone: s.collection_rate * t for zone, t in arriving.items()}))
        handled = _take_oldest(store, year.handled_t, slack)
        assert year.stored_t == approx(sum(sum(lot.values()) for _, lot in store), abs=slack)
        may_wait = [sum(lot.values()) for came, lot in store if came + s.max_wait > year.year]
        assert year.stored_t == approx(sum(may_wait), abs=slack)
        all_that_may = sum(sum(arrivals[y].values()) for y in years if year.year - s.max_wait < y <= year.year)
        pinned.append((year.stored_t <= slack, year.stored_t >= s.collection_rate * all_that_may - slack))
        _assert_valid_year(case, year, handled, arriving)
        total += sum(year.costs.values()) / (1 + s.discount_rate) ** (year.year - s.first_year)
    assert schedule.years[-1].stored_t == approx(0, abs=slack)
    # The least sum of squares: the totals rise only from an empty store, and fall only from a full one.
    for before, after, (is_empty, is_full) in zip(schedule.years, schedule.years[1:], pinned, strict=False):
        assert is_empty or after.handled_t <= before.handled_t + slack
        assert is_full or after.handled_t >= before.handled_t - slack

    for site in case.tier_of:
        for is_open, run in groupby(schedule.years, key=lambda year, site=site: site in year.sites):
            stint = [year.year for year in run]
            assert not is_open or len(stint) >= s.site_life or stint[-1] == s.last_year
    assert schedule.total == approx(total) and schedule.bound <= schedule.total


def _take_oldest(store, wanted, slack):
    taken = defaultdict(float)
    for _, lot in store:
        share = min(1, wanted / held) if (held := sum(lot.values())) > 0 else 0
        for zone in lot:
            taken[zone] += share * lot[zone]
            lot[zone] *= 1 - share
        wanted = max(0, wanted - share * held)
    assert wanted <= slack
    return taken


def _assert_valid_year(case, year, handled, arriving):
    """By the one-year audit, on a case whose zones hold what is handled and whose sites pay their annuity."""
    s = year.plan.scenario
    annuity = sum(1 / (1 + s.discount_rate) ** k for k in range(s.site_life))
    sites = case.sites.assign(fixed_cost=case.sites["fixed_cost"] + case.sites["build_cost"].fillna(0) / annuity)
    rate = s.collection_rate
    scrap = [handled[zone] / (rate or 1) for zone in case.zones["id"]]
    alone = SimpleNamespace(
        zones=case.zones.assign(scrap_t=scrap), sites=sites.assign(build_cost=0), tables=case.tables
    )
    # An idle site may be open, as if forced. Removal is on what arrives, and is checked below.
    plan = replace(year.plan, scenario=s.changed({"open_sites": {*s.open_sites, *year.sites}}))
    if rate:
        assert_valid(alone, plan)
    removal = 0
    for zone, small in zip(case.zones["id"], case.zones["distributed_share"].fillna(0), strict=True):
        per_watt = s.removal_cost * (1 - small) + s.distributed_removal_cost * small
        removal += arriving[zone] / s.tonnes_per_mw * 1e6 * per_watt * (rate if s.removal_basis == "collected" else 1)
    fixed = sites.loc[sites["id"].isin(year.sites), "fixed_cost"].sum() * s.fixed_cost_scale
    own = {"fixed": fixed, "removal": removal, "storage": s.storage_cost * year.stored_t}
    assert year.costs == approx(plan.costs | own, rel=1e-6, abs=1e-6)
    assert rate or not year.flows
