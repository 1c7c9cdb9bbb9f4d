"""The optimum of a tiny network in exact fractions: every set of sites, each with its own simplex."""

from fractions import Fraction
from functools import cache
from itertools import count, product
from math import inf

import numpy as np

from model.tiers import LEGS, TIERS, ZONE


def least_siting_cost(network):
    """The least of what siting can change, or None if there is no plan."""
    choices = [
        [
            tuple(np.flatnonzero(chosen).tolist())
            for chosen in map(np.array, product([False, True], repeat=len(tier.ids)))
            if chosen.sum() <= tier.limit and (chosen >= tier.must_open).all() and (chosen <= tier.may_open).all()
        ]
        for tier in network.tiers.values()
    ]
    sitings = [dict(zip(TIERS, chosen, strict=True)) for chosen in product(*choices)]
    best = inf
    for floor, at in sorted(zip(_without_limits(network, sitings), count())):
        if floor >= best:
            break
        best = min(best, _fixed(network, sitings[at]) + _least_flow_cost(network, sitings[at]))
    return None if best == inf else float(best)


def _fixed(network, siting):
    return sum(Fraction(tier.fixed_cost[at]) for name, tier in network.tiers.items() for at in siting[name])


def _lanes(network, receivers, leg, sender):
    """Each open lane's receiver, with the cost of a tonne carried to it and processed there."""
    unit_cost = network.tiers[leg[1]].extra_unit_cost
    return [
        (at, Fraction(network.lane_cost[leg][sender, at]) + Fraction(unit_cost[at]) - Fraction(unit_cost.min()))
        for at in receivers
        if not network.closed[leg][sender, at]
    ]


def _share(network, leg):
    """The two shares that leave a tier add up to exactly one."""
    if leg[1] == "disposal":
        return 1 - _share(network, LEGS[LEGS.index(leg) - 1])
    return Fraction(network.share[leg])


def _without_limits(network, sitings):
    """The cost of each siting if every tonne took its cheapest route."""

    @cache
    def onward(tier, at, later_sites):
        """`later_sites` are those of the tiers after this one, so that sitings which end alike share the work."""
        open_sites = dict(zip(TIERS[::-1], later_sites[::-1], strict=False))
        return sum(
            _share(network, leg)
            * min(
                (
                    cost + onward(leg[1], j, tuple(open_sites[name] for name in TIERS[TIERS.index(leg[1]) + 1 :]))
                    for j, cost in _lanes(network, open_sites[leg[1]], leg, at)
                ),
                default=inf,
            )
            for leg in LEGS
            if leg[0] == tier and network.share[leg]
        )

    return [
        _fixed(network, siting)
        + sum(Fraction(t) * onward(ZONE, z, tuple(siting.values())) for z, t in enumerate(network.scrap) if t)
        for siting in sitings
    ]


def _least_flow_cost(network, siting):
    places = {ZONE: range(len(network.scrap)), **siting}
    lanes = [
        (leg, i, j, cost) for leg in LEGS for i in places[leg[0]] for j, cost in _lanes(network, siting[leg[1]], leg, i)
    ]

    def into(tier, at):
        return [int(leg[1] == tier and j == at) for leg, _, j, _ in lanes]

    rows = []  # coefficients, the sign of the slack, the right-hand side
    for leg in LEGS:
        for at in places[leg[0]]:
            out = [int(on == leg and i == at) for on, i, _, _ in lanes]
            if leg[0] == ZONE:
                rows.append((out, 0, _share(network, leg) * Fraction(network.scrap[at])))
            else:
                share = _share(network, leg)
                rows.append(
                    ([-share if comes else goes for comes, goes in zip(into(leg[0], at), out, strict=True)], 0, 0)
                )
    for name, tier in network.tiers.items():
        rows += [(into(name, at), -1, Fraction(tier.min_t[at])) for at in siting[name] if tier.min_t[at]]
        rows += [(into(name, at), 1, Fraction(tier.max_t[at])) for at in siting[name] if tier.max_t[at] < inf]
    if network.emission_cap < inf:
        emitted = [Fraction(network.km[leg][i, j] * network.emissions_per_tonne_km) for leg, i, j, _ in lanes]
        rows.append((emitted, 1, Fraction(network.emission_cap)))
    slacks = [at for at, (_, sign, _) in enumerate(rows) if sign]
    table = [[*row, *(sign * (at == slack) for slack in slacks), side] for at, (row, sign, side) in enumerate(rows)]
    return _simplex(
        [[value and Fraction(value) for value in row] for row in table], [c for *_, c in lanes] + [0] * len(slacks)
    )


def _simplex(table, cost):
    """Two phases with Bland's rule. Each row is an equation, and ends with its right-hand side."""
    width = len(cost)
    basis = [width + at for at in range(len(table))]  # artificial columns, which never return
    infeasibility, objective = [-sum(filter(None, column)) for column in zip(*table, strict=True)], [*cost, 0]

    def pivot(at, column):
        table[at] = chosen = [value and value / table[at][column] for value in table[at]]
        used = [k for k, value in enumerate(chosen) if value]
        for row in (*table, infeasibility, objective):
            if row is not chosen and (factor := row[column]):
                for k in used:
                    row[k] -= factor * chosen[k]
        basis[at] = column

    def minimise(goal):
        while (column := next((k for k in range(width) if goal[k] < 0), None)) is not None:
            pivot(
                min((row[-1] / row[column], basis[at], at) for at, row in enumerate(table) if row[column] > 0)[2],
                column,
            )

    minimise(infeasibility)
    if infeasibility[-1]:
        return inf
    for at in range(len(table)):
        if basis[at] >= width and any(table[at]):
            pivot(at, next(k for k in range(width) if table[at][k]))
    minimise(objective)
    return -objective[-1]
