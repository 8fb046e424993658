"""What must hold between the parts of a model."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from ..core import BLOCK, DIRICHLET_TREE, some_of
from ..results import (
    GIVEN,
    MODE,
    OPTIONAL_PARAMETERS,
    Estimate,
    MinorSets,
    Model,
    SampleCounts,
    TreeParameters,
)
from .division_checks import check_division
from .level_checks import check_levels
from .problems import damaged


def _estimate(name: str, *axes: str) -> dict[str, tuple[str, ...]]:
    return {f"{name}/{field.name}": axes for field in fields(Estimate)}


# An axis that the IDs and settings do not fix takes its length from its first use.
ARRAY_AXES = {
    "sample_reads": ("samples",),
    "sample_digests": ("samples",),
    "sample_explained": ("samples",),
    "sample_matched": ("samples",),
    "sample_log_likelihood": ("samples",),
    **_estimate("abundance_estimate", "samples", "k"),
    **_estimate("centroid_estimate", "k", "features"),
    "tree_parameters/mean_log_odds": ("k", "nodes"),
    "tree_parameters/node_variance": ("k", "nodes"),
    "tree_parameters/informing_samples": ("k", "nodes"),
    "tree_parameters/touched_start": ("samples + 1",),
    "tree_parameters/touched_node": ("pairs",),
    "tree_parameters/touched_log_odds": ("k", "pairs"),
    "tree_parameters/untouched_log_odds": ("k", "nodes"),
    "tree_parameters/lower_precision": ("k", "lower nodes", "lower nodes"),
    "tree_parameters/edge_probability": ("k", "lower nodes", "lower nodes"),
    "tree_parameters/log_dispersion": ("k", "nodes"),
    "chains/log_likelihood": ("chains", "draws"),
    "chains/overall_abundance": ("chains", "draws", "k"),
    "chains/pooled": ("chains",),
    "chains/distance": ("chains",),
    "chains/score": ("chains",),
    "chains/similarity": ("chains", "k"),
    "chains/reproducibility": ("k",),
    "assigned_shares": ("k", "features"),
    "member_draws": ("member draws", "k", "features"),
    "error_from_subjects": ("k",),
    "nesting/error_from_subjects": ("mergers",),
    "replication/agreement": ("splits", "k"),
    "replication/distance": ("splits",),
    "replication/cohesion": ("k",),
    "nesting/mergers": ("mergers", "two"),
    **_estimate("nesting/abundance_estimate", "samples", "mergers"),
    **_estimate("nesting/centroid_estimate", "mergers", "features"),
    "nesting/replication/agreement": ("splits", "mergers"),
    "nesting/replication/distance": ("splits", "mergers"),
    "nesting/replication/cohesion": ("mergers",),
    "parts/member_of": ("parts",),
    "parts/centroid": ("parts", "features"),
    "parts/mean_log_odds": ("parts", "nodes"),
    "parts/node_variance": ("parts", "nodes"),
    "parts/lower_precision": ("parts", "lower nodes", "lower nodes"),
    "parts/edge_probability": ("parts", "lower nodes", "lower nodes"),
    "parts/log_dispersion": ("parts", "nodes"),
    "tree/is_added": ("nodes",),
    "tree/learnt_upper": ("nodes",),
    "division/node": ("examined clades",),
    "division/predictability": ("examined clades",),
    "division/has_dominant": ("examined clades",),
    "division/turnover": ("examined clades",),
    "batches/number": ("samples",),
    "subjects/number": ("samples",),
    "counts/start": ("samples + 1",),
    "counts/feature": ("cells",),
    "counts/reads": ("cells",),
    "minor_sets/feature": ("minor features",),
    "minor_sets/taxon": ("minor features",),
    "minor_sets/share": ("minor features",),
    "minor_sets/member_of": ("minor members",),
    "minor_sets/correlation": ("minor members",),
    "rivals/abundance": ("samples", "k"),
    "rivals/centroid": ("k", "features"),
}
# Undefined for a constant or very few draws, and infinite for chains that never meet.
_MAY_NOT_BE_FINITE = ("/rhat", "/ess")
# Wide enough for sums of single-precision shares.
_SUM_TOLERANCE = 1e-3
_OWN_PARAMETERS = {
    BLOCK: {"lower_precision", "edge_probability"},
    DIRICHLET_TREE: {"log_dispersion"},
}


def check_model(model: Model, arrays: Mapping[str, np.ndarray]) -> None:
    """Raise a ValidationError unless the model is sound. ``arrays`` are its own, by path."""
    if len({part is None for part in (model.settings.c, model.tree, model.tree_parameters)}) > 1:
        raise damaged("it has only some of c, tree and tree_parameters; plain LDA has none")
    _check_ids(model)
    check_division(model)
    _check_shapes(model, arrays)
    for path, array in arrays.items():
        if not path.endswith(_MAY_NOT_BE_FINITE) and not np.isfinite(array).all():
            raise damaged(f"{path} holds NaN or infinite values")
    for path in ("abundance_estimate/mean", "centroid_estimate/mean", "assigned_shares"):
        if (shares := arrays.get(path)) is None:
            continue
        if (shares < 0).any() or (abs(shares.sum(axis=1) - 1) > _SUM_TOLERANCE).any():
            raise damaged(f"the rows of {path} are not shares that sum to 1")
    if model.tree is not None and model.tree.leaves != model.feature_ids:
        raise damaged("the tips of its tree are not its feature_ids, in that order")
    if not 0 <= model.line <= 1:
        raise damaged("typical_line is not a share")
    check_levels(model)
    if (batches := model.batches) is not None:
        used = set(batches.number.tolist()) - {-1}
        if batches.number.dtype.kind != "i" or used != set(range(len(batches.names))):
            raise damaged("batches/number does not give each batch its samples")
    if model.subjects is not None and model.subjects.number.dtype.kind != "i":
        raise damaged("subjects/number does not hold whole numbers")
    if len(model.lineages) not in (0, len(model.table_feature_ids)):
        raise damaged("lineages does not have one entry for each of table_feature_ids")
    if model.counts is not None:
        _check_counts(model.counts, len(model.feature_ids))
    if model.minor_sets is not None:
        _check_minor_sets(model.minor_sets, model)
    if model.tree_parameters is not None:
        _check_tree_parameters(model.tree_parameters)
        _check_own_parameters(model.tree_parameters, model.settings.heterogeneity)


def _check_ids(model: Model) -> None:
    is_given = model.settings.estimation == GIVEN
    if len(model.names) != model.settings.k * is_given:
        raise damaged("names does not name each published subcommunity, and those alone")
    for name in ("names" if is_given else "sample_ids", "feature_ids", "table_feature_ids"):
        ids = getattr(model, name)
        if not ids:
            raise damaged(f"{name} is empty")
        if repeated := [one for one, times in Counter(ids).items() if times > 1]:
            raise damaged(f"{name} repeats {some_of(repeated)}")
    if strangers := sorted(set(model.feature_ids) - set(model.table_feature_ids)):
        raise damaged(f"table_feature_ids lacks the fitted features {some_of(strangers)}")


def _check_shapes(model: Model, arrays: Mapping[str, np.ndarray]) -> None:
    schedule, estimation = model.settings.schedule, model.settings.estimation
    chains, draws = {MODE: (1, 1), GIVEN: (0, 0)}.get(estimation, (schedule.chains, schedule.draws))
    lengths = {
        "k": min((step.k for step in model.reduction_path if step.kept), default=model.settings.k),
        "samples": len(model.sample_ids),
        "samples + 1": len(model.sample_ids) + 1,
        "features": len(model.feature_ids),
        "nodes": len(model.feature_ids) - 1,
        "chains": chains,
        "draws": draws,
    }
    lengths.update(mergers=lengths["k"] - 1, two=2)
    if model.tree is not None and model.settings.c is not None:
        lengths["lower nodes"] = int((~model.tree.is_upper(model.settings.c)).sum())
    for path, array in arrays.items():
        axes, shape = ARRAY_AXES[re.sub("/[0-9]+", "", path)], array.shape
        for axis, length in zip(axes, shape):
            lengths.setdefault(axis, length)
        if shape != (expected := tuple(lengths.get(axis) for axis in axes)):
            raise damaged(f"{path} has shape {shape}, not {expected} ({' by '.join(axes)})")


def _check_counts(counts: SampleCounts, features: int) -> None:
    start, feature, reads = counts.start, counts.feature, counts.reads
    if start.dtype.kind != "i" or any(array.dtype.kind not in "iu" for array in (feature, reads)):
        raise damaged("counts does not hold whole numbers")
    if start[0] != 0 or start[-1] != len(reads) or (np.diff(start) < 1).any():
        raise damaged("counts/start does not divide the cells among samples")
    if feature.min() < 0 or feature.max() >= features or reads.min() < 1:
        raise damaged("counts has a cell with no reads, or of a feature that is not in the model")


def _check_minor_sets(sets: MinorSets, model: Model) -> None:
    if any(array.dtype.kind != "i" for array in (sets.feature, sets.taxon, sets.member_of)):
        raise damaged("minor_sets does not hold whole numbers")
    features = set(sets.feature.tolist())
    if len(features) < len(sets.feature) or not features <= set(range(len(model.feature_ids))):
        raise damaged("minor_sets/feature does not name each of some features once")
    for numbers, count in ((sets.taxon, len(sets.member_of)), (sets.member_of, len(sets.ids))):
        if set(numbers.tolist()) != set(range(count)) or (np.diff(numbers) < 0).any():
            raise damaged(
                "minor_sets does not list each set's members, and their features, in order"
            )
    if sets.ids and model.counts is None:
        raise damaged("it has minor_sets but no counts")


def _check_tree_parameters(fitted: TreeParameters) -> None:
    if (fitted.node_variance < 0).any():
        raise damaged("tree_parameters/node_variance holds negative values")
    start, node = fitted.touched_start, fitted.touched_node
    runs_through_pairs = start[0] == 0 and start[-1] == len(node) and all(start[1:] >= start[:-1])
    if start.dtype.kind not in "iu" or not runs_through_pairs:
        raise damaged("tree_parameters/touched_start does not divide touched_node among samples")
    n_nodes = fitted.mean_log_odds.shape[1]
    if node.dtype.kind not in "iu" or (node < 0).any() or (node >= n_nodes).any():
        raise damaged("tree_parameters/touched_node names a node that is not in the tree")


def _check_own_parameters(fitted: TreeParameters, heterogeneity: str) -> None:
    present = {name for name in OPTIONAL_PARAMETERS if getattr(fitted, name) is not None}
    if present != _OWN_PARAMETERS.get(heterogeneity, set()):
        raise damaged(f"its tree_parameters are not those of the heterogeneity {heterogeneity}")
    precision = fitted.lower_precision
    if precision is not None and precision.size and (np.linalg.eigvalsh(precision) <= 0).any():
        raise damaged("tree_parameters/lower_precision is not positive definite")
