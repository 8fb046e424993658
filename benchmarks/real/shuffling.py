"""The negative control: studies in which genera keep their sizes and blooms, and nothing more."""

import numpy as np
import pandas as pd

from q2_ltnlda import tree_from_taxonomy

from .. import studies
from . import rivals

_GENERA, _READS = 300, 20_000


def _drawn(shares: np.ndarray, columns: pd.Index, rng: np.random.Generator) -> pd.DataFrame:
    counts = [rng.multinomial(_READS, row / row.sum()) for row in shares if row.any()]
    table = pd.DataFrame(counts, [f"shuffled-{at:04}" for at in range(len(counts))], columns)
    return table.loc[:, table.any()]


def _shares(name: str) -> pd.DataFrame:
    table = studies.frame(name)
    return table.div(table.sum(axis=1), axis=0)


def by_genus(name: str, seed: int, samples: int = 240) -> tuple[pd.DataFrame, str]:
    """Take each leading genus's share from another random sample; give the table and its tree."""
    rng, genera = np.random.default_rng(seed), rivals.genera(_shares(name), studies.taxonomy(name))
    genera = genera[genera.mean().nlargest(_GENERA).index]
    rows = rng.integers(len(genera), size=(samples, genera.shape[1]))
    table = _drawn(np.take_along_axis(genera.to_numpy(), rows, axis=0), genera.columns, rng)
    return table, tree_from_taxonomy(table=table)


def in_blocks(name: str, seed: int, samples: int = 240) -> tuple[pd.DataFrame, object]:
    """Do likewise, but keep the features and the phylogeny. A genus's features move together."""
    rng, shares = np.random.default_rng(seed), _shares(name)
    genus = pd.factorize(rivals.genus_of(shares.columns, studies.taxonomy(name)))[0]
    rows = rng.integers(len(shares), size=(samples, genus.max() + 1))[:, genus]
    table = _drawn(np.take_along_axis(shares.to_numpy(), rows, axis=0), shares.columns, rng)
    return table, studies.load(name).tree


def bias_of_batches(batches: int, features: int, rng: np.random.Generator) -> np.ndarray:
    """Give each batch but the first a factor of 2 to 10 for each feature, up or down."""
    log = rng.uniform(np.log(2), np.log(10), (batches, features))
    return np.exp(log * rng.choice([-1, 1], log.shape) * (np.arange(batches) > 0)[:, None])
