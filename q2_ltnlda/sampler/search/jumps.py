"""Ways to leave a mode. Each changes a sampler's state, from which the search climbs again."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import pdist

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


def _start_from(sampler: Sampler, abundance: np.ndarray, vacant: int, sample: int) -> None:
    abundance[:, vacant] = 1e-3
    abundance[sample, vacant] = 3
    start_at(sampler, normalised(abundance))


def reseed(sampler: Sampler) -> None:
    """Remove a subcommunity, and start one from a sample that is fitted badly."""
    sample = sampler.rng.choice(sampler.layout.n_samples, p=normalised(_misfit(sampler)))
    _start_from(sampler, *_vacate(sampler), sample)


def merge(sampler: Sampler) -> None:
    """Join two subcommunities that occur together, and start one from a badly fitted sample."""
    if sampler.k == 1:
        return
    abundance, pairs = sampler.abundance + 1e-6, np.transpose(np.triu_indices(sampler.k, 1))
    apart = pdist(normalised(abundance.T), "cityblock") + 1e-6
    kept, vacant = sampler.rng.choice(pairs, p=normalised(apart**-6))
    abundance[:, kept] += abundance[:, vacant]
    sample = sampler.rng.choice(len(abundance), p=normalised(_misfit(sampler) ** 3))
    _start_from(sampler, abundance, vacant, sample)


def start_from_samples(sampler: Sampler) -> None:
    """Start each subcommunity near a sample that is unlike those picked before."""
    layout, reads = sampler.layout, sampler.layout.counts.data
    roots = layout.counts.astype(float)
    roots.data = np.sqrt(reads / layout.sum_by_sample(reads)[layout.cells.sample])
    likeness = np.zeros((layout.n_samples, sampler.k))
    for each in range(sampler.k):
        chance = normalised(np.maximum(1 - likeness.max(axis=1), 1e-9) ** 3)
        likeness[:, each] = roots @ roots[sampler.rng.choice(len(chance), p=chance)].toarray()[0]
    start_at(sampler, normalised(likeness**4 + 1e-3))


def lighten(sampler: Sampler) -> None:
    """Climb with some 40 reads a sample, where only the broadest differences show."""
    share = 40 * sampler.layout.n_samples / sampler.layout.counts.data.sum()
    with sampler.thinned(min(share, 0.2)):
        climb(sampler, 20)


def recentre(sampler: Sampler) -> None:
    """Keep the centroids, and let each sample find its abundances anew."""
    sampler.forget_samples()


JUMPS: tuple[Callable[[Sampler], None], ...] = (
    *(reheat, split, blur, shake, start_afresh),
    *(reheat, split, blur, reseed),
)
