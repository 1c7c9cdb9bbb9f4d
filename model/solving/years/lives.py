"""The one rule that ties the years together: a site that opens stays open for its life, or to the end."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, block_diag, csc_array, diags_array, eye_array, kron

from ...formulation.horizon import Horizon
from ...formulation.network import Mask, Network, Tier
from .. import highs
from ..budget import Budget, OutOfTimeError
from ..heuristic.siting import Positions, Siting, fits

Openings = Mask

_NEAR_ENOUGH = {"mip_rel_gap": 0.02, "mip_feasibility_tolerance": 1e-10}
_POLISH_SECONDS = 0.2  # once some openings fit, nearer ones are worth no more time


def mask_of(network: Network, sites: Iterable[str]) -> Mask:
    chosen = set(sites)
    return np.array([site in chosen for site in network.site_ids])


def sites_in(network: Network, is_open: Mask) -> list[str]:
    return [network.site_ids[at] for at in np.flatnonzero(is_open)]


def siting_in(network: Network, is_open: Mask) -> Siting:
    return tuple(np.flatnonzero(is_open[span]) for span in network.spans.values())


def kept_open(openings: Openings, life: int) -> Openings:
    """With every site kept open until its life is over. Years are the first axis."""
    kept, owed = openings.copy(), np.where(openings[0], life - 1, 0)
    for at in range(1, len(kept)):
        kept[at] |= owed > 0
        owed = np.where(kept[at] & ~kept[at - 1], life - 1, owed - 1)
    return kept


def with_lives(program: highs.Program, switches: Positions, life: int) -> highs.Program:
    """`switches` are the columns that say whether a site is open, as years × sites.

    Each gets a partner that says whether it has just opened. This is the tight form of a least running time (Rajan and
    Takriti 2005): a site is open if it opened within its life.
    """
    years, sites = switches.shape
    count = switches.size
    is_open = csc_array((np.ones(count), (np.arange(count), switches.ravel())), shape=(count, len(program.cost)))
    change = kron(
        eye_array(years) - diags_array(np.ones(years - 1), offsets=-1, shape=(years, years)), eye_array(sites)
    )
    within_life = kron(np.tri(years) - np.tri(years, k=-life), eye_array(sites))
    matrix = block_array([[program.matrix, None], [-(change @ is_open), eye_array(count)], [is_open, -within_life]])
    matrix = csc_array(matrix)
    matrix.eliminate_zeros()
    zeros = np.zeros(count)
    return highs.Program(
        cost=np.append(program.cost, zeros),
        bounds=(np.append(program.bounds[0], zeros), np.append(program.bounds[1], zeros + 1)),
        matrix=matrix,
        row_bounds=(
            np.append(program.row_bounds[0], np.zeros(2 * count)),
            np.append(program.row_bounds[1], np.full(2 * count, np.inf)),
        ),
        is_whole=np.append(program.is_whole, zeros > 0),
    )


def repair_lives(horizon: Horizon, wanted: Openings, budget: Budget) -> Openings | None:
    """Openings like these that keep the lives and hold every year's tonnes. None proves that there are none."""
    parts = []
    for name, span in horizon.networks[0].spans.items():
        tiers = [network.tiers[name] for network in horizon.networks]
        if (part := repair_tier(tiers, wanted[:, span], horizon.scenario.site_life, budget)) is None:
            return None
        parts.append(part)
    return np.hstack(parts)


def repair_tier(tiers: Sequence[Tier], wanted: Openings, life: int, budget: Budget) -> Openings | None:
    """For one tier in each year, as if no lane were closed. Raises OutOfTimeError if undecided."""

    def fit(openings: Openings) -> bool:
        return all(fits(tier, np.flatnonzero(row)) for tier, row in zip(tiers, openings, strict=True))

    if fit(kept := kept_open(wanted | tiers[0].must_open, life)):
        return kept
    if any((tier.must_open & ~tier.usable).any() for tier in tiers):
        return None
    if budget.is_spent:
        raise OutOfTimeError
    switches = np.arange(wanted.size).reshape(wanted.shape)
    program = with_lives(replace(_holding(tiers), cost=np.where(wanted, -1.0, 1.0).ravel()), switches, life)
    solver = highs.load(program, _NEAR_ENOUGH | {"time_limit": budget.seconds_left})
    solver.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(
            budget.is_cancelled()
            or (event.data_out.mip_primal_bound < np.inf and event.data_out.running_time > _POLISH_SECONDS)
        )
    )
    while (ending := highs.run(solver)) != "infeasible":
        values = highs.found_values(solver)
        if values is not None and fit(found := values[switches] > 0.5):
            return found
        if values is None or ending == "stopped" or budget.is_spent:
            raise OutOfTimeError
        highs.exclude(solver, switches.ravel(), found.ravel())  # they fit only within HiGHS's tolerance
    return None


def _holding(tiers: Sequence[Tier]) -> highs.Program:
    """`fits` for each year, as three rows: enough room, enough tonnes for the minimums, and few enough sites."""
    rows = [
        np.array([tier.capacity, tier.usable * tier.min_t]) / (tier.tonnes or 1) for tier in tiers
    ]  # as shares of the tonnes
    blocks = [csc_array(np.vstack([shares, np.ones(shares.shape[1])])) for shares in rows]
    must_open, usable = (
        np.concatenate([getattr(tier, key) for tier in tiers]) * 1.0 for key in ("must_open", "usable")
    )
    return highs.Program(
        cost=0 * usable,
        bounds=(must_open, usable),
        matrix=csc_array(block_diag(blocks)),
        row_bounds=(
            np.ravel([(float(tier.tonnes > 0), 0, 0) for tier in tiers]),
            np.ravel([(np.inf, 1, tier.limit) for tier in tiers]),
        ),
        is_whole=np.ones(len(usable), dtype=bool),
    )
