"""A study whose subjects differ far more than the model allows."""

import numpy as np
import pandas as pd

from q2_ltnlda.sampler.inputs import random_tree


def people(k=3, subjects=48, visits=1, noise=0.6, reads=20_000, seed=1):
    """Give the table, tree, true abundances and subjects, each with their own biases."""
    rng, samples = np.random.default_rng(seed), subjects * visits
    tree, subject = random_tree(60, rng), np.arange(samples) // visits
    abundance = rng.dirichlet(np.full(k, 0.5), samples)
    shares = abundance @ rng.dirichlet(np.full(60, 0.3), k)
    shares *= rng.lognormal(0, noise, (subjects, 60))[subject]
    ids = [f"s{number:03}" for number in range(samples)]
    counts = [rng.multinomial(reads, row / row.sum()) for row in shares]
    return (
        pd.DataFrame(counts, ids, tree.leaves),
        tree,
        abundance,
        pd.Series(subject, ids, name="who"),
    )
