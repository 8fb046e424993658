"""Pick the sampler for a layout."""

from __future__ import annotations

import numpy as np

from ..layout import Layout, TreeLayout
from ..settings import Priors
from .base import Execution, Sampler
from .diagonal import DiagonalSampler
from .lda import LDASampler


def new_sampler(
    layout: Layout,
    k: int,
    c: int | None,
    priors: Priors,
    rng: np.random.Generator,
    execution: Execution = Execution(),
) -> Sampler:
    """Make LTN-LDA's sampler or, with no ``c``, plain LDA's."""
    if c is None:
        return LDASampler(layout, k, priors, rng, execution)
    assert isinstance(layout, TreeLayout)
    return DiagonalSampler(layout, k, c, priors, rng, execution)
