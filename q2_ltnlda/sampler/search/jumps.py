"""Ways to leave a mode. Each changes a sampler's state, from which the search climbs again."""

from collections.abc import Callable

import numpy as np

from ..models.base import Sampler
from .climbing import climb, start_at


def normalised(weights: np.ndarray) -> np.ndarray:
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def random_abundance(sampler: Sampler) -> np.ndarray:
    return sampler.rng.dirichlet(np.ones(sampler.k), sampler.layout.n_samples)


def start_afresh(sampler: Sampler) -> None:
    start_at(sampler, random_abundance(sampler))


def reheat(sampler: Sampler) -> None:
    """Climb with 1 to 20% of the reads, where small barriers between modes vanish."""
    with sampler.thinned(10 ** sampler.rng.uniform(-2, -0.7)):
        climb(sampler, 40)


def blur(sampler: Sampler) -> None:
    """Keep the outline of the abundances, and forget the compositions."""
    noise = sampler.rng.uniform(0.1, 0.6)
    start_at(sampler, (1 - noise) * sampler.abundance + noise * random_abundance(sampler))


def shake(sampler: Sampler) -> None:
    """Keep the abundances, and let features find another subcommunity."""
    sampler.shake(sampler.rng.uniform(0.3, 1.5))


def _vacate(sampler: Sampler) -> tuple[np.ndarray, int]:
    abundance = sampler.abundance + 1e-6
    vacant = int(sampler.rng.choice(sampler.k, p=normalised(abundance.mean(axis=0) ** -0.5)))
    abundance[:, vacant] = 1e-6
    return normalised(abundance), vacant


def split(sampler: Sampler) -> None:
    """Remove a subcommunity, a small one by preference, and divide another."""
    abundance, vacant = _vacate(sampler)
    divided = sampler.rng.choice(sampler.k, p=abundance.mean(axis=0))
    moved = abundance[:, divided] * sampler.rng.random(len(abundance))
    abundance[:, divided] -= moved
    abundance[:, vacant] += moved
    start_at(sampler, normalised(abundance + 1e-4))


def _misfit(sampler: Sampler) -> np.ndarray:
    layout, reads = sampler.layout, sampler.layout.counts.data
    observed = reads / layout.sum_by_sample(reads)[layout.cells.sample]
    surprise = np.log(observed + 1e-300) - sampler.cell_log_probability()
    return np.maximum(layout.sum_by_sample(reads * surprise), 1e-9)


def reseed(sampler: Sampler) -> None:
    """Remove a subcommunity, and start one from a sample that is fitted badly."""
    sample = sampler.rng.choice(sampler.layout.n_samples, p=normalised(_misfit(sampler)))
    abundance, vacant = _vacate(sampler)
    abundance[:, vacant] = 1e-3
    abundance[sample, vacant] = 3
    start_at(sampler, normalised(abundance))


JUMPS: tuple[Callable[[Sampler], None], ...] = (
    *(reheat, split, blur, shake, start_afresh),
    *(reheat, split, blur, reseed),
)
