"""A study whose genera have known habits."""

import numpy as np
import pandas as pd

from q2_ltnlda import tree_from_taxonomy


def genera_study(samples=120, seed=1):
    """Give the table, tree, taxonomy and true abundances of three subcommunities.

    Each person has one of the six species of Swap, in the first subcommunity. The three species of
    Apart belong to one subcommunity each. Those of Steady always come in the same proportions.
    """
    rng = np.random.default_rng(seed)
    genera = [*["Swap"] * 6, *["Apart"] * 3, *["Steady"] * 2, *(f"Lone{at}" for at in range(21))]
    ids = [f"asv{at:02}" for at in range(len(genera))]
    taxonomy = pd.Series([f"k__B; g__{it}; s__sp{at}" for at, it in enumerate(genera)], ids)
    abundance, shares = rng.dirichlet([0.5] * 3, samples), np.zeros((samples, len(ids)))
    shares[np.arange(samples), rng.integers(6, size=samples)] = 0.4 * abundance[:, 0]
    shares[:, 6:9] = 0.2 * abundance
    shares[:, 9:11] = abundance[:, 1:2] * [0.2, 0.2]
    shares[:, 11:] = np.repeat(abundance * [0.4, 0.4, 0.8] / 7, 7, axis=1)
    shares[:, 11:] *= rng.lognormal(0, 0.4, (samples, 21))
    counts = [rng.multinomial(5000, row / row.sum()) for row in shares]
    table = pd.DataFrame(counts, [f"s{at:03}" for at in range(samples)], ids)
    return table, tree_from_taxonomy(taxonomy), taxonomy, abundance
