"""Draw a study from the model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import (
    BLOCK,
    DEFAULT_C,
    DIAGONAL,
    KINDS,
    BinaryTree,
    Priors,
    Purpose,
    Seed,
    generator,
    require_choice,
    require_memory,
    require_small_block,
    settle_seed,
)
from ...data import random_tree, read_tree, require_in_range, require_runnable
from ...results import subcommunity_ids
from .prior_draws import draw_truth, log_gamma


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
    sample_compositions : ndarray, (k, samples, features)
        Each subcommunity's true composition in each sample.
    random_seed : int
    """

    table: pd.DataFrame
    tree: BinaryTree
    abundance: pd.DataFrame
    composition: pd.DataFrame
    sample_compositions: np.ndarray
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
    heterogeneity: str = DIAGONAL,
    random_seed: Seed = None,
) -> Simulation:
    """Draw a study from LTN-LDA. The defaults are those of the paper's simulation.

    Parameters
    ----------
    k, c, priors, heterogeneity, random_seed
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
        require_in_range(name, value)
    require_in_range("features", features)
    require_runnable(priors)
    require_choice("heterogeneity", heterogeneity, KINDS)
    seed = settle_seed(random_seed)
    rng = generator(seed, Purpose.SIMULATION)
    tree = random_tree(features, rng) if phylogeny is None else read_tree(phylogeny)
    size = (80.0 + 16 * k) * (samples + k) * len(tree.leaves)
    require_memory(size, "Simulate fewer samples or features")
    if heterogeneity == BLOCK:
        require_small_block(tree, c)

    truth = draw_truth(tree, k, c, priors, heterogeneity, rng)
    log_weight = log_gamma(np.full((samples, k), float(priors.alpha)), rng)
    abundance = np.exp(log_weight - np.logaddexp.reduce(log_weight, axis=1, keepdims=True))
    compositions = np.array(
        [tree.composition(truth.draw_log_odds(each, samples, rng)) for each in range(k)]
    )
    shares = np.einsum("dk,kdv->dv", abundance, compositions)
    counts = [rng.multinomial(reads, row / row.sum()) for row in shares]

    order = np.argsort(-abundance.mean(axis=0), kind="stable")
    names, leaves = list(subcommunity_ids(k)), list(tree.leaves)
    sample_ids = [f"sample-{number:0{len(str(samples))}}" for number in range(1, samples + 1)]
    return Simulation(
        table=pd.DataFrame(np.array(counts), index=sample_ids, columns=leaves),
        tree=tree,
        abundance=pd.DataFrame(abundance[:, order], index=sample_ids, columns=names),
        composition=pd.DataFrame(tree.composition(truth.mean[order]), index=names, columns=leaves),
        sample_compositions=compositions[order],
        random_seed=seed,
    )
