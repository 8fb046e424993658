"""A Hamiltonian move of abundances and compositions together, with the allocation integrated out.

A trajectory keeps its direction along the ridge between the two, where Gibbs sweeps only
diffuse, and it needs no whole reads. Metropolis's rule makes the move exact.
"""

import math
import weakref
from abc import ABC, abstractmethod

import numpy as np

from ..kernels.motion import Pace
from ..kernels.sweep import Step
from .base import Sampler

_TARGET_ACCEPTANCE = 0.7


class HamiltonianMove(ABC):
    """The mass is the curvature that the posterior would have given the allocation.

    It and the step size are learnt during burn-in, and constant from then on.
    """

    largest_step = 0.5

    def __init__(self, sampler: Sampler, step: float) -> None:
        # A cycle of references would keep a finished chain's arrays in memory.
        self._sampler = weakref.proxy(sampler)
        self.step, self.adaptations = min(step, self.largest_step), 0

    def learn_mass(self) -> None:
        sampler = self._sampler
        sampler.run((Step.EXPECT_READS,), progress=0)
        self.adaptations += 1
        # Later states count more, because the first are far from typical.
        rate, mixture = 2 / (self.adaptations + 1), sampler.mixture
        self._learn_composition_mass(rate)
        mass = sampler.motion.abundance_mass
        mass += rate * (mixture.sample_reads + mixture.alpha - mass)

    def learn_step(self, acceptance: float) -> None:
        change = (acceptance - _TARGET_ACCEPTANCE) / math.sqrt(self.adaptations + 1)
        self.step = min(self.step * math.exp(change), self.largest_step)

    def momentum_step(self, steps: int, leniency: float = 0.0) -> float:
        """Propose the end of a leapfrog trajectory; return the chance that it is due.

        ``leniency`` is a rise in energy to overlook, which only burn-in may do.
        """
        sampler, before = self._sampler, self._sampler.snapshot()
        # A varying step cannot resonate with the posterior.
        step = self.step * sampler.rng.uniform(0.6, 1.2)
        speed, motion = self._speed(step), sampler.motion
        motion.abundance[:] = self._noise(speed, motion.abundance) / np.sqrt(motion.abundance_mass)
        self._draw_composition_velocity(speed)
        energy = self._energy(speed)
        with np.errstate(all="ignore"):
            for count, kick, drift in ((1, 0.5, 1.0), (steps - 1, 1.0, 1.0), (1, 0.5, 0.0)):
                pace = Pace(1.0, kick * step**2, drift, lead=0.0, top_speed=math.inf, has_mass=True)
                sampler.step_uphill(count, pace)
            gain = energy - self._energy(speed)
        sampler.report(steps)
        gain = gain if math.isfinite(gain) else -math.inf
        if sampler.rng.random() >= math.exp(min(gain + leniency, 0)):
            sampler.restore(before)
        return math.exp(min(gain, 0))

    def _speed(self, step: float) -> float:
        """Give the scale of the velocities, which are speed * Normal(0, inverse mass)."""
        return step

    def _noise(self, speed: float, like: np.ndarray) -> np.ndarray:
        return np.asarray(speed * self._sampler.rng.standard_normal(like.shape, dtype=np.float32))

    def _energy(self, speed: float) -> float:
        sampler, motion = self._sampler, self._sampler.motion
        used = np.s_[: sampler.layout.n_samples, : sampler.k]
        of_velocity, of_prior = self._composition_costs()
        of_velocity += (motion.abundance_mass[used] * motion.abundance[used] ** 2).sum(dtype=float)
        potential = of_prior / 2 - sampler.log_likelihood()
        return float(
            of_velocity / speed**2 / 2
            + potential
            - sampler.priors.alpha * sampler.log_abundance.sum()
        )

    @abstractmethod
    def _learn_composition_mass(self, rate: float) -> None:
        """Move the mass this share of the way to the curvature, given the expected reads."""

    @abstractmethod
    def _draw_composition_velocity(self, speed: float) -> None: ...

    @abstractmethod
    def _composition_costs(self) -> tuple[float, float]:
        """Give the velocity's quadratic form in the mass, and -2 log of the prior's density."""
