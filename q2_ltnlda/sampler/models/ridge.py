"""A Hamiltonian move of φ, ψ and μ together, with the allocation integrated out.

With thousands of reads a sample, the allocation pins the abundances and the
compositions to each other, and Gibbs sweeps only diffuse along the ridge between
them. A trajectory keeps its direction. Metropolis's rule makes the move exact.
"""

import math
import weakref

import numpy as np

from ..kernels.motion import Pace
from ..kernels.sweep import Step
from .on_tree import TreeSampler

_TARGET_ACCEPTANCE = 0.7
_LARGEST_STEP = 0.5
# A round is some Gibbs sweeps and then a trajectory, each step of which counts as a sweep.
_LONGEST_ROUND = 250
_GIBBS_SHARE = 0.12


class RidgeMove:
    """The mass is the curvature that the posterior would have given the allocation.

    It and the step size are learnt during burn-in, and constant from then on.
    """

    def __init__(self, sampler: TreeSampler) -> None:
        # A cycle of references would keep a finished chain's arrays in memory.
        self._sampler = weakref.proxy(sampler)
        self._is_real = (sampler.layout.pairs.sample >= 0)[:, None]
        self._weight = np.zeros(sampler.effects.weight.shape, dtype=np.float32)
        self.step = min(1.5 * self._weight.size**-0.25, _LARGEST_STEP)
        self.lessons = 0

    def burn_in(self, sweeps: int, interval: int) -> None:
        rounds, gibbs, steps = self._plan(interval)
        lessons = sweeps // (gibbs + steps) if rounds else 0
        self._sampler.sweep(sweeps - lessons * (gibbs + steps))
        for _ in range(lessons):
            self._sampler.sweep(gibbs)
            self.learn_mass()
            self.learn_step(self.glide(steps))

    def advance(self, sweeps: int) -> None:
        rounds, gibbs, steps = self._plan(sweeps) if self.lessons else (0, 0, 0)
        for _ in range(rounds):
            self.glide(steps)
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

    def learn_mass(self) -> None:
        sampler = self._sampler
        sampler.run((Step.EXPECT_READS, Step.EXPECT_WEIGHTS), progress=0)
        self.lessons += 1
        # Later states count more, because the first are far from typical.
        rate, mixture = 2 / (self.lessons + 1), sampler.mixture
        self._weight += rate * (sampler.effects.weight - self._weight)
        mass = sampler.motion.abundance_mass
        mass += rate * (mixture.sample_reads + mixture.alpha - mass)

    def learn_step(self, acceptance: float) -> None:
        change = (acceptance - _TARGET_ACCEPTANCE) / math.sqrt(self.lessons + 1)
        self.step = min(self.step * math.exp(change), _LARGEST_STEP)

    def glide(self, steps: int) -> float:
        """Propose the end of a leapfrog trajectory; return the chance that it was taken."""
        sampler, before = self._sampler, self._sampler.snapshot()
        # A varying step cannot resonate with the posterior.
        step = self.step * sampler.rng.uniform(0.6, 1.2)
        sampler.effects.weight[:] = self._weight
        self._draw_velocity(step)
        energy = self._energy(step)
        for count, kick, drift in ((1, 0.5, 1.0), (steps - 1, 1.0, 1.0), (1, 0.5, 0.0)):
            pace = Pace(1.0, kick * step**2, drift, lead=0.0, top_speed=math.inf, has_mass=True)
            sampler.step_uphill(count, pace)
        sampler.report(steps)
        with np.errstate(all="ignore"):
            gain = energy - self._energy(step)
        acceptance = math.exp(min(gain, 0)) if math.isfinite(gain) else 0.0
        if sampler.rng.random() >= acceptance:
            sampler.restore(before)
        return acceptance

    def _draw_velocity(self, step: float) -> None:
        """Draw step * Normal(0, inverse mass), for μ first and then ψ given it."""
        sampler, effects, motion = self._sampler, self._sampler.effects, self._sampler.motion
        layout, node = sampler.layout, sampler.layout.pairs.node

        def noise(like: np.ndarray) -> np.ndarray:
            return step * sampler.rng.standard_normal(like.shape, dtype=np.float32)

        motion.abundance[:] = noise(motion.abundance) / np.sqrt(motion.abundance_mass)
        variance = effects.variance[:, : sampler.k].take(node, axis=0)
        shrinkage = 1 / (1 + variance * self._weight)
        motion.mean[:] = 0
        if not sampler.is_fixed:
            mass = effects.mean_precision + layout.sum_by_node(self._weight * shrinkage)
            motion.mean[: len(mass), : sampler.k] = noise(mass) / np.sqrt(mass)
        carried = shrinkage * motion.mean[:, : sampler.k].take(node, axis=0)
        motion.log_odds[:] = carried + np.sqrt(variance * shrinkage) * noise(variance)

    def _prior_cost(self, mean: np.ndarray, log_odds: np.ndarray) -> float:
        """Give the quadratic form of the normal priors, which the mass shares."""
        sampler, k = self._sampler, self._sampler.k
        node, effects = sampler.layout.pairs.node, sampler.effects
        cost = (log_odds - mean[:, :k].take(node, axis=0)) ** 2
        # With no variance, the log-odds move as their mean does, and add no cost of their own.
        cost /= np.where(effects.variance > 0, effects.variance, np.inf)[:, :k].take(node, axis=0)
        of_means = (mean[: sampler.layout.tree.n_nodes, :k].astype(float) ** 2).sum()
        return float(cost.sum(dtype=float, where=self._is_real) + effects.mean_precision * of_means)

    def _energy(self, step: float) -> float:
        sampler, effects, motion = self._sampler, self._sampler.effects, self._sampler.motion
        used = np.s_[: sampler.layout.n_samples, : sampler.k]
        kinetic = (
            self._prior_cost(motion.mean, motion.log_odds)
            + (self._weight * motion.log_odds**2).sum(dtype=float, where=self._is_real)
            + (motion.abundance_mass[used] * motion.abundance[used] ** 2).sum(dtype=float)
        )
        potential = self._prior_cost(effects.mean, effects.log_odds) / 2 - sampler.log_likelihood()
        return float(
            kinetic / step**2 / 2 + potential - sampler.priors.alpha * sampler.log_abundance.sum()
        )
