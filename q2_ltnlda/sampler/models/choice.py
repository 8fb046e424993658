"""Pick the sampler for a model."""

from __future__ import annotations

import numpy as np

from ...core import BLOCK, DIAGONAL, DIRICHLET_TREE, NONE, Priors
from ..kernels.layout import Layout, TreeLayout
from .base import Execution, Sampler
from .block import BlockSampler
from .constant import ConstantSampler
from .diagonal import DiagonalSampler
from .dirichlet_tree import DirichletTreeSampler
from .lda import LDASampler
from .on_tree import TreeSampler
from .weighted_lda import WeightedLDASampler
from .weighted_tree import WeightedConstantSampler, WeightedSampler

TREE_SAMPLERS: dict[str, type[TreeSampler]] = {
    DIAGONAL: DiagonalSampler,
    NONE: ConstantSampler,
    BLOCK: BlockSampler,
    DIRICHLET_TREE: DirichletTreeSampler,
}
_WEIGHTED_SAMPLERS: dict[str, type[TreeSampler]] = {
    DIAGONAL: WeightedSampler,
    NONE: WeightedConstantSampler,
}


def new_sampler(
    layout: Layout,
    k: int,
    c: int | None,
    priors: Priors,
    rng: np.random.Generator,
    execution: Execution = Execution(),
    heterogeneity: str = DIAGONAL,
) -> Sampler:
    """Make a sampler on the tree or, with no ``c``, plain LDA's."""
    if c is None:
        kind = WeightedLDASampler if layout.is_weighted else LDASampler
        return kind(layout, k, priors, rng, execution)
    assert isinstance(layout, TreeLayout)
    kinds = _WEIGHTED_SAMPLERS if layout.is_weighted else TREE_SAMPLERS
    return kinds[heterogeneity](layout, k, c, priors, rng, execution)
