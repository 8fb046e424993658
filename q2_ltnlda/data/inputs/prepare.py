"""The steps from a user's table and tree to a Study, in order."""

from collections.abc import Collection
from typing import Any, Optional

import pandas as pd

from ...core import BinaryTree, InputError, InputPolicy, Notice
from .digests import feature_digests
from .matching import match_features
from .study import Study
from .table import CountTable, about_losses, about_shallow, drop_empty_features, drop_empty_samples
from .table_sources import read_table
from .topology import PrunedTree, Topology, reduce_to_binary
from .tree_sources import read_topology
from .unclassified import without_unclassified
from .values import counts_or_parts
from .wording import counted, listed


def prepare_study(
    table: Any, phylogeny: Any, policy: InputPolicy, taxonomy: Optional[pd.Series] = None
) -> Study:
    """Check a table and its tree, or None for plain LDA, and put them in canonical order.

    Neither input is changed, and nothing is warned of: the caller has the study's notices.

    >>> table = pd.DataFrame({"b": [3, 0], "a": [1, 0]}, index=["gut", "blank"])
    >>> study = prepare_study(table, "((a,b),c);", InputPolicy())
    >>> study.sample_ids, study.feature_ids, [notice.code for notice in study.notices]
    (('gut',), ('b', 'a'), ['empty-samples', 'pruned-tips'])
    """
    given, about_reading = read_table(table)
    counts, about_values = counts_or_parts(given.sorted_by_id(), policy)
    counts, about_unclassified = without_unclassified(counts, taxonomy, policy)
    counts, about_features = drop_empty_features(counts)
    notices = about_reading + about_values + about_unclassified + about_features
    _require_two(counts.feature_ids, "Give a table in which at least two features have reads")

    if phylogeny is None:
        counts, about_samples = drop_empty_samples(counts)
        return _study(counts, None, given, notices + about_samples)

    topology = read_topology(phylogeny)
    feature_of_label, about_matching = match_features(counts, given.feature_ids, topology, policy)
    _require_two(feature_of_label.values(), "Use a tree with tips for at least two features")
    reads_and_digests = zip(counts.feature_reads.tolist(), feature_digests(counts.counts).tolist())
    contents = dict(zip(counts.feature_ids, reads_and_digests))
    reduction = reduce_to_binary(topology, feature_of_label, contents)

    # Last, because dropping features can empty a sample.
    kept = counts.with_features(reduction.tree.leaves)
    about_matching += about_losses(counts, kept.sample_reads, "have no tip in the tree")
    counts, about_samples = drop_empty_samples(kept)
    notices += about_matching + about_samples
    return _study(counts, reduction.tree, given, notices + _tree_notices(topology, reduction))


def _study(
    counts: CountTable, tree: Optional[BinaryTree], given: CountTable, notices: list[Notice]
) -> Study:
    return Study(
        counts=counts.counts,
        sample_ids=counts.sample_ids,
        feature_ids=counts.feature_ids,
        tree=tree,
        table_sample_ids=given.sample_ids,
        table_feature_ids=given.feature_ids,
        notices=(*notices, *about_shallow(counts.sample_ids, counts.sample_reads)),
        has_depth=counts.has_depth,
        corrected_for=given.corrected_for,
    )


def _require_two(feature_ids: Collection[str], remedy: str) -> None:
    if len(feature_ids) < 2:
        raise InputError(
            f"{remedy}: subcommunities differ in how they share reads between features. "
            f"There is only {listed(feature_ids, 'usable feature')}."
        )


def _tree_notices(topology: Topology, reduction: PrunedTree) -> list[Notice]:
    notices = []
    if pruned := len(topology.tips) - len(reduction.tree.leaves):
        message = f"Pruned {counted(pruned, 'tip')} with no reads in the table from the tree."
        notices.append(Notice("pruned-tips", message))
    if reduction.single_child_nodes:
        nodes = counted(reduction.single_child_nodes, "node")
        notices.append(Notice("single-child-nodes", f"Collapsed {nodes} with a single child."))
    if reduction.polytomies:
        nodes = counted(reduction.polytomies, "node")
        message = f"Resolved {nodes} with more than two children into balanced two-way splits."
        notices.append(Notice("polytomies", message))
    return notices
