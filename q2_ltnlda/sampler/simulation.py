"""Draw a study from the model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .inputs import random_tree, read_tree
from .memory import require_memory
from .model import subcommunity_ids
from .seeds import Purpose, Seed, generator, settle_seed
from .settings import DEFAULT_C, Priors, require_whole
from .tree import BinaryTree


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated study and the truth behind it.

    Attributes
    ----------
    table : DataFrame
        Read counts, samples by features.
    tree : BinaryTree
    abundance, composition : DataFrame
        The true values of what a ``Model`` estimates under these names.
    random_seed : int
    """

    table: pd.DataFrame
    tree: BinaryTree
    abundance: pd.DataFrame
    composition: pd.DataFrame
    random_seed: int


def simulate(
    k: int = 4,
    c: int = DEFAULT_C,
    *,
    phylogeny: Any = None,
    samples: int = 50,
    reads: int = 10_000,
    features: int = 49,
    priors: Priors = Priors(),
    random_seed: Seed = None,
) -> Simulation:
    """Draw a study from LTN-LDA. The defaults are those of the paper's simulation.

    Parameters
    ----------
    k, c, priors, random_seed
        As for ``fit_ltnlda``.
    phylogeny : skbio.TreeNode, path or str, optional
        The tree whose tips become the features. If left out, a random one.
    samples, reads : int
        The number of samples, and of reads in each.
    features : int
        The number of tips of the random tree.

    Examples
    --------
    >>> simulate(k=3, samples=2, reads=100, random_seed=1).table.sum(axis=1).tolist()
    [100, 100]
    """
    for name, value in {"k": k, "c": c, "samples": samples, "reads": reads}.items():
        require_whole(name, value, 1)
    require_whole("features", features, 2)
    seed = settle_seed(random_seed)
    rng = generator(seed, Purpose.SIMULATION)
    tree = random_tree(features, rng) if phylogeny is None else read_tree(phylogeny)
    require_memory(80.0 * (samples + k) * len(tree.leaves), "Simulate fewer samples or features")

    shape = np.where(tree.is_upper(c), priors.upper_shape, priors.lower_shape)
    variance = priors.variance_scale / np.maximum(rng.gamma(shape, size=(k, tree.n_nodes)), 1e-30)
    mean = rng.normal(scale=np.sqrt(priors.mean_variance), size=variance.shape)
    abundance = _dirichlet(priors.alpha, samples, k, rng)
    shares = np.zeros((samples, len(tree.leaves)))
    for each in range(k):
        log_odds = rng.normal(mean[each], np.sqrt(variance[each]), (samples, tree.n_nodes))
        shares += abundance[:, [each]] * tree.composition(log_odds)
    counts = [rng.multinomial(reads, row / row.sum()) for row in shares]

    order = np.argsort(-abundance.mean(axis=0), kind="stable")
    names, leaves = list(subcommunity_ids(k)), list(tree.leaves)
    sample_ids = [f"sample-{number:0{len(str(samples))}}" for number in range(1, samples + 1)]
    return Simulation(
        table=pd.DataFrame(np.array(counts), index=sample_ids, columns=leaves),
        tree=tree,
        abundance=pd.DataFrame(abundance[:, order], index=sample_ids, columns=names),
        composition=pd.DataFrame(tree.composition(mean[order]), index=names, columns=leaves),
        random_seed=seed,
    )


def _dirichlet(alpha: float, rows: int, k: int, rng: np.random.Generator) -> np.ndarray:
    # In logarithms, because older numpy gives NaN at a small alpha.
    log_gamma = np.log(rng.gamma(alpha + 1, size=(rows, k))) + np.log(rng.random((rows, k))) / alpha
    return np.exp(log_gamma - np.logaddexp.reduce(log_gamma, axis=1, keepdims=True))
