"""Make a model of compositions that were fitted elsewhere."""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from ...core import (
    DEFAULT_C,
    DIAGONAL,
    NONE,
    PG_METHODS,
    BinaryTree,
    InputError,
    InputPolicy,
    Notice,
    Priors,
    Schedule,
    branch_totals,
    settle_priors,
    some_of,
)
from ...data import (
    CountTable,
    are_lineages,
    are_taxa,
    as_parts,
    listed,
    prepare_study,
    read_table,
    require_amounts,
)
from ...results import GIVEN, ChainRecord, FitSettings, Model, TreeParameters, certain_estimate

# Enough that the priors hardly move a share, and few enough that relatives can stand in.
_EFFECTIVE_READS = 1000.0
# On a tree no branch can have nothing.
_TRACE = 1e-6
# Published shares are rounded.
_IDENTICAL = 0.002


def _refuse_transposed(table: CountTable) -> None:
    rows = table.sample_ids
    columns = table.feature_ids
    is_long = len(rows) > len(columns)
    if are_taxa(rows) == are_taxa(columns):
        is_transposed = is_long
    else:
        is_transposed = are_taxa(rows) and (is_long or are_lineages(rows))
    if is_transposed:
        raise InputError(
            "Transpose the table, so that the subcommunities are its samples: it looks transposed, "
            f"with {listed(rows, 'sample')}, and {listed(columns, 'feature')}."
        )


def _read(compositions: Any) -> CountTable:
    table = read_table(compositions)[0]
    require_amounts(table)
    _refuse_transposed(table)
    if empty := [name for name, total in zip(table.sample_ids, table.sample_reads) if not total]:
        raise InputError(f"Remove the subcommunities that have no members: {some_of(empty)}.")
    return table


def _about_twins(names: tuple[str, ...], shares: np.ndarray) -> list[Notice]:
    return [
        Notice(
            "identical-compositions",
            f"Keep only one of {some_of([names[first], names[second]])}: they have the same "
            "composition, so their reads can only be split evenly.",
            (names[first], names[second]),
        )
        for first, second in combinations(range(len(names)), 2)
        if abs(shares[first] - shares[second]).sum() < _IDENTICAL
    ]


def _on_tree(tree: BinaryTree, shares: np.ndarray, priors: Priors) -> TreeParameters:
    """Give the shares' log-odds, with the variances that the priors suggest and no samples."""
    log_totals = np.log(branch_totals(tree, shares + _TRACE))
    log_odds = log_totals[:, tree.left] - log_totals[:, tree.right]
    shape = np.where(tree.is_upper(DEFAULT_C), priors.upper_shape, priors.lower_shape)
    return TreeParameters(
        mean_log_odds=log_odds,
        node_variance=np.tile(priors.variance_scale / shape, (len(shares), 1)),
        informing_samples=np.zeros_like(log_odds),
        touched_start=np.zeros(1, np.int64),
        touched_node=np.zeros(0, np.int32),
        touched_log_odds=np.zeros((len(shares), 0)),
        untouched_log_odds=log_odds,
    )


def _no_chains(k: int) -> ChainRecord:
    return ChainRecord(
        log_likelihood=np.zeros((0, 0)),
        overall_abundance=np.zeros((0, 0, k)),
        pooled=np.zeros(0, dtype=bool),
        distance=np.zeros(0),
        score=np.zeros(0),
        similarity=np.zeros((0, k)),
        reproducibility=np.zeros(k),
    )


def published_model(compositions: Any, phylogeny: Any) -> Model:
    """Make a model with no samples, from a table of subcommunities by features."""
    table = _read(compositions)
    # Each row is scaled on its own, so the table's units play no part.
    parts = as_parts(table)[0]
    policy = InputPolicy(unclassified_features="keep")
    study = prepare_study(replace(parts, has_depth=True), phylogeny, policy).in_table_order()
    position = {name: column for column, name in enumerate(table.feature_ids)}
    shares = table.counts[:, [position[name] for name in study.feature_ids]].toarray()
    shares /= shares.sum(axis=1, keepdims=True)
    k = len(shares)
    tree = study.tree
    priors = settle_priors(None, _EFFECTIVE_READS, is_mode=True)
    settings = FitSettings(
        k=k,
        c=None if tree is None else DEFAULT_C,
        priors=priors,
        schedule=Schedule(),
        policy=InputPolicy(),
        pg_method=PG_METHODS[0],
        random_seed=0,
        heterogeneity=NONE if tree is None else DIAGONAL,
        effective_reads=_EFFECTIVE_READS,
        estimation=GIVEN,
    )
    return Model(
        settings=settings,
        notices=(*study.notices, *_about_twins(table.sample_ids, shares)),
        sample_ids=(),
        feature_ids=study.feature_ids,
        table_feature_ids=study.table_feature_ids,
        sample_reads=np.zeros(0, dtype=np.int64),
        sample_log_likelihood=np.zeros(0),
        abundance_estimate=certain_estimate(np.zeros((0, k))),
        centroid_estimate=certain_estimate(shares),
        tree=tree,
        tree_parameters=None if tree is None else _on_tree(tree, shares, priors),
        chains=_no_chains(k),
        assigned_shares=shares,
        names=table.sample_ids,
    )
