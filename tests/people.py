"""A study whose subjects differ far more than the model allows."""

import numpy as np
import pandas as pd

from q2_ltnlda.data.inputs.phylogeny import random_tree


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


def renamed(table, groups, seed=1):
    """Give the samples and the subjects other names, in another order."""
    rng = np.random.default_rng(seed)
    names = dict(zip(table.index, (f"x{at}" for at in rng.permutation(len(table)))))
    subjects = (groups.max() - groups).rename(index=names)
    return table.rename(index=names).iloc[rng.permutation(len(table))], subjects


def shuffled(table, seed=1):
    """Take each feature's count from another sample, so that nothing moves together."""
    counts = np.random.default_rng(seed).permuted(table.to_numpy(), axis=0)
    return pd.DataFrame(counts, table.index, table.columns)


def rival_sisters(seed=1):
    """Three subcommunities, of which two are sister features that seldom share a sample."""
    rng, names = np.random.default_rng(seed), [f"f{at:02}" for at in range(24)]
    shares = np.vstack([np.eye(24)[:2], rng.dirichlet(np.r_[1e-3, 1e-3, np.ones(22)])])
    counts = [rng.multinomial(2000, row) for row in rng.dirichlet([0.2] * 3, 60) @ shares]
    return pd.DataFrame(counts, columns=names), f"((f00,f01),({','.join(names[2:])}));"
