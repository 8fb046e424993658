"""Test each taxon by its ranks: as a share of the sample, and as a share of its relatives."""

from __future__ import annotations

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


def _among_relatives(taxa: Candidates) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give the features that have relatives, each one's set of them, and the sets' totals."""
    shares_clade = pd.Series(taxa.clade).duplicated(keep=False).to_numpy()
    relatives = pd.Series(np.where(shares_clade, taxa.clade, -1 - taxa.genus))
    features = np.flatnonzero(relatives.duplicated(keep=False))
    number = pd.factorize(relatives[features])[0]
    return features, number, taxa.shares[:, features] @ indicator(number).T


def tests_of_ranks(design: Design, matrix: np.ndarray, taxa: Candidates) -> pd.DataFrame:
    """People differ greatly in how much of a clade they carry, and that hides who fills it.

    So a feature with relatives has a second test, and Simes's rule joins the two.
    Where the clade itself changes, the second would blame the bystanders, and is not used.
    ``effect`` is always that of the first test, and the second's has a column of its own.
    """
    features, number, totals = _among_relatives(taxa)
    within = taxa.shares[:, features] / np.where(totals > 0, totals, np.nan)[:, number]
    outcomes = np.hstack([percentiles(it) for it in (taxa.shares, within, totals)])
    solution, found = LinearModel(matrix, outcomes, design.subject), []
    second = len(taxa.ids) + np.arange(len(features))
    for term in design.terms:
        rows = tests_of(term, fit_of(term, design, solution))
        p, effect = rows["p"].to_numpy(), rows["effect"].to_numpy()
        is_steady = p[len(taxa.ids) + len(features) + number] > SIGNIFICANT
        is_clearer = (
            is_steady & (p[second] < p[features]) & ~(effect[second] * effect[features] < 0)
        )
        clearest = np.where(is_clearer, p[second], p[features])
        joined, among_relatives = p[: len(taxa.ids)].copy(), np.full(len(taxa.ids), np.nan)
        joined[features] = np.minimum(2 * clearest, np.maximum(p[features], p[second]))
        among_relatives[features] = effect[second]
        added = {"p": joined, "feature": taxa.ids, AMONG_RELATIVES: among_relatives}
        found.append(rows.iloc[: len(taxa.ids)].assign(**added))
    return with_rates(pd.concat(found, ignore_index=True), design)
