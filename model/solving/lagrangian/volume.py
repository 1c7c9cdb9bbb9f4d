"""The volume algorithm (Barahona and Anbil 2000): the multipliers follow a running mean of the slopes."""

from copy import copy
from dataclasses import replace
from math import sqrt

import numpy as np

from ...formulation.network import Mask, Network
from .relaxation import Relaxation

V = dict(first=0.3, up=1.4, patience=4, down=0.6, least=0.03, w=0.35, wmin=0.004, wmax=0.4, wt=20, damp=0.8, most=2)


class Ascent:
    """`best` is the relaxation at the best multipliers so far. `openings` is how often each site has been open."""

    def __init__(self, network: Network) -> None:
        self.relaxation = Relaxation(network)
        self._paces = self.relaxation.paces()
        self._multipliers = np.zeros_like(self._paces)
        self.best = self.relaxation.solve(self._multipliers)
        self._direction = self.best.slope.copy()
        self.openings = self.best.is_open.astype(float)
        self._step, self._damping = V["first"], 1.0
        self.turns = self._stalls = 0

    @property
    def network(self) -> Network:
        return self.relaxation.network

    def restricted(self, network: Network, kept: Mask) -> "Ascent":
        """The same ascent, to go on with on a network of only the sites kept."""
        other, remaining = copy(self), self.relaxation.kept(kept)
        other.relaxation = Relaxation(network)
        other._paces, other._multipliers = self._paces[remaining], self._multipliers[remaining]
        other._direction, other.openings = self._direction[remaining], self.openings[kept]
        other.best = other.relaxation.solve(other._multipliers)
        return other

    def refresh(self) -> None:
        """After a branch, the old direction must be quick to give way."""
        self._step, self._damping, self._stalls = V["first"], 1.0, 0
        self.turns = min(self.turns, 100)

    def turn(self, target: float) -> None:
        """Try one step towards `target`, the cost of a known plan."""
        self.turns += 1
        move = self._direction * self._paces
        move *= (move > 0) | (self._multipliers > 0)
        length, shortfall = move @ self._direction, target - self.best.bound
        trial = move * (self._step * shortfall / length if length > 0 else 0)
        trial += self._multipliers
        np.maximum(trial, 0, out=trial)
        relaxed = self.relaxation.solve(trial)
        if relaxed.bound > self.best.bound:
            if relaxed.slope @ move >= 0:
                self._step = min(V["most"], self._step * V["up"])
            self.best, self._multipliers, self._stalls = relaxed, trial, 0
        else:
            self._stalls += 1
            if self._stalls % V["patience"] == 0:
                self._step = max(V["least"], self._step * V["down"])
            if self._stalls % 10 == 0:
                self._damping *= V["damp"]
        gap = max(shortfall, 0) / target
        weight = max(V["wmin"], min(V["w"] * self._damping * sqrt(gap), V["wt"] / self.turns, V["wmax"]))
        self._direction *= 1 - weight
        self._direction += np.multiply(relaxed.slope, weight, out=move)
        self.openings = self.openings + weight * (relaxed.is_open - self.openings)
