"""Regress each taxon's ranks on the question and on the subcommunities' abundances."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...analysis import Predict, abundance_of, over_features
from ...core import Notice
from ...data import (
    CountTable,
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
from ..tables import usable_table
from .attribution import abundance_of_rest, homes, usual_members
from .blooms import blooming_features, p_in_rest, without_features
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
    is_tested = design.is_tested
    samples = len(depths)
    nuisances = np.column_stack([np.log(depths) / 10, np.sqrt(abundance), abundance])
    span = span_of(beyond(design.matrix[:, ~is_tested], nuisances))
    added = span.basis[:, span.size > _LEAST_SPREAD * np.sqrt(samples)] * np.sqrt(samples)
    varying = added.shape[1]
    spare = samples - len(is_tested)
    most = min(int(_MOST_SPENT * spare), varying)
    rank = span_of(design.matrix).rank
    for used in range(most, 0, -1):
        matrix = np.hstack([design.matrix, added[:, :used]])
        if span_of(matrix).rank == rank + used:
            return matrix, Allowance(used=used, varying=varying)
    return design.matrix, Allowance(used=0, varying=varying)


def _reads_known(table: CountTable, model: Model) -> np.ndarray:
    """Count the reads behind the abundances. Where the features have other IDs, count all."""
    known = reads_by_sample(over_features(table, model.feature_ids))
    return known if known.all() else table.sample_reads


class _Samples(NamedTuple):
    """The samples that can be tested. The tables and the abundances have the design's rows."""

    design: Design
    counts: CountTable
    even: CountTable  # thinned, if the depth goes with a tested column
    abundance: pd.DataFrame  # in the even table
    about_table: list[Notice]
    about_thinning: list[Notice]


def _testable_samples(
    table: Any, model: Model, metadata: Any, question: Question, predict: Predict
) -> _Samples:
    counts, about_table = usable_table(table)
    design = plan_design(metadata, counts.sample_ids, question)
    counts = counts.with_samples(list(design.metadata.index))
    even, about_thinning = at_even_depth(counts, design)
    abundance = abundance_of(even, model, predict)
    if len(abundance) < len(design.metadata):
        # predict has said which samples hold nothing that the model knows.
        design = plan_design(metadata, sorted(abundance.index), question)
    sample_ids = list(design.metadata.index)
    return _Samples(
        design=design,
        counts=counts.with_samples(sample_ids),
        even=even.with_samples(sample_ids),
        abundance=abundance.loc[sample_ids],
        about_table=about_table,
        about_thinning=about_thinning,
    )


def _test_subcommunities(samples: _Samples, model: Model, predict: Predict) -> Association:
    """The subcommunities are tested as associate tests them, on every read."""
    design = samples.design
    counts = samples.counts
    if samples.about_thinning:
        abundance = abundance_of(counts, model, predict).loc[list(design.metadata.index)]
    else:
        abundance = samples.abundance
    reads = _reads_known(counts, model) if counts.has_depth else None
    about_batches = about_correction(design, counts.corrected_for)
    notices = samples.about_table + about_batches + samples.about_thinning
    return fit_effects(abundance, design, notices, reads, model)


def _confirmed_without_blooms(
    tests: pd.DataFrame,
    samples: _Samples,
    taxa: Candidates,
    is_blooming: np.ndarray,
    composition: np.ndarray,
) -> pd.DataFrame:
    """Test the other taxa again as shares of the rest, and keep the larger of their p-values."""
    design = samples.design
    abundance = abundance_of_rest(taxa, is_blooming, samples.abundance.to_numpy(), composition)
    matrix, _ = _allowed_for(design, abundance, depths_of(samples.even))
    p_again = p_in_rest(design, matrix, without_features(taxa, is_blooming))
    holds_no_bloom = np.tile(taxa.holds @ is_blooming == 0, len(design.terms))
    p = np.maximum(tests["p"], p_again * holds_no_bloom)
    return with_rates(tests.assign(p=p), design)


def _about_clusters_in_taxa(whole: Association, taxa: Candidates) -> list[Notice]:
    """Cages may be alike in their taxa, though their subcommunities did not show it."""
    if any(notice.code in _ABOUT_SUBJECTS for notice in whole.notices):
        return []
    prevalence = (taxa.shares > 0).sum(axis=0)
    commonest = np.argsort(-prevalence, kind="stable")[:_TAXA_FOR_CLUSTERS]
    return about_clusters(whole.design, percentiles(taxa.shares[:, commonest]))


def estimate_members(
    table: Any,
    model: Model,
    metadata: Any,
    question: Question,
    taxonomy: pd.Series | None,
    predict: Predict,
) -> MemberTests:
    samples = _testable_samples(table, model, metadata, question, predict)
    whole = _test_subcommunities(samples, model, predict)

    design = samples.design
    abundance = samples.abundance.to_numpy()
    taxa = candidates_of(samples.even, model, taxonomy_of(model, taxonomy), design.subject)
    composition = usual_members(taxa, abundance, model)
    matrix, allowance = _allowed_for(design, abundance, depths_of(samples.even))
    tests = tests_of_ranks(design, matrix, taxa)

    is_blooming = blooming_features(design, taxa, tests)
    if is_blooming.any() and not is_blooming.all():
        tests = _confirmed_without_blooms(tests, samples, taxa, is_blooming, composition)

    home = samples.abundance.columns[homes(taxa, abundance, composition)]
    tests["subcommunity"] = np.tile(home, len(design.terms))
    notices = (*whole.notices, *_about_clusters_in_taxa(whole, taxa))
    return MemberTests(
        table=tests[[*COLUMNS, "feature", AMONG_RELATIVES]],
        whole=whole,
        taxa=taxa,
        abundance=abundance,
        composition=composition,
        observed=taxa.shares_in(samples.counts),
        allowance=allowance,
        blooming=[taxa.labels[feature] for feature in np.flatnonzero(is_blooming)],
        notices=notices,
    )
