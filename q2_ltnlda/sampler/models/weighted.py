"""Sampling when reads have weights below 1, so that a cell's likelihood is raised to a fraction.

A fraction of a read cannot be allocated, so Hamiltonian moves do the work of the Gibbs sweeps.
Each leapfrog step counts as a sweep.
"""

import math

from .base import Sampler
from .hamiltonian import HamiltonianMove

_FIRST_STEP = 0.15
# In leapfrog steps. Burn-in has many short trajectories, since each teaches the mass or step once.
_LONGEST_TRAJECTORY = 24
_FOR_MASS = 18
_FOR_STEP = 10


def _lengths(sweeps: int, longest: float) -> list[int]:
    count = math.ceil(sweeps / longest)
    return [(sweeps + number) // count for number in range(count)]


class WeightedMove(HamiltonianMove):
    # With more, a trajectory ends near its start's mirror image, and the tails mix slowly.
    largest_step = 0.2

    def __init__(self, sampler: Sampler) -> None:
        super().__init__(sampler, _FIRST_STEP)

    def burn_in(self, sweeps: int) -> None:
        self.learn_mass()
        self._leave_mode()
        # Far from the typical states most trajectories would be refused, whatever the step.
        leniency, for_mass, pause = 0.01 * self._sampler.layout.size, sweeps * 3 // 5, sweeps // 10
        for steps in _lengths(for_mass, _FOR_MASS):
            self.momentum_step(steps, leniency)
            self.learn_mass()
        # A mass that was learnt from the present state makes trajectories from it look bad.
        for steps in _lengths(pause, _FOR_MASS):
            self.momentum_step(steps, leniency)
        self.adaptations = min(self.adaptations, 4)
        for steps in _lengths(sweeps - for_mass - pause, _FOR_STEP):
            self.learn_step(self.momentum_step(steps))
            self.adaptations += 1

    def advance(self, sweeps: int) -> None:
        if not self.adaptations:
            self.burn_in(0)
        # The ridge lengthens as the root of the reads.
        layout = self._sampler.layout
        longest = max(_LONGEST_TRAJECTORY, math.sqrt(layout.counts.data.sum() / layout.n_samples))
        for steps in _lengths(sweeps, longest):
            self.momentum_step(steps)

    def _speed(self, step: float) -> float:
        # At this speed leapfrog keeps the energy exactly wherever the mass is the curvature.
        # With light reads that is nearly everywhere, so steps need not shrink as the state grows.
        return step * math.sqrt(1 - step**2 / 4)

    def _leave_mode(self) -> None:
        """Go from the search's mode to a state nearer the typical ones."""
