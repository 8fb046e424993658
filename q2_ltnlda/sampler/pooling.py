"""Turn chains into a model: match their labels, and pool those that agree."""

import numpy as np
from scipy import special

from .chain import Chain
from .diagnostics import estimate
from .layout import Layout
from .matching import Solution, match, same_mode, total_variation
from .model import ChainRecord, Estimate, FitSettings, Model, TreeParameters
from .study import Study
from .tree import BinaryTree


def _solution(chain: Chain, tree: BinaryTree) -> Solution:
    centroid = tree.composition(chain.mean_log_odds.mean(axis=0, dtype=float).T)
    return Solution(chain.abundance.mean(axis=0, dtype=float), centroid)


def align(chains: list[Chain], tree: BinaryTree) -> np.ndarray:
    """Relabel the chains alike, by falling abundance; mark those in the best one's mode."""
    solutions = [_solution(chain, tree) for chain in chains]
    best = solutions[int(np.argmax([chain.log_likelihood.mean() for chain in chains]))]
    orders = [match(best, solution) for solution in solutions]
    matched = [solution.relabelled(order) for solution, order in zip(solutions, orders)]
    pooled = np.array([same_mode(best, solution) for solution in matched])
    size = np.array([solution.abundance.mean(axis=0) for solution in matched])[pooled].mean(axis=0)
    for chain, order in zip(chains, orders):
        chain.relabel(order[np.argsort(-size, kind="stable")])
    return pooled


def _centroids(chains: list[Chain], tree: BinaryTree) -> Estimate:
    rows = []
    for each in range(chains[0].abundance.shape[-1]):
        draws = np.array([tree.composition(chain.mean_log_odds[..., each]) for chain in chains])
        rows.append(list(vars(estimate(draws)).values()))
    return Estimate(*np.stack(rows, axis=1))


def _mean_of(chains: list[Chain], name: str) -> np.ndarray:
    return np.asarray(sum(getattr(chain, name) for chain in chains)) / len(chains)


def _log_odds_of_mean(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the log-odds of E[expit(ψ)] for a normal ψ, by quadrature."""
    points, weights = np.polynomial.hermite_e.hermegauss(21)
    log_odds = mean[..., None] + np.sqrt(variance)[..., None] * points
    left, right = (special.expit(side * log_odds) @ weights for side in (1, -1))
    return np.log(left) - np.log(right)


def _tree_parameters(chains: list[Chain], layout: Layout, rows: np.ndarray) -> TreeParameters:
    means = np.array([chain.mean_log_odds.mean(axis=0, dtype=float) for chain in chains])
    within = np.mean([chain.mean_log_odds.var(axis=0) for chain in chains], axis=0)
    variance = _mean_of(chains, "node_variance")
    real = np.flatnonzero(layout.pairs.sample >= 0)
    row = np.argsort(rows)[layout.pairs.sample[real]]
    order = real[np.argsort(row, kind="stable")]
    left, right = _mean_of(chains, "branch_shares")
    return TreeParameters(
        mean_log_odds=means.mean(axis=0).T,
        node_variance=variance.T,
        informing_samples=_mean_of(chains, "informing_samples").T.astype(float),
        touched_start=np.cumsum([0, *np.bincount(row, minlength=len(rows))]),
        touched_node=layout.pairs.node[order].astype(np.int32),
        touched_log_odds=np.log(left[order] / right[order]).T,
        untouched_log_odds=_log_odds_of_mean(
            means.mean(axis=0), variance + within + means.var(axis=0)
        ).T,
    )


def pool(chains: list[Chain], study: Study, layout: Layout, settings: FitSettings) -> Model:
    """Make a model of the best group of chains. It has no notices yet."""
    pooled = align(chains, study.tree)
    kept = [chain for chain, is_pooled in zip(chains, pooled) if is_pooled]
    position = {name: row for row, name in enumerate(study.sample_ids)}
    sample_ids = tuple(name for name in study.table_sample_ids if name in position)
    rows = np.array([position[name] for name in sample_ids])
    abundance = estimate(np.array([chain.abundance for chain in kept]))
    abundance.mean[:] /= abundance.mean.sum(axis=1, keepdims=True)
    means = [chain.abundance.mean(axis=0, dtype=float) for chain in chains]
    return Model(
        settings=settings,
        notices=(),
        sample_ids=sample_ids,
        feature_ids=study.feature_ids,
        table_feature_ids=study.table_feature_ids,
        sample_reads=np.asarray(study.counts.sum(axis=1)).ravel()[rows],
        sample_log_likelihood=_mean_of(kept, "sample_log_likelihood")[rows],
        abundance_estimate=Estimate(*(field[rows] for field in vars(abundance).values())),
        centroid_estimate=_centroids(kept, study.tree),
        tree=study.tree,
        tree_parameters=_tree_parameters(kept, layout, rows),
        chains=ChainRecord(
            log_likelihood=np.array([chain.log_likelihood for chain in chains]),
            overall_abundance=np.array([chain.abundance.mean(axis=1) for chain in chains]),
            pooled=pooled,
            distance=np.array([total_variation(mean, abundance.mean) for mean in means]),
        ),
    )
