"""Hamiltonian moves of φ, ψ and μ between Gibbs sweeps.

With thousands of reads a sample, the allocation pins the abundances and the
compositions to each other, and the sweeps alone would hardly move.
"""

import math

import numpy as np

from ..kernels.sweep import Step
from .hamiltonian import HamiltonianMove
from .on_tree import TreeSampler

# A round is some Gibbs sweeps and then a trajectory, each step of which counts as a sweep.
_LONGEST_ROUND = 250
_GIBBS_SHARE = 0.12


class RidgeMove(HamiltonianMove):
    def __init__(self, sampler: TreeSampler) -> None:
        self._is_real = (sampler.layout.pairs.sample >= 0)[:, None]
        self._weight = np.zeros(sampler.effects.weight.shape, dtype=np.float32)
        super().__init__(sampler, step=1.5 * self._weight.size**-0.25)

    def burn_in(self, sweeps: int, interval: int) -> None:
        rounds, gibbs, steps = self._plan(interval)
        adaptations = sweeps // (gibbs + steps) if rounds else 0
        self._sampler.sweep(sweeps - adaptations * (gibbs + steps))
        for _ in range(adaptations):
            self._sampler.sweep(gibbs)
            self.learn_mass()
            self.learn_step(self.momentum_step(steps))

    def advance(self, sweeps: int) -> None:
        rounds, gibbs, steps = self._plan(sweeps) if self.adaptations else (0, 0, 0)
        for _ in range(rounds):
            self.momentum_step(steps)
            self._sampler.sweep(gibbs)
        self._sampler.sweep(sweeps - rounds * (gibbs + steps))

    def _plan(self, sweeps: int) -> tuple[int, int, int]:
        """Divide sweeps into rounds; give their number, Gibbs sweeps and leapfrog steps."""
        # Steps shrink as the state grows, and a short trajectory is no better than Gibbs.
        shortest = max(math.sqrt(self._weight.size) / 3, 10)
        rounds = math.ceil(sweeps / max(_LONGEST_ROUND, 2 * shortest))
        gibbs = math.ceil(_GIBBS_SHARE * sweeps / rounds)
        steps = sweeps // rounds - gibbs
        return (rounds, gibbs, steps) if steps >= shortest else (0, 0, 0)

    def _learn_composition_mass(self, rate: float) -> None:
        self._sampler.run((Step.EXPECT_WEIGHTS,), progress=0)
        self._weight += rate * (self._sampler.effects.weight - self._weight)

    def _draw_composition_velocity(self, speed: float) -> None:
        """Draw for μ first, and then for ψ given it."""
        sampler, effects, motion = self._sampler, self._sampler.effects, self._sampler.motion
        layout, node = sampler.layout, sampler.layout.pairs.node
        effects.weight[:] = self._weight
        variance = effects.variance[:, : sampler.k].take(node, axis=0)
        shrinkage = 1 / (1 + variance * self._weight)
        motion.mean[:] = 0
        if not sampler.is_fixed:
            mass = effects.mean_precision + layout.sum_by_node(self._weight * shrinkage)
            motion.mean[: len(mass), : sampler.k] = self._noise(speed, mass) / np.sqrt(mass)
        carried = shrinkage * motion.mean[:, : sampler.k].take(node, axis=0)
        motion.log_odds[:] = carried + np.sqrt(variance * shrinkage) * self._noise(speed, variance)

    def _composition_costs(self) -> tuple[float, float]:
        """The mass shares the normal priors' quadratic form, and adds the learnt weights."""
        sampler, motion = self._sampler, self._sampler.motion
        deviation = sampler.sum_squares(motion.mean, motion.log_odds)[0]
        of_weights = (self._weight * motion.log_odds**2).sum(dtype=float, where=self._is_real)
        return sampler.normal_cost(motion.mean, deviation) + of_weights, sampler.prior_cost()
