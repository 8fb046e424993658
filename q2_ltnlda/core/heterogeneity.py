"""The ways in which compositions may vary between samples, and the priors of the rarer ones."""

import numpy as np

from .problems import InputError
from .tree import BinaryTree

DIAGONAL, NONE, BLOCK, DIRICHLET_TREE = KINDS = ("diagonal", "none", "block", "dirichlet-tree")
WITH_THRESHOLD = (DIAGONAL, BLOCK)
# These have Gibbs sweeps only, which cannot allocate a fraction of a read.
NEED_WHOLE_READS = (BLOCK, DIRICHLET_TREE)

# Block LTN-LDA (the paper's S2): a_L, b_L, and the chance that two lower nodes are dependent.
BLOCK_SHAPE = 100
BLOCK_SCALE = 200.0
EDGE_PROBABILITY = 0.25
# A sweep's time grows with the square of this.
MOST_BLOCK_NODES = 200
# DTM-LDA (the paper's S1): the logarithm of a node's dispersion is uniform between these.
LOG_DISPERSION_RANGE = (1.0, 7.0)
# The variance of an even split's log-odds, at the middle of that range.
TYPICAL_BETA_VARIANCE = float(4 / np.exp(np.mean(LOG_DISPERSION_RANGE)))


def block_degrees(lower_nodes: int) -> int:
    """Give the degrees of freedom of the G-Wishart prior."""
    return BLOCK_SHAPE + lower_nodes + 2


def split_concentration(mean_variance: float) -> float:
    """Give the a at which the log-odds of Beta(a, a) have about this variance."""
    return 2 / mean_variance + 0.5


def require_small_block(tree: BinaryTree, c: int) -> None:
    lower_nodes = int((~tree.is_upper(c)).sum())
    if lower_nodes <= MOST_BLOCK_NODES:
        return
    largest_c = int(np.sort(tree.clade_size)[MOST_BLOCK_NODES])
    remedy = f"lower c to {largest_c}" if largest_c > 2 else "filter out rare features"
    raise InputError(
        f"Use the default heterogeneity, or {remedy}: 'block' accepts a lower tree of at most "
        f"{MOST_BLOCK_NODES} nodes, and at c = {c} this one has {lower_nodes:,}."
    )
