"""Turn chains into a model: match their labels, and pool those that agree."""

from typing import Optional

import numpy as np
from scipy import special

from ...data import Study, reads_by_sample, sample_digests, weigh
from ...results import (
    ERROR_DRAWS,
    MODE,
    OPTIONAL_PARAMETERS,
    SAME_SUBCOMMUNITY,
    ChainRecord,
    FitSettings,
    Model,
    Nesting,
    Rival,
    Solution,
    TreeParameters,
    differences,
    group_by_mode,
    match,
    members_of,
    part_of,
    total_variation,
)
from ...sampler import MERGE_RULE, Layout, TreeLayout, find_mergers
from .branches import estimate_abundances, estimate_centroids
from .chain import Chain

# These are most of a model's size, and three digits are more than is known of them.
LOG_ODDS_OF_MODE = np.float16


def _solution(chain: Chain, layout: Layout) -> Solution:
    centroid = layout.centroid(chain.means["location"].T)
    return Solution(chain.abundance.mean(axis=0, dtype=float), centroid)


def _align(
    chains: list[Chain], layout: Layout, size: Optional[np.ndarray]
) -> tuple[list[Solution], list[list[int]]]:
    """Relabel the chains alike, by falling abundance, and group them by mode, best first."""
    solutions = [_solution(chain, layout) for chain in chains]
    groups = group_by_mode(solutions, [chain.evidence for chain in chains])
    orders = [match(solutions[groups[0][0]], solution) for solution in solutions]
    if size is None:
        size = np.sum([solutions[at].abundance.mean(0)[orders[at]] for at in groups[0]], axis=0)
    orders = [order[np.argsort(-size, kind="stable")] for order in orders]
    for chain, order in zip(chains, orders):
        chain.relabel(order)
    return [solution.relabelled(order) for solution, order in zip(solutions, orders)], groups


def _record(
    chains: list[Chain], solutions: list[Solution], pooled: list[int], result: Solution
) -> ChainRecord:
    apart = np.array([differences(result, solution) for solution in solutions])
    return ChainRecord(
        log_likelihood=np.array([chain.log_likelihood for chain in chains]),
        overall_abundance=np.array([chain.abundance.mean(axis=1) for chain in chains]),
        pooled=np.isin(np.arange(len(chains)), pooled),
        distance=np.array(
            [total_variation(each.abundance, result.abundance) for each in solutions]
        ),
        score=np.array([chain.evidence for chain in chains]),
        similarity=1 - apart,
        reproducibility=(apart <= SAME_SUBCOMMUNITY).mean(axis=0),
    )


def _mean_of(chains: list[Chain], name: str) -> np.ndarray:
    total = chains[0].means[name].copy()
    for chain in chains[1:]:
        total += chain.means[name]
    total /= len(chains)
    return total


def _log_odds_of_mean(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the log-odds of E[expit(ψ)] for a normal ψ, by quadrature."""
    points, weights = np.polynomial.hermite_e.hermegauss(21)
    log_odds = mean[..., None] + np.sqrt(variance)[..., None] * points
    left, right = (special.expit(side * log_odds) @ weights for side in (1, -1))
    return np.log(left) - np.log(right)


def _tree_parameters(
    chains: list[Chain], layout: TreeLayout, rows: np.ndarray, is_mode: bool
) -> TreeParameters:
    means = np.array([chain.means["location"] for chain in chains])
    within = np.mean([chain.location.var(axis=0) for chain in chains], axis=0)
    variance = _mean_of(chains, "node_variance")
    real = np.flatnonzero(layout.pairs.sample >= 0)
    row = np.argsort(rows)[layout.pairs.sample[real]]
    order = real[np.argsort(row, kind="stable")]
    left, right = _mean_of(chains, "branch_shares")
    own = {
        name: _mean_of(chains, name).T for name in OPTIONAL_PARAMETERS if name in chains[0].means
    }
    log_odds = np.log(np.divide(left, right, out=left), out=left)[order].T
    # A beta split's mean is the node's, whatever its spread.
    spread = within + means.var(axis=0) + (0 if "log_dispersion" in own else variance)
    return TreeParameters(
        mean_log_odds=means.mean(axis=0).T,
        node_variance=variance.T,
        informing_samples=_mean_of(chains, "informing").T.astype(float),
        touched_start=np.cumsum([0, *np.bincount(row, minlength=len(rows))]),
        touched_node=layout.pairs.node[order].astype(np.int32),
        touched_log_odds=log_odds.astype(LOG_ODDS_OF_MODE) if is_mode else log_odds,
        untouched_log_odds=_log_odds_of_mean(means.mean(axis=0), spread).T,
        **own,
    )


def counted_reads(study: Study, effective_reads: Optional[float]) -> np.ndarray:
    """Give each sample's reads or, for proportions, those that it counts as."""
    if study.has_depth:
        return reads_by_sample(study.counts)
    return np.rint(reads_by_sample(weigh(study.counts, effective_reads))).astype(np.int64)


def _member_draws(chains: list[Chain], size: np.ndarray) -> np.ndarray:
    draws = np.concatenate([chain.assigned_reads for chain in chains])
    draws = draws[np.unique(np.linspace(0, len(draws) - 1, ERROR_DRAWS).astype(int))]
    scale = size / (_mean_of(chains, "assigned_reads").sum(axis=0) + 1e-30)
    return np.ascontiguousarray((draws * scale).swapaxes(1, 2), dtype=np.float32)


def pool(
    chains: list[Chain],
    study: Study,
    layout: Layout,
    settings: FitSettings,
    n_threads: int,
    size: Optional[np.ndarray] = None,
) -> Model:
    """Make a model of the best group of chains. It has no notices yet.

    A ``size`` for each subcommunity orders them, in place of their abundance in this study.
    """
    solutions, (pooled, *others) = _align(chains, layout, size)
    kept, rows = [chains[number] for number in pooled], study.rows_in_table_order()
    reads = counted_reads(study, settings.effective_reads)
    assigned = _mean_of(kept, "assigned_reads").T + 1e-300
    assigned /= assigned.sum(axis=1, keepdims=True)
    mean = np.mean([solutions[number].abundance for number in pooled], axis=0)
    k, mergers = mean.shape[1], find_mergers(mean, assigned.T)
    abundance = part_of(estimate_abundances(kept, members_of(mergers), n_threads), rows)
    centroids = estimate_centroids(kept, layout, mergers, mean.sum(axis=0) + 1e-300, n_threads)
    record = _record(chains, solutions, pooled, Solution(mean, centroids.mean[:k]))
    nesting = Nesting(mergers, part_of(abundance, np.s_[:, k:]), part_of(centroids, np.s_[k:]))
    of_weighted_reads = np.mean([chain.sample_log_likelihood for chain in kept], axis=0)
    log_likelihood = of_weighted_reads * (reads / reads_by_sample(layout.counts))
    return Model(
        settings=settings,
        notices=(),
        sample_ids=tuple(study.sample_ids[row] for row in rows),
        feature_ids=study.feature_ids,
        table_feature_ids=study.table_feature_ids,
        sample_reads=reads[rows],
        sample_log_likelihood=log_likelihood[rows],
        abundance_estimate=part_of(abundance, np.s_[:, :k]),
        centroid_estimate=part_of(centroids, np.s_[:k]),
        tree=study.tree,
        tree_parameters=(
            _tree_parameters(kept, layout, rows, settings.estimation == MODE)
            if isinstance(layout, TreeLayout)
            else None
        ),
        chains=record,
        assigned_shares=assigned,
        member_draws=_member_draws(kept, mean.mean(axis=0)),
        sample_digests=sample_digests(study.counts)[rows],
        has_depth=study.has_depth,
        is_overweighted=study.is_overweighted,
        division=study.division,
        merge_rule=MERGE_RULE,
        nesting=nesting if k > 1 else None,
        rivals=tuple(
            Rival(
                chains=(best, *rest),
                score=chains[best].evidence,
                distance=float(record.distance[best]),
                abundance=solutions[best].abundance[rows],
                centroid=solutions[best].centroid,
            )
            for best, *rest in others
        ),
    )
