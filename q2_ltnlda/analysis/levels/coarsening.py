"""Make a whole model of one of a model's coarser levels."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...results import (
    SHARED_PARAMETERS,
    ChainRecord,
    Estimate,
    Model,
    Nesting,
    Parts,
    ReplicationRecord,
    Rival,
    levels_of,
    members_of,
    part_of,
    total_variation,
    verdicts,
)
from .merged_splits import merged_tree_parameters

# A merger of empty subcommunities weighs them equally, instead of dividing by zero.
_TINY = 1e-300


def _of_branches(fitted: Estimate, merged: Estimate, axis: int) -> Estimate:
    """Join the estimates of the subcommunities and of their mergers."""
    pairs = zip(vars(fitted).values(), vars(merged).values())
    return Estimate(*(np.concatenate(pair, axis=axis) for pair in pairs))


def _standing(model: Model, branches: list[int], levels: int | slice) -> ReplicationRecord | None:
    """Give the record of these branches, with the distance of the levels after these mergers."""
    assert model.nesting is not None
    fitted = model.replication
    merged = model.nesting.replication
    if fitted is None or merged is None:
        return None
    assert fitted.cohesion is not None and merged.cohesion is not None
    kinds = fitted.kinds + merged.kinds
    return replace(
        fitted,
        agreement=np.hstack([fitted.agreement, merged.agreement])[:, branches],
        distance=merged.distance[:, levels],
        cohesion=np.concatenate([fitted.cohesion, merged.cohesion])[branches],
        kinds=tuple(kinds[branch] for branch in branches),
    )


def _error_from_subjects(model: Model, branches: list[int]) -> np.ndarray | None:
    assert model.nesting is not None
    fitted = model.error_from_subjects
    merged = model.nesting.error_from_subjects
    if fitted is None or merged is None:
        return None
    return np.asarray(np.concatenate([fitted, merged])[branches])


def _chains(record: ChainRecord, members: np.ndarray, weights: np.ndarray) -> ChainRecord:
    """A chain's distance stays that of the finer level, which merging can only lessen."""
    return replace(
        record,
        overall_abundance=record.overall_abundance @ members.T,
        similarity=record.similarity @ weights.T,
        reproducibility=np.array(
            [record.reproducibility[is_member].min() for is_member in members]
        ),
    )


def _rival(rival: Rival, members: np.ndarray, weights: np.ndarray, pooled: np.ndarray) -> Rival:
    """Merge a rival alike, and measure it against the level's ``pooled`` abundances."""
    abundance = rival.abundance @ members.T
    return replace(
        rival,
        distance=total_variation(abundance, pooled),
        abundance=abundance,
        centroid=weights @ rival.centroid,
    )


def _parts(model: Model, member_of: np.ndarray) -> Parts:
    """Keep the subcommunities as they were fitted, even if the model is already a coarser level."""
    if model.parts is not None:
        return replace(model.parts, member_of=member_of[model.parts.member_of])
    shared = {name: getattr(model.tree_parameters, name, None) for name in SHARED_PARAMETERS}
    return Parts(member_of, model.centroid_estimate.mean, **shared)


def at_level(model: Model, k: int) -> Model:
    """Merge a model's subcommunities until ``k`` are left, the most abundant first."""
    nesting = model.nesting
    assert nesting is not None
    abundance = _of_branches(model.abundance_estimate, nesting.abundance_estimate, axis=1)
    centroid = _of_branches(model.centroid_estimate, nesting.centroid_estimate, axis=0)
    size = abundance.mean.mean(axis=0)

    # The branches that are the level's subcommunities, and those that merge them further.
    fine_k = len(model.subcommunity_ids)
    mergers_done = fine_k - k
    level = sorted(levels_of(nesting.mergers)[mergers_done], key=lambda branch: -size[branch])
    above = list(range(fine_k + mergers_done, 2 * fine_k - 1))
    renumbered = np.zeros(2 * fine_k - 1, dtype=np.int64)
    renumbered[level + above] = np.arange(2 * k - 1)
    still_nested = Nesting(
        mergers=renumbered[nesting.mergers[mergers_done:]],
        abundance_estimate=part_of(abundance, np.s_[:, above]),
        centroid_estimate=part_of(centroid, above),
        replication=_standing(model, above, np.s_[mergers_done:]),
        error_from_subjects=_error_from_subjects(model, above),
    )

    members = members_of(nesting.mergers)[level]
    weights = members * (size[:fine_k] + _TINY)
    weights /= weights.sum(axis=1, keepdims=True)
    coarse = replace(
        model,
        settings=replace(model.settings, k=k, reduce_k=False),
        abundance_estimate=part_of(abundance, np.s_[:, level]),
        centroid_estimate=part_of(centroid, level),
        tree_parameters=merged_tree_parameters(model, weights, centroid.mean[level]),
        chains=_chains(model.chains, members, weights),
        rivals=tuple(
            _rival(rival, members, weights, abundance.mean[:, level]) for rival in model.rivals
        ),
        reduction_path=(),
        assigned_shares=weights @ model.average_shares(),
        # One subcommunity is all of every sample, so there is nothing to replicate.
        replication=_standing(model, level, mergers_done - 1) if k > 1 else None,
        nesting=still_nested if k > 1 else None,
        parts=_parts(model, members.argmax(axis=0)),
        member_draws=None if model.member_draws is None else members @ model.member_draws,
        error_from_subjects=_error_from_subjects(model, level),
    )
    kept = (notice for notice in model.notices if notice.code not in verdicts.ABOUT_RESULT)
    return replace(coarse, notices=(*kept, *verdicts.about_result(coarse)))
