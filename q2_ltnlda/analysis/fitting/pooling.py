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
# Gauss-Hermite points for the mean of a logistic-normal share.
_QUADRATURE_POINTS = 21
# These keep a subcommunity with no reads from dividing by zero. The second is for shares that are
# then scaled to add up to 1, which it leaves as they are.
_TINY = 1e-30
_TINY_SHARE = 1e-300


def _solution(chain: Chain, layout: Layout) -> Solution:
    centroid = layout.centroid(chain.means["location"].T)
    return Solution(chain.abundance.mean(axis=0, dtype=float), centroid)


def _align(
    chains: list[Chain], layout: Layout, size: Optional[np.ndarray]
) -> tuple[list[Solution], list[list[int]]]:
    """Relabel the chains alike, by falling abundance, and group them by mode, best first."""
    solutions = [_solution(chain, layout) for chain in chains]
    groups = group_by_mode(solutions, [chain.evidence for chain in chains])
    pooled = groups[0]
    best = solutions[pooled[0]]
    orders = [match(best, solution) for solution in solutions]
    if size is None:
        sizes = [solutions[number].abundance.mean(axis=0)[orders[number]] for number in pooled]
        size = np.sum(sizes, axis=0)
    largest_first = np.argsort(-size, kind="stable")
    orders = [order[largest_first] for order in orders]
    for chain, order in zip(chains, orders):
        chain.relabel(order)
    return [solution.relabelled(order) for solution, order in zip(solutions, orders)], groups


def _record(
    chains: list[Chain], solutions: list[Solution], pooled: list[int], result: Solution
) -> ChainRecord:
    """Record how each chain compares with the pooled ``result``."""
    apart = np.array([differences(result, solution) for solution in solutions])
    distances = [total_variation(solution.abundance, result.abundance) for solution in solutions]
    return ChainRecord(
        log_likelihood=np.array([chain.log_likelihood for chain in chains]),
        overall_abundance=np.array([chain.abundance.mean(axis=1) for chain in chains]),
        pooled=np.isin(np.arange(len(chains)), pooled),
        distance=np.array(distances),
        score=np.array([chain.evidence for chain in chains]),
        similarity=1 - apart,
        reproducibility=(apart <= SAME_SUBCOMMUNITY).mean(axis=0),
    )


def _mean_of(chains: list[Chain], name: str) -> np.ndarray:
    """Average one of the chains' means into a new array, without stacking them."""
    total = chains[0].means[name].copy()
    for chain in chains[1:]:
        total += chain.means[name]
    total /= len(chains)
    return total


def _log_odds_of_mean(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the log-odds of E[expit(ψ)] for a normal ψ, by quadrature."""
    points, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_POINTS)
    log_odds = mean[..., None] + np.sqrt(variance)[..., None] * points
    left = special.expit(log_odds) @ weights
    right = special.expit(-log_odds) @ weights
    return np.log(left) - np.log(right)


def _touched_log_odds(chains: list[Chain], pairs: np.ndarray) -> np.ndarray:
    """Give k by these pairs. The work is in place, since these are the largest arrays."""
    left, right = _mean_of(chains, "branch_shares")
    odds = np.divide(left, right, out=left)
    return np.asarray(np.log(odds, out=odds)[pairs].T)


def _tree_parameters(
    chains: list[Chain], layout: TreeLayout, rows: np.ndarray, is_mode: bool
) -> TreeParameters:
    """Pool the parameters on the tree, with the samples in the order of ``rows``."""
    locations = np.array([chain.means["location"] for chain in chains])
    location = locations.mean(axis=0)
    node_variance = _mean_of(chains, "node_variance")
    optional = {
        name: _mean_of(chains, name).T for name in OPTIONAL_PARAMETERS if name in chains[0].means
    }
    within_chains = np.mean([chain.location.var(axis=0) for chain in chains], axis=0)
    spread = within_chains + locations.var(axis=0)
    # A beta split's mean is the node's, whatever its spread.
    if "log_dispersion" not in optional:
        spread = spread + node_variance

    real_pairs = np.flatnonzero(layout.pairs.sample >= 0)
    row_of_pair = np.argsort(rows)[layout.pairs.sample[real_pairs]]
    pairs = real_pairs[np.argsort(row_of_pair, kind="stable")]
    log_odds = _touched_log_odds(chains, pairs)
    return TreeParameters(
        mean_log_odds=location.T,
        node_variance=node_variance.T,
        informing_samples=_mean_of(chains, "informing").T.astype(float),
        touched_start=np.cumsum([0, *np.bincount(row_of_pair, minlength=len(rows))]),
        touched_node=layout.pairs.node[pairs].astype(np.int32),
        touched_log_odds=log_odds.astype(LOG_ODDS_OF_MODE) if is_mode else log_odds,
        untouched_log_odds=_log_odds_of_mean(location, spread).T,
        **optional,
    )


def counted_reads(study: Study, effective_reads: Optional[float]) -> np.ndarray:
    """Give each sample's reads or, for proportions, those that it counts as."""
    if study.has_depth:
        return reads_by_sample(study.counts)
    return np.rint(reads_by_sample(weigh(study.counts, effective_reads))).astype(np.int64)


def as_compositions(assigned_reads: np.ndarray) -> np.ndarray:
    """Give each feature's share of the reads assigned to a subcommunity. Both are k by features."""
    shares = assigned_reads + _TINY_SHARE
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


def _member_draws(chains: list[Chain], size: np.ndarray) -> np.ndarray:
    """Give a few draws of the members' shares of the average sample: draws, k, features."""
    draws = np.concatenate([chain.assigned_reads for chain in chains])
    evenly_spaced = np.unique(np.linspace(0, len(draws) - 1, ERROR_DRAWS).astype(int))
    draws = draws[evenly_spaced]
    scale = size / (_mean_of(chains, "assigned_reads").sum(axis=0) + _TINY)
    return np.ascontiguousarray((draws * scale).swapaxes(1, 2), dtype=np.float32)


def _rival(
    group: list[int], solutions: list[Solution], record: ChainRecord, rows: np.ndarray
) -> Rival:
    """Describe a group of chains that was not pooled, by its best."""
    best = group[0]
    return Rival(
        chains=tuple(group),
        score=float(record.score[best]),
        distance=float(record.distance[best]),
        abundance=solutions[best].abundance[rows],
        centroid=solutions[best].centroid,
    )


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
    solutions, groups = _align(chains, layout, size)
    pooled, *rival_groups = groups
    kept = [chains[number] for number in pooled]
    rows = study.rows_in_table_order()

    # By branch: the k subcommunities, and then their mergers.
    assigned = as_compositions(_mean_of(kept, "assigned_reads").T)
    mean_abundance = np.mean([solutions[number].abundance for number in pooled], axis=0)
    k = mean_abundance.shape[1]
    mergers = find_mergers(mean_abundance, assigned.T)
    abundance = part_of(estimate_abundances(kept, members_of(mergers), n_threads), rows)
    total_abundance = mean_abundance.sum(axis=0) + _TINY_SHARE
    centroids = estimate_centroids(kept, layout, mergers, total_abundance, n_threads)
    nesting = Nesting(mergers, part_of(abundance, np.s_[:, k:]), part_of(centroids, np.s_[k:]))

    record = _record(chains, solutions, pooled, Solution(mean_abundance, centroids.mean[:k]))
    reads = counted_reads(study, settings.effective_reads)
    weighted_log_likelihood = np.mean([chain.sample_log_likelihood for chain in kept], axis=0)
    log_likelihood = weighted_log_likelihood * (reads / reads_by_sample(layout.counts))
    tree_parameters = None
    if isinstance(layout, TreeLayout):
        tree_parameters = _tree_parameters(kept, layout, rows, is_mode=settings.estimation == MODE)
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
        tree_parameters=tree_parameters,
        chains=record,
        assigned_shares=assigned,
        member_draws=_member_draws(kept, mean_abundance.mean(axis=0)),
        sample_digests=sample_digests(study.counts)[rows],
        has_depth=study.has_depth,
        is_overweighted=study.is_overweighted,
        division=study.division,
        merge_rule=MERGE_RULE,
        nesting=nesting if k > 1 else None,
        rivals=tuple(_rival(group, solutions, record, rows) for group in rival_groups),
    )
