"""Regress each taxon's ranks on the question and on the subcommunities' abundances."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..association.clusters import about_clusters
from ..association.covariates import Question
from ..association.design import Design, plan_design
from ..association.effects import COLUMNS, Association, fit_effects
from ..association.regression import beyond, span_of
from ..held_out.assigning import Predict, abundance_of
from ..inputs.table import CountTable, drop_empty_samples
from ..inputs.table_sources import read_table
from ..inputs.values import counts_or_parts
from ..problems import Notice
from ..results.model import Model
from ..settings import InputPolicy
from .attribution import homes, usual_members
from .candidates import Candidates, candidates_of
from .depths import at_even_depth, depths_of
from .ranks import percentiles, tests_of_ranks

# Of the samples that the question leaves spare, at most this share is spent on the abundances.
_MOST_SPENT = 1 / 3
# A share that varies less, or a depth within 5%, can only be an echo of the taxa that are tested.
_LEAST_SPREAD = 0.005
# The commonest taxa are enough to show whether cages are alike.
_TAXA_FOR_CLUSTERS = 100


@dataclass(frozen=True, eq=False)
class MemberTests:
    """``table`` has a row for each term and taxon. ``whole`` tests the subcommunities."""

    table: pd.DataFrame
    whole: Association
    taxa: Candidates
    composition: np.ndarray  # subcommunities, features
    notices: tuple[Notice, ...]

    @property
    def design(self) -> Design:
        return self.whole.design


def _allowed_for(design: Design, abundance: np.ndarray, depths: np.ndarray) -> np.ndarray:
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
            return matrix
    return design.matrix


def _usable(table: Any) -> tuple[CountTable, list[Notice]]:
    given, notices = read_table(table)
    counts, about_values = counts_or_parts(given.sorted_by_id(), InputPolicy())
    counts, about_samples = drop_empty_samples(counts)
    return counts, notices + about_samples + [it for it in about_values if it.code != "proportions"]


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
        even = even.with_samples(list(design.metadata.index))
    whole = fit_effects(shares.loc[design.metadata.index], design, notices + about_depth)
    abundance, taxa = (
        whole.abundance.to_numpy(),
        candidates_of(even, model, taxonomy, design.subject),
    )
    composition = usual_members(taxa, abundance, model)
    found = tests_of_ranks(design, _allowed_for(design, abundance, depths_of(even)), taxa)
    home = shares.columns[homes(taxa, abundance, composition)]
    found["subcommunity"] = np.tile(home, len(design.terms))
    notices = list(whole.notices)
    if not any(notice.code in ("clusters", "repeated-measures") for notice in notices):
        commonest = np.argsort(-(taxa.shares > 0).sum(axis=0), kind="stable")[:_TAXA_FOR_CLUSTERS]
        notices += about_clusters(design, percentiles(taxa.shares[:, commonest]))
    return MemberTests(found[[*COLUMNS, "feature"]], whole, taxa, composition, tuple(notices))
