"""Regress each taxon's ranks on the question and on the subcommunities' abundances."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...analysis import Predict, abundance_of, over_features
from ...core import InputPolicy, Notice
from ...data import (
    CountTable,
    counts_or_parts,
    drop_empty_samples,
    read_table,
    reads_by_sample,
    taxonomy_of,
)
from ...results import Model
from ..association.clusters import about_clusters
from ..association.confounders import about_correction
from ..association.covariates import Question
from ..association.design import Design, plan_design
from ..association.effects import COLUMNS, Association, fit_effects, with_rates
from ..association.regression import beyond, span_of
from ..association.remembered import OMITTED_SUBJECTS
from .attribution import homes, usual_members
from .blooms import abundance_of_rest, blooming_features, without_features
from .candidates import Candidates, candidates_of
from .depths import at_even_depth, depths_of
from .ranks import AMONG_RELATIVES, percentiles, tests_of_ranks

# Of the samples that the question leaves spare, at most this share is spent on the abundances.
_MOST_SPENT = 1 / 3
# A share that varies less, or a depth within 5%, can only be an echo of the taxa that are tested.
_LEAST_SPREAD = 0.005
# The commonest taxa are enough to show whether cages are alike.
_TAXA_FOR_CLUSTERS = 100
_ABOUT_SUBJECTS = ("clusters", "repeated-measures", OMITTED_SUBJECTS)


class Allowance(NamedTuple):
    """How many of the directions in which the abundances and the depth vary were allowed for."""

    used: int
    varying: int


@dataclass(frozen=True, eq=False)
class MemberTests:
    """``table`` has a row for each term and taxon. ``whole`` tests the subcommunities.

    ``taxa`` and ``abundance`` are of the table that was tested, which may have been thinned.
    ``observed`` has those taxa's shares in the user's own table.
    """

    table: pd.DataFrame
    whole: Association
    taxa: Candidates
    abundance: np.ndarray  # samples, subcommunities
    composition: np.ndarray  # subcommunities, features
    observed: np.ndarray  # samples, taxa
    allowance: Allowance
    blooming: list[str]  # the features without which all others were tested again
    notices: tuple[Notice, ...]

    @property
    def design(self) -> Design:
        return self.whole.design


def _allowed_for(
    design: Design, abundance: np.ndarray, depths: np.ndarray
) -> tuple[np.ndarray, Allowance]:
    """Add the depth and the abundances to the design, as far as the question stays answerable."""
    tested = design.is_tested
    added = np.column_stack([np.log(depths) / 10, np.sqrt(abundance), abundance])
    added, size, _ = span_of(beyond(design.matrix[:, ~tested], added))
    added = added[:, size > _LEAST_SPREAD * np.sqrt(len(depths))] * np.sqrt(len(depths))
    most = min(int(_MOST_SPENT * (len(depths) - len(tested))), added.shape[1])
    dimensions = len(span_of(design.matrix)[1])
    for count in range(most, 0, -1):
        matrix = np.hstack([design.matrix, added[:, :count]])
        if len(span_of(matrix)[1]) == dimensions + count:
            return matrix, Allowance(count, added.shape[1])
    return design.matrix, Allowance(0, added.shape[1])


def _usable(table: Any) -> tuple[CountTable, list[Notice]]:
    given, notices = read_table(table)
    counts, about_values = counts_or_parts(given.sorted_by_id(), InputPolicy())
    counts, about_samples = drop_empty_samples(counts)
    return counts, notices + about_samples + [it for it in about_values if it.code != "proportions"]


def _reads_known(table: CountTable, model: Model) -> np.ndarray:
    """Count the reads behind the abundances. Where the features have other IDs, count all."""
    known = reads_by_sample(over_features(table, model.feature_ids))
    return known if known.all() else table.sample_reads


def estimate_members(
    table: Any,
    model: Model,
    metadata: Any,
    question: Question,
    taxonomy: pd.Series | None,
    predict: Predict,
) -> MemberTests:
    counts, notices = _usable(table)
    design = plan_design(metadata, counts.sample_ids, question)
    counts = counts.with_samples(list(design.metadata.index))
    even, about_depth = at_even_depth(counts, design)
    shares = abundance_of(even, model, predict)
    if len(shares) < len(design.metadata):
        # predict has said which samples hold nothing that the model knows.
        design = plan_design(metadata, sorted(shares.index), question)
    samples = list(design.metadata.index)
    counts, even = counts.with_samples(samples), even.with_samples(samples)
    # The subcommunities are tested as associate tests them, on every read.
    unthinned = abundance_of(counts, model, predict) if about_depth else shares
    reads = _reads_known(counts, model) if counts.has_depth else None
    notices += about_correction(design, counts.corrected_for)
    whole = fit_effects(unthinned.loc[samples], design, notices + about_depth, reads, model)
    abundance = shares.loc[samples].to_numpy()
    taxa = candidates_of(even, model, taxonomy_of(model, taxonomy), design.subject)
    composition = usual_members(taxa, abundance, model)
    matrix, allowance = _allowed_for(design, abundance, depths_of(even))
    found = tests_of_ranks(design, matrix, taxa)
    if (is_blooming := blooming_features(design, taxa, found)).any() and not is_blooming.all():
        of_rest = abundance_of_rest(taxa, is_blooming, abundance, composition)
        beside_rest = _allowed_for(design, of_rest, depths_of(even))[0]
        again = tests_of_ranks(design, beside_rest, without_features(taxa, is_blooming))
        is_other = np.tile(taxa.holds @ is_blooming == 0, len(design.terms))
        found = with_rates(found.assign(p=np.maximum(found["p"], again["p"] * is_other)), design)
    home = shares.columns[homes(taxa, abundance, composition)]
    found["subcommunity"] = np.tile(home, len(design.terms))
    notices = list(whole.notices)
    if not any(notice.code in _ABOUT_SUBJECTS for notice in notices):
        commonest = np.argsort(-(taxa.shares > 0).sum(axis=0), kind="stable")[:_TAXA_FOR_CLUSTERS]
        notices += about_clusters(design, percentiles(taxa.shares[:, commonest]))
    return MemberTests(
        table=found[[*COLUMNS, "feature", AMONG_RELATIVES]],
        whole=whole,
        taxa=taxa,
        abundance=abundance,
        composition=composition,
        observed=taxa.shares_in(counts),
        allowance=allowance,
        blooming=[taxa.labels[feature] for feature in np.flatnonzero(is_blooming)],
        notices=tuple(notices),
    )
