"""The volume algorithm (Barahona and Anbil 2000): the multipliers follow a running mean of the subgradients."""

from copy import copy
from math import sqrt

import numpy as np

from ...arrays import Mask
from ...formulation.network import Network
from .relaxation import Relaxation

# A step is a share of the one that would just reach the target, were the bound linear.
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.3, 0.005, 2.0
_LONGER, _SHORTER = 1.4, 0.6
_PATIENCE = 4  # failures before the step shortens
_LEAST_WEIGHT, _MOST_WEIGHT = 0.015, 0.4  # of the newest subgradient in the mean
_DAMPING = 0.8  # of the weight, after each ten failures in a row


class Ascent:
    """`best` is the relaxation at the best multipliers so far. `openings` is how often each site has been open."""

    def __init__(self, network: Network) -> None:
        self.relaxation = Relaxation(network)
        self._scaling = self.relaxation.scaling()
        self._multipliers = np.zeros_like(self._scaling)
        self.best = self.relaxation.solve(self._multipliers)
        self._direction = self.best.subgradient.copy()
        self.openings = self.best.is_open.astype(float)
        self.iterations = 0
        self.restart()

    @property
    def network(self) -> Network:
        return self.relaxation.network

    @property
    def size(self) -> int:
        return len(self._multipliers)

    def restart(self) -> None:
        """Take long steps again, and let the old direction give way."""
        self._step, self._damping, self._failures = _FIRST_STEP, 1.0, 0
        self.iterations = min(self.iterations, 100)

    def restricted(self, network: Network, kept: Mask) -> "Ascent":
        """The same ascent, to go on with on a network of only the sites kept."""
        other, remaining = copy(self), self.relaxation.kept(kept)
        other.relaxation = Relaxation(network, self.relaxation.linked_ends)
        other._scaling, other._multipliers = self._scaling[remaining], self._multipliers[remaining]
        other._direction, other.openings = self._direction[remaining], self.openings[kept]
        other.best = other.relaxation.solve(other._multipliers)
        return other

    def iterate(self, target: float) -> None:
        """Try one step towards `target`, the cost of a known plan, which is above the bound."""
        self.iterations += 1
        move = self._direction * self._scaling
        move *= (move > 0) | (self._multipliers > 0)
        length, shortfall = move @ self._direction, target - self.best.bound
        trial = move * (self._step * shortfall / length if length > 0 else 0)
        trial += self._multipliers
        relaxed = self.relaxation.solve(np.maximum(trial, 0, out=trial))
        if relaxed.bound > self.best.bound:
            if relaxed.subgradient @ move >= 0:
                self._step = min(_MOST_STEP, self._step * _LONGER)
            self.best, self._multipliers, self._failures = relaxed, trial, 0
        else:
            self._fail()
        # The smaller the gap and the later the iteration, the longer the mean must be to point the right way.
        weight = np.clip(
            min(self._damping * sqrt(shortfall / target) / 2, 20 / self.iterations), _LEAST_WEIGHT, _MOST_WEIGHT
        )
        self._direction *= 1 - weight
        self._direction += np.multiply(relaxed.subgradient, weight, out=move)
        self.openings = self.openings + weight * (relaxed.is_open - self.openings)

    def _fail(self) -> None:
        self._failures += 1
        if self._failures % _PATIENCE == 0:
            self._step = max(_LEAST_STEP, self._step * _SHORTER)
        if self._failures % 10 == 0:
            self._damping *= _DAMPING
