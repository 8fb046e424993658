"""The taxa that are tested: features, and the genera or clades above them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ..inputs.table import CountTable
from ..machine.memory import require_memory
from ..problems import InputError
from ..results.model import Model
from ..taxonomy.taxa import Taxa

# A taxon in fewer subjects could hardly give a finding, and would only dilute the others'.
_LEAST_SUBJECTS, _LEAST_IN_A_SMALL_STUDY = 8, 3


@dataclass(frozen=True, eq=False)
class Candidates:
    """The first ``features`` of them are features, and the rest are sums of two or more.

    Those that have the same number in ``genus`` or in ``clade`` are relatives.
    """

    ids: list[str]
    labels: list[str]
    shares: np.ndarray  # samples, candidates
    features: int
    holds: sparse.csr_matrix  # candidates, features
    genus: np.ndarray
    clade: np.ndarray


def _clades(table: CountTable, model: Model) -> np.ndarray:
    """A feature that the model lacks is a clade of its own."""
    known = model.clades.reindex(list(table.feature_ids)).to_numpy(float)
    return np.asarray(pd.factorize(np.where(known >= 0, known, -1 - np.arange(len(known))))[0])


def _least(subject: np.ndarray) -> int:
    return int(np.clip((subject.max() + 1) // 5, _LEAST_IN_A_SMALL_STUDY, _LEAST_SUBJECTS))


def _is_common(shares: sparse.csr_matrix, subject: np.ndarray) -> np.ndarray:
    by_subject = sparse.csr_matrix((np.ones(len(subject)), (subject, np.arange(len(subject)))))
    return np.asarray((by_subject @ shares).getnnz(axis=0) >= _least(subject))


def candidates_of(
    table: CountTable, model: Model, taxonomy: pd.Series | None, subject: np.ndarray
) -> Candidates:
    shares = table.counts.multiply(1 / table.sample_reads[:, None]).tocsr()
    taxa, clade = Taxa(table.feature_ids, taxonomy), _clades(table, model)
    genera, size = taxa.genera, np.asarray(shares.mean(axis=0)).ravel()
    group = clade if genera is None else genera.group_of
    belongs = sparse.csr_matrix(((size > 0) * 1.0, (np.arange(len(group)), group)))
    belongs.eliminate_zeros()
    features = np.flatnonzero(_is_common(shares, subject))
    sums = np.flatnonzero(_is_common(shares @ belongs, subject) & (belongs.getnnz(axis=0) > 1))
    if not len(features):
        raise InputError(
            f"Add subjects, or collapse the table to genera: no feature is found in "
            f"{_least(subject)} or more of them, so none can be tested."
        )
    require_memory(64.0 * len(subject) * (len(features) + len(sums)), "Filter out rare features")
    if genera is None:
        largest = pd.Series(size).groupby(group).idxmax()
        ids = labels = [f"{taxa.labels[largest[it]]} and relatives" for it in sums]
    else:
        ids = [f"{genera.keys[it]} (all)" for it in sums]
        labels = [f"{genera.labels[it]} (all)".replace(") (", ", ") for it in sums]
    # A feature that is named only to its genus must not be taken for all of that genus.
    own = [
        it + " (unclassified)" * (f"{it} (all)" in labels) for it in np.array(taxa.labels)[features]
    ]
    return Candidates(
        ids=[*(table.feature_ids[it] for it in features), *ids],
        labels=[*map(str, own), *labels],
        shares=sparse.hstack([shares[:, features], shares @ belongs[:, sums]]).toarray(),
        features=len(features),
        holds=sparse.vstack([sparse.eye(len(features)), belongs[features][:, sums].T]).tocsr(),
        genus=group[features],
        clade=clade[features],
    )
