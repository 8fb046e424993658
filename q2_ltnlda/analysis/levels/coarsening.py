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
    levels_of,
    members_of,
    part_of,
    total_variation,
    verdicts,
)
from .merged_splits import merged_tree_parameters


def _of_branches(own: Estimate, merged: Estimate, axis: int) -> Estimate:
    pairs = zip(vars(own).values(), vars(merged).values())
    return Estimate(*(np.concatenate(pair, axis=axis) for pair in pairs))


def _standing(model: Model, branches: list[int], levels: int | slice) -> ReplicationRecord | None:
    """Give the record of these branches, with the distance of the levels after these mergers."""
    assert model.nesting is not None
    own, merged = model.replication, model.nesting.replication
    if own is None or merged is None:
        return None
    assert own.cohesion is not None and merged.cohesion is not None
    return replace(
        own,
        agreement=np.hstack([own.agreement, merged.agreement])[:, branches],
        distance=merged.distance[:, levels],
        cohesion=np.concatenate([own.cohesion, merged.cohesion])[branches],
        kinds=tuple((own.kinds + merged.kinds)[branch] for branch in branches),
    )


def _error_from_subjects(model: Model, branches: list[int]) -> np.ndarray | None:
    own, merged = model.error_from_subjects, model.nesting and model.nesting.error_from_subjects
    return None if own is None or merged is None else np.concatenate([own, merged])[branches]


def _chains(record: ChainRecord, members: np.ndarray, weights: np.ndarray) -> ChainRecord:
    """A chain's distance stays that of the finer level, which merging can only lessen."""
    return replace(
        record,
        overall_abundance=record.overall_abundance @ members.T,
        similarity=record.similarity @ weights.T,
        reproducibility=np.array([record.reproducibility[own].min() for own in members]),
    )


def _parts(model: Model, member_of: np.ndarray) -> Parts:
    if model.parts is not None:
        return replace(model.parts, member_of=member_of[model.parts.member_of])
    shared = {name: getattr(model.tree_parameters, name, None) for name in SHARED_PARAMETERS}
    return Parts(member_of, model.centroid_estimate.mean, **shared)


def at_level(model: Model, k: int) -> Model:
    nesting, fine = model.nesting, len(model.subcommunity_ids)
    assert nesting is not None
    abundance = _of_branches(model.abundance_estimate, nesting.abundance_estimate, axis=1)
    centroid = _of_branches(model.centroid_estimate, nesting.centroid_estimate, axis=0)
    size, done = abundance.mean.mean(axis=0), fine - k
    level = sorted(levels_of(nesting.mergers)[done], key=lambda branch: -size[branch])
    above = list(range(fine + done, 2 * fine - 1))
    members = members_of(nesting.mergers)[level]
    weights = members * (size[:fine] + 1e-300)
    weights /= weights.sum(axis=1, keepdims=True)
    renumbered = np.zeros(2 * fine - 1, dtype=np.int64)
    renumbered[level + above] = np.arange(2 * k - 1)
    still_nested = Nesting(
        renumbered[nesting.mergers[done:]],
        part_of(abundance, np.s_[:, above]),
        part_of(centroid, above),
        _standing(model, above, np.s_[done:]),
        _error_from_subjects(model, above),
    )
    coarse = replace(
        model,
        settings=replace(model.settings, k=k, reduce_k=False),
        abundance_estimate=part_of(abundance, np.s_[:, level]),
        centroid_estimate=part_of(centroid, level),
        tree_parameters=merged_tree_parameters(model, weights, centroid.mean[level]),
        chains=_chains(model.chains, members, weights),
        rivals=tuple(
            replace(
                rival,
                distance=total_variation(rival.abundance @ members.T, abundance.mean[:, level]),
                abundance=rival.abundance @ members.T,
                centroid=weights @ rival.centroid,
            )
            for rival in model.rivals
        ),
        reduction_path=(),
        assigned_shares=weights @ model.average_shares(),
        # One subcommunity is all of every sample, so there is nothing to replicate.
        replication=_standing(model, level, done - 1) if k > 1 else None,
        nesting=still_nested if k > 1 else None,
        parts=_parts(model, members.argmax(axis=0)),
        member_draws=None if model.member_draws is None else members @ model.member_draws,
        error_from_subjects=_error_from_subjects(model, level),
    )
    kept = (notice for notice in model.notices if notice.code not in verdicts.ABOUT_RESULT)
    return replace(coarse, notices=(*kept, *verdicts.about_result(coarse)))
