"""Block LTN-LDA (the paper's S2): the lower tree's log-odds are correlated along a learnt graph."""

import numpy as np
from scipy.special import gammaln, logit

from ...core import BLOCK_SCALE, EDGE_PROBABILITY, block_degrees
from ..kernels.graph import LowerBlock, draw_columns, draw_lower_log_odds
from ..kernels.motion import Pace
from ..kernels.sweep import Step
from .base import Means
from .diagonal import SWEEP, sweep_independent_nodes
from .on_tree import TreeSampler

# The graph changes slowly, and a column costs as much as the rest of a small sweep.
_COLUMNS_PER_SWEEP = 4
_STANDING_STILL = Pace(lead=0.0)


def edge_log_odds(degrees: float, most_neighbours: int) -> np.ndarray:
    """Give an edge's prior log-odds over its share of the G-Wishart's normalising constant.

    The share depends on the neighbours that its ends have in common. It is exact where
    they have no longer path, and close otherwise (Mohammadi et al., arXiv:1706.04416).
    """
    half = (degrees + np.arange(most_neighbours + 1)) / 2
    share = np.log(2 * np.sqrt(np.pi) / BLOCK_SCALE) + gammaln(half + 0.5) - gammaln(half)
    return np.asarray(logit(EDGE_PROBABILITY) - share)


class BlockSampler(TreeSampler):
    kernel_name = "draw_columns"

    def shared(self) -> Means:
        precision = self.block.precision.T
        edges = (precision != 0) & ~np.eye(len(precision), dtype=bool)[..., None]
        return {**super().shared(), "lower_precision": precision, "edge_probability": edges}

    def fix(self, shared: Means) -> None:
        super().fix(shared)
        self.block.precision[:] = shared["lower_precision"].T

    def sweep(self, count: int = 1) -> None:
        block, steps = self.block, self._in_use(SWEEP)
        self._read_effects()
        for _ in range(count):
            # This draws the weights and the upper tree. What it draws below is replaced.
            sweep_independent_nodes(self, steps, 1)
            noise = self.rng.standard_normal((*block.mean.shape, self.layout.n_samples + 1))
            draw_lower_log_odds(block, self.effects, noise, self.is_fixed)
            self.run((Step.MOVE_LOG_ODDS,), pace=_STANDING_STILL, progress=0)
            if len(block.node) and not self.is_fixed:
                self.draw_graph()
        self.node_variance[block.node] = np.einsum("kii->ik", block.covariance)

    def draw_graph(self) -> None:
        """Draw the edges and precisions of a few nodes, picked at random."""
        rng, shape = self.rng, (self.k, _COLUMNS_PER_SWEEP, len(self.block.node))
        degrees = block_degrees(shape[2]) + self.layout.n_samples
        draw_columns(
            self.block,
            rng.integers(shape[2], size=shape[:2]),
            rng.logistic(size=shape),
            rng.standard_normal(shape),
            rng.chisquare(degrees, shape[:2]),
        )

    def _set_up(self) -> None:
        pairs, k, samples = self.layout.pairs, self.k, self.layout.n_samples
        node = np.flatnonzero(~self.layout.tree.is_upper(self.c))
        size, touched = len(node), np.flatnonzero(np.isin(pairs.node, node))
        pair = np.full((size, samples), -1)
        pair[np.searchsorted(node, pairs.node[touched]), pairs.sample[touched]] = touched
        self.block = LowerBlock(
            scale=BLOCK_SCALE,
            edge_log_odds=edge_log_odds(block_degrees(size), size),
            node=node,
            pair=pair,
            mean=np.zeros((k, size)),
            deviation=np.zeros((k, size, samples)),
            precision=np.tile(np.eye(size) * block_degrees(size) / BLOCK_SCALE, (k, 1, 1)),
            covariance=np.zeros((k, size, size)),
            work=np.zeros(max(size, samples)),
        )

    def _read_effects(self) -> None:
        """Catch up with the search, which moves the effects alone, and clear rounding errors."""
        block = self.block
        block.mean[:] = self.location[block.node].T
        row, sample = np.nonzero(block.pair >= 0)
        log_odds = self.effects.log_odds[block.pair[row, sample]]
        block.deviation[:, row, sample] = log_odds.T - block.mean[:, row]
        block.covariance[:] = np.linalg.inv(block.precision)
