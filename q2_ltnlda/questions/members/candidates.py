"""The taxa that are tested: features, and the genera or clades above them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, indicator, require_memory
from ...data import CountTable, Grouping, Taxa, as_shares
from ...results import Model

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
    from_table: sparse.csr_matrix  # the table's features, candidates

    def shares_in(self, table: CountTable) -> np.ndarray:
        return np.asarray((as_shares(table.counts) @ self.from_table).toarray())


def _genus_labels(genera: Grouping) -> list[str]:
    """Namesakes in different families are told apart, since neither is all of that name."""
    times, labels = Counter(genera.labels), []
    for label, lineage in zip(genera.labels, genera.keys):
        above = lineage.split("; ")[-2:-1] if times[label] > 1 else []
        labels.append(f"{label} ({' in '.join(['all', *above])})".replace(") (", ", "))
    return labels


def _clades(table: CountTable, model: Model) -> np.ndarray:
    """A feature that the model lacks is a clade of its own."""
    known = model.clades.reindex(list(table.feature_ids)).to_numpy(float)
    return np.asarray(pd.factorize(np.where(known >= 0, known, -1 - np.arange(len(known))))[0])


def _least(subject: np.ndarray) -> int:
    return int(np.clip((subject.max() + 1) // 5, _LEAST_IN_A_SMALL_STUDY, _LEAST_SUBJECTS))


def _is_common(shares: sparse.csr_matrix, subject: np.ndarray) -> np.ndarray:
    return np.asarray((indicator(subject) @ shares).getnnz(axis=0) >= _least(subject))


def candidates_of(
    table: CountTable, model: Model, taxonomy: pd.Series | None, subject: np.ndarray
) -> Candidates:
    shares = as_shares(table.counts)
    taxa, clade = Taxa(table.feature_ids, taxonomy), _clades(table, model)
    genera, size = taxa.genera, np.asarray(shares.mean(axis=0)).ravel()
    group = clade if genera is None else genera.group_of
    belongs = indicator(group).T.tocsr()
    features = np.flatnonzero(_is_common(shares, subject))
    sums = np.flatnonzero(_is_common(shares @ belongs, subject) & ((size > 0) @ belongs > 1))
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
        of_genera = _genus_labels(genera)
        labels = [of_genera[it] for it in sums]
    from_table = sparse.hstack([sparse.eye(len(size)).tocsr()[:, features], belongs[:, sums]])
    return Candidates(
        ids=[*(table.feature_ids[it] for it in features), *ids],
        labels=[*(taxa.labels[it] for it in features), *labels],
        shares=(shares @ from_table).toarray(),
        features=len(features),
        holds=sparse.vstack([sparse.eye(len(features)), belongs[features][:, sums].T]).tocsr(),
        genus=group[features],
        clade=clade[features],
        from_table=from_table.tocsr(),
    )
