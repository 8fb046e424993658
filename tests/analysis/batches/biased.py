"""Studies whose batches have a bias, or a kit's DNA."""

import numpy as np
import pandas as pd

from ...people import people, shuffled


def redrawn(table, shares, depth=20_000, seed=1):
    shares = np.asarray(shares, dtype=float)
    counts = np.random.default_rng(seed).multinomial(depth, shares / shares.sum(1, keepdims=True))
    return pd.DataFrame(counts, table.index, table.columns)


def in_batches(table, count, spread=1.2, seed=1):
    """Give the table with a bias for each batch and feature, the batches, and the bias."""
    batch = pd.Series(np.arange(len(table)) % count, table.index, name="run")
    bias = np.random.default_rng(seed).lognormal(0, spread, (count, table.shape[1]))
    return redrawn(table, table * bias[batch]), batch.map("run{}".format), bias


def only_bias(count):
    table, tree, _, _ = people(subjects=160, k=1)
    return *in_batches(shuffled(table), count)[:2], tree


def contaminated(follows_depth=True):
    """Five rare features come from a kit, which gives each sample about 1,000 reads."""
    table, tree, _, _ = people(subjects=80, noise=0.3)
    rng, kit = np.random.default_rng(1), table.sum().nsmallest(5).index
    depth = rng.lognormal(9, 1, len(table)).astype(int)
    shares = table.mul((depth if follows_depth else rng.permutation(depth)) / 20_000, axis=0)
    shares[kit] += 200
    return redrawn(table, shares, depth), tree, kit
