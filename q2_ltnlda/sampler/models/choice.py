"""Pick the sampler for a model."""

from __future__ import annotations

import numpy as np

from ..heterogeneity import BLOCK, DIAGONAL, DIRICHLET_TREE, NONE
from ..kernels.layout import Layout, TreeLayout
from ..settings import Priors
from .base import Execution, Sampler
from .block import BlockSampler
from .constant import ConstantSampler
from .diagonal import DiagonalSampler
from .dirichlet_tree import DirichletTreeSampler
from .lda import LDASampler
from .on_tree import TreeSampler

TREE_SAMPLERS: dict[str, type[TreeSampler]] = {
    DIAGONAL: DiagonalSampler,
    NONE: ConstantSampler,
    BLOCK: BlockSampler,
    DIRICHLET_TREE: DirichletTreeSampler,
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
        return LDASampler(layout, k, priors, rng, execution)
    assert isinstance(layout, TreeLayout)
    return TREE_SAMPLERS[heterogeneity](layout, k, c, priors, rng, execution)
