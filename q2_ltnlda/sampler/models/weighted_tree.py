"""LTN-LDA, with or without random effects, on weighted reads."""

import numpy as np

from ..kernels.momentum import draw_log_odds_velocity
from ..kernels.sweep import Step
from .constant import ConstantSampler
from .on_tree import TreeSampler
from .weighted import WeightedMove


class WeightedTreeMove(WeightedMove):
    """A trajectory of φ, ψ and μ given τ, and then a draw of τ."""

    def __init__(self, sampler: TreeSampler) -> None:
        super().__init__(sampler)
        self._weight = np.zeros(sampler.effects.weight.shape, dtype=np.float32)
        self._samples_at = np.bincount(sampler.layout.pairs.node)[: len(sampler.location), None]

    def momentum_step(self, steps: int, leniency: float = 0.0) -> float:
        acceptance = super().momentum_step(steps, leniency)
        if not self._sampler.is_fixed and self._sampler.node_variance.any():
            self.draw_variances()
        return acceptance

    def draw_variances(self) -> None:
        """Draw each τ from InverseGamma(shape + n / 2, scale + Σ (ψ - μ)² / 2), over n pairs."""
        sampler, effects = self._sampler, self._sampler.effects
        deviation = sampler.sum_squares(effects.mean, effects.log_odds)[0]
        shape = effects.variance_shape[: len(deviation), : sampler.k] + self._samples_at / 2
        drawn = np.maximum(sampler.rng.standard_gamma(shape), 1e-9)
        sampler.node_variance[:] = (effects.variance_scale + deviation / 2) / drawn

    def _leave_mode(self) -> None:
        # At a mode each ψ hugs its μ, which would shrink τ. This is the Laplace approximation.
        steps = (Step.POOL_SAMPLES, Step.DRAW_MEANS)[: 0 if self._sampler.is_fixed else 2]
        self._sampler.run((*steps, Step.DRAW_LOG_ODDS), progress=0)

    def _learn_composition_mass(self, rate: float) -> None:
        self._sampler.run((Step.EXPECT_WEIGHTS,), progress=0)
        self._weight += rate * (self._sampler.effects.weight - self._weight)

    def _draw_composition_velocity(self, speed: float) -> None:
        sampler, effects, motion = self._sampler, self._sampler.effects, self._sampler.motion
        effects.weight[:], motion.mean[:] = self._weight, 0
        if not sampler.is_fixed:
            sampler.run((Step.POOL_SAMPLES,), progress=0)
            used = np.s_[: len(sampler.location), : sampler.k]
            mass = effects.mean_precision + effects.sums[0].sum(axis=0)[used]
            motion.mean[used] = self._noise(speed, mass) / np.sqrt(mass)
        key, pairs = int(sampler.rng.integers(2**63)), sampler.layout.pairs
        draw_log_odds_velocity(key, speed, pairs, effects, sampler.scratch, motion)

    def _composition_costs(self) -> tuple[float, float]:
        sampler, motion = self._sampler, self._sampler.motion
        deviation, weighted = sampler.sum_squares(motion.mean, motion.log_odds)
        return sampler.normal_cost(motion.mean, deviation) + weighted.sum(), sampler.prior_cost()


class WeightedSampler(TreeSampler):
    def sweep(self, count: int = 1) -> None:
        self.move.advance(count)

    def burn_in(self, sweeps: int, interval: int) -> None:
        self.move.burn_in(sweeps)

    def _set_up(self) -> None:
        super()._set_up()
        self.move = WeightedTreeMove(self)


class WeightedConstantSampler(WeightedSampler, ConstantSampler):
    def advance(self, sweeps: int) -> None:
        self.sweep(sweeps)
