"""Test each taxon by its ranks: as a share of the sample, and as a share of its relatives."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import indicator
from ..association.design import Design
from ..association.effects import SIGNIFICANT, fit_of, tests_of, with_rates
from ..association.regression import LinearModel
from .candidates import Candidates

AMONG_RELATIVES = "effect-among-relatives"


def percentiles(shares: np.ndarray) -> np.ndarray:
    """Ranks suit a taxon that is mostly absent, and one that spans many orders of magnitude.

    A sample in which the share is not defined takes the middle, and so says nothing.
    """
    frame = pd.DataFrame(shares)
    return np.asarray((100 * (frame.rank() - 0.5) / frame.count()).fillna(50))


class _Relatives(NamedTuple):
    """The features that have relatives: in their clade, or else in their genus."""

    features: np.ndarray
    group: np.ndarray  # for each of those features, the number of its set of relatives
    totals: np.ndarray  # samples, sets of relatives


def _relatives(taxa: Candidates) -> _Relatives:
    shares_clade = pd.Series(taxa.clade).duplicated(keep=False).to_numpy()
    # Genera get negative numbers, to keep them apart from the clades.
    clade_or_genus = pd.Series(np.where(shares_clade, taxa.clade, -1 - taxa.genus))
    features = np.flatnonzero(clade_or_genus.duplicated(keep=False))
    group, _ = pd.factorize(clade_or_genus[features])
    totals = taxa.shares[:, features] @ indicator(group).T
    return _Relatives(features=features, group=group, totals=totals)


def _joined(rows: pd.DataFrame, taxa: Candidates, relatives: _Relatives) -> pd.DataFrame:
    """Give one row for each taxon, from ``rows`` of the taxa, the relatives and their totals."""
    p = rows["p"].to_numpy()
    effect = rows["effect"].to_numpy()
    taxon_count = len(taxa.ids)
    # The rows of each feature's first test, of its second, and of the test of its set's total.
    first = relatives.features
    second = taxon_count + np.arange(len(first))
    total = taxon_count + len(first) + relatives.group

    is_steady = p[total] > SIGNIFICANT
    is_opposite = effect[second] * effect[first] < 0
    is_clearer = is_steady & (p[second] < p[first]) & ~is_opposite
    clearest = np.where(is_clearer, p[second], p[first])
    joined_p = p[:taxon_count].copy()
    joined_p[first] = np.minimum(2 * clearest, np.maximum(p[first], p[second]))
    among_relatives = np.full(taxon_count, np.nan)
    among_relatives[first] = effect[second]
    columns = {"p": joined_p, "feature": taxa.ids, AMONG_RELATIVES: among_relatives}
    return rows.iloc[:taxon_count].assign(**columns)


def tests_of_ranks(design: Design, matrix: np.ndarray, taxa: Candidates) -> pd.DataFrame:
    """People differ greatly in how much of a clade they carry, and that hides who fills it.

    So a feature with relatives has a second test, and Simes's rule joins the two.
    Where the clade itself changes, the second would blame the bystanders, and cannot lower p.
    ``effect`` is always that of the first test, and the second's has a column of its own.
    """
    relatives = _relatives(taxa)
    features, group, totals = relatives
    within = taxa.shares[:, features] / np.where(totals > 0, totals, np.nan)[:, group]
    outcomes = np.hstack([percentiles(shares) for shares in (taxa.shares, within, totals)])
    linear_model = LinearModel(matrix, outcomes, design.subject)
    tables = []
    for term in design.terms:
        rows = tests_of(term, fit_of(term, design, linear_model))
        tables.append(_joined(rows, taxa, relatives))
    return with_rates(pd.concat(tables, ignore_index=True), design)
