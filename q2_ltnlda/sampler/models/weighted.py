"""Sampling when reads have weights below 1, so that a cell's likelihood is raised to a fraction.

A fraction of a read cannot be allocated, so Hamiltonian moves do the work of the Gibbs sweeps.
Each leapfrog step counts as a sweep.
"""

import math

from .base import Sampler
from .hamiltonian import HamiltonianMove

_FIRST_STEP = 0.1
# In leapfrog steps. Burn-in has many short trajectories, since each teaches the step size once.
_LONGEST_TRAJECTORY, _LONGEST_LESSON = 48, 16


def _lengths(sweeps: int, longest: int) -> list[int]:
    count = math.ceil(sweeps / longest)
    return [(sweeps + number) // count for number in range(count)]


class WeightedMove(HamiltonianMove):
    def __init__(self, sampler: Sampler) -> None:
        super().__init__(sampler, _FIRST_STEP)

    def burn_in(self, sweeps: int) -> None:
        self.learn_mass()
        self._leave_mode()
        for steps in _lengths(sweeps, _LONGEST_LESSON):
            self.learn_mass()
            self.learn_step(self.glide(steps))

    def advance(self, sweeps: int) -> None:
        if not self.lessons:
            self.burn_in(0)
        for steps in _lengths(sweeps, _LONGEST_TRAJECTORY):
            self.glide(steps)

    def _speed(self, step: float) -> float:
        # At this speed leapfrog keeps the energy exactly wherever the mass is the curvature.
        # With light reads that is nearly everywhere, so steps need not shrink as the state grows.
        return step * math.sqrt(1 - step**2 / 4)

    def _leave_mode(self) -> None:
        """Go from the search's mode to a state nearer the typical ones."""
