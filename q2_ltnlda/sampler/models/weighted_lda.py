"""Plain LDA on weighted reads."""

import numpy as np

from ..kernels.motion import Pace
from .lda import LDASampler
from .weighted import WeightedMove


class WeightedShareMove(WeightedMove):
    """A trajectory of the logarithms of the abundances and of the compositions."""

    def __init__(self, sampler: LDASampler) -> None:
        super().__init__(sampler)
        self._mass, self._velocity = np.zeros((2, *sampler.location.shape))

    def move_shares(self, pace: Pace) -> None:
        sampler, found = self._sampler, self._sampler.reads_and_prior()
        self._velocity += pace.kick * (found - found.sum(axis=0) * sampler.location) / self._mass
        sampler.set_shares(sampler.location * np.exp(pace.drift * self._velocity))

    def _learn_composition_mass(self, rate: float) -> None:
        self._mass += rate * (self._sampler.reads_and_prior() - self._mass)

    def _draw_composition_velocity(self, speed: float) -> None:
        self._velocity[:] = self._noise(speed, self._mass) / np.sqrt(self._mass)

    def _composition_costs(self) -> tuple[float, float]:
        if self._sampler.is_fixed:
            return 0.0, 0.0
        return (self._mass * self._velocity**2).sum(), self._sampler.prior_cost()


class WeightedLDASampler(LDASampler):
    def sweep(self, count: int = 1) -> None:
        self.move.advance(count)

    def burn_in(self, sweeps: int, interval: int) -> None:
        self.move.burn_in(sweeps)

    def _move_shares(self, pace: Pace) -> None:
        if pace.has_mass:
            self.move.move_shares(pace)
        else:
            super()._move_shares(pace)

    def _set_up(self) -> None:
        self.move = WeightedShareMove(self)
