"""The one rule that ties the years together: a site that opens stays open for its life, or to the end."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csc_array, diags_array, eye_array, kron

from ...arrays import Mask, Positions
from ...formulation.horizon import Horizon
from ...formulation.network import Network
from ...formulation.tier import Tier
from .. import highs
from ..budget import Budget
from ..heuristic.siting import Siting, fitting_program

Openings = Mask

_NEAR_ENOUGH = {"mip_rel_gap": 0.02}
_POLISH_SECONDS = 0.2  # once some openings fit, nearer ones are worth no more time


def mask_of(network: Network, sites: Iterable[str]) -> Mask:
    chosen = set(sites)
    return np.asarray([site in chosen for site in network.site_ids] | network.by_site("must_open"))


def sites_in(network: Network, is_open: Mask) -> list[str]:
    return [network.site_ids[at] for at in np.flatnonzero(is_open)]


def siting_in(network: Network, is_open: Mask) -> Siting:
    return tuple(np.flatnonzero(is_open[span]) for span in network.spans.values())


def kept_open(openings: Openings, life: int) -> Openings:
    """The openings with every site kept open until its life is over. Years are the first axis."""
    kept, owed = openings.copy(), np.where(openings[0], life - 1, 0)
    for at in range(1, len(kept)):
        kept[at] |= owed > 0
        owed = np.where(kept[at] & ~kept[at - 1], life - 1, owed - 1)
    return kept


def with_min_uptime(program: highs.Program, binaries: Positions, life: int) -> highs.Program:
    """The program with that rule. `binaries` are the columns that say whether a site is open, as years × sites.

    Each gets a partner that says whether it has just opened. This is the tight form of a least running time (Rajan and
    Takriti 2005): a site is open if it opened within its life.
    """
    years, sites = binaries.shape
    count = binaries.size
    is_open = csc_array((np.ones(count), (np.arange(count), binaries.ravel())), shape=(count, len(program.cost)))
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
        integrality=np.append(program.integrality, zeros > 0),
    )


def repair_uptime(horizon: Horizon, wanted: Openings, budget: Budget) -> Openings | None:
    """Openings like these that keep the lives and hold every year's tonnes. None proves that there are none."""
    parts = []
    for name, span in horizon.searched[0].spans.items():
        tiers = [network.tiers[name] for network in horizon.searched]
        if (part := repair_tier(tiers, wanted[:, span], horizon.scenario.site_life, budget)) is None:
            return None
        parts.append(part)
    return np.hstack(parts)


def repair_tier(tiers: Sequence[Tier], wanted: Openings, life: int, budget: Budget) -> Openings | None:
    """The same for one tier in each year, as if no lane were closed. Raises OutOfTimeError if undecided."""

    def fit(openings: Openings) -> bool:
        return all(tier.fits(np.flatnonzero(row)) for tier, row in zip(tiers, openings, strict=True))

    if fit(kept := kept_open(wanted | tiers[0].must_open, life)):
        return kept
    if any((tier.must_open & ~tier.usable).any() for tier in tiers):
        return None
    binaries = np.arange(wanted.size).reshape(wanted.shape)
    program = with_min_uptime(replace(fitting_program(tiers), cost=np.where(wanted, -1.0, 1.0).ravel()), binaries, life)
    return highs.first_that_passes(program, _NEAR_ENOUGH, binaries, fit, _POLISH_SECONDS, budget)
