"""The tree without random effects (the paper's S8): LTN-LDA with every variance at zero."""

import numpy as np

from ..kernels.sweep import Step
from .diagonal import DiagonalSampler

# The evidence measures curvature in units of the variance, so it takes the limit from here.
_NEGLIGIBLE = 1e-7


class ConstantSampler(DiagonalSampler):
    def appraise(self) -> float:
        self.node_variance[:] = _NEGLIGIBLE
        evidence = super().appraise()
        self.node_variance[:] = 0
        return evidence

    def reset(self) -> None:
        super().reset()
        self.effects.variance[:] = 0

    def _set_up(self) -> None:
        super()._set_up()
        self.effects.variance[:] = 0

    def _variance_prior(self) -> tuple[np.ndarray, float]:
        return np.full(self.layout.tree.n_nodes, 1 / _NEGLIGIBLE), 1.0

    def _in_use(self, steps: tuple[Step, ...]) -> list[Step]:
        return [step for step in super()._in_use(steps) if step != Step.DRAW_VARIANCES]
