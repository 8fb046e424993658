"""The taxa that are tested: features, and the genera or clades above them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from ...analysis import MinorSet, minor_sets_of
from ...core import InputError, indicator, require_memory
from ...data import CountTable, Grouping, Taxa, as_shares
from ...results import Model

# A taxon in fewer subjects could hardly give a finding, and would only dilute the others'.
_LEAST_SUBJECTS = 8
_LEAST_IN_A_SMALL_STUDY = 3
# For each sample and candidate: the tests hold several arrays of that size.
_BYTES_FOR_A_SHARE = 64.0


@dataclass(frozen=True, eq=False)
class Candidates:
    """The first ``features`` of them are features, and the rest are sums of two or more.

    Those that have the same number in ``genus`` or in ``clade`` are relatives. The last are the
    model's ``minor`` subcommunities, as far as the table has them.
    """

    ids: list[str]
    labels: list[str]
    shares: np.ndarray  # samples, candidates
    features: int
    holds: sparse.csr_matrix  # candidates, features
    genus: np.ndarray
    clade: np.ndarray
    from_table: sparse.csc_matrix  # the table's features, candidates
    minor: list[MinorSet]

    @property
    def first_minor(self) -> int:
        return len(self.ids) - len(self.minor)

    def minor_holding(self, taxon: int) -> int | None:
        """Give the minor subcommunity that all of a feature or genus belongs to, if any."""
        features = self.from_table[:, taxon]
        in_common = (features.T @ self.from_table[:, self.first_minor :]).toarray().ravel()
        holding = np.flatnonzero(in_common == features.nnz)
        return self.first_minor + int(holding[0]) if len(holding) else None

    @property
    def feature_shares(self) -> np.ndarray:
        return self.shares[:, : self.features]

    def shares_in(self, table: CountTable) -> np.ndarray:
        return np.asarray((as_shares(table.counts) @ self.from_table).toarray())


def _genus_labels(genera: Grouping) -> list[str]:
    """Namesakes in different families are told apart, since neither is all of that name."""
    namesakes = Counter(genera.labels)
    labels = []
    for label, lineage in zip(genera.labels, genera.keys):
        ranks = lineage.split("; ")
        scope = f"all in {ranks[-2]}" if namesakes[label] > 1 and len(ranks) > 1 else "all"
        # A label that ends in brackets gets no second pair.
        labels.append(f"{label} ({scope})".replace(") (", ", "))
    return labels


def _clades(table: CountTable, model: Model) -> np.ndarray:
    """A feature that the model lacks is a clade of its own."""
    known = model.clades.reindex(list(table.feature_ids)).to_numpy(float)
    unique_to_feature = -1 - np.arange(len(known))
    clade, _ = pd.factorize(np.where(known >= 0, known, unique_to_feature))
    return np.asarray(clade)


def _least_subjects(subject: np.ndarray) -> int:
    """Give how many subjects must have a taxon: a fifth of them, within bounds."""
    return int(np.clip((subject.max() + 1) // 5, _LEAST_IN_A_SMALL_STUDY, _LEAST_SUBJECTS))


def _is_common(shares: sparse.csr_matrix, subject: np.ndarray) -> np.ndarray:
    return np.asarray((indicator(subject) @ shares).getnnz(axis=0) >= _least_subjects(subject))


def _minor_in(
    table: CountTable, model: Model, taxonomy: pd.Series | None, subject: np.ndarray
) -> tuple[list[MinorSet], sparse.csr_matrix]:
    """Give the minor subcommunities that enough subjects have, and the table's features in each."""
    sets = minor_sets_of(model, taxonomy)
    number = {minor.id: place for place, minor in enumerate(sets)}
    of_feature = model.minor.set_index("feature")["subcommunity"].map(number)
    of_column = of_feature.reindex(list(table.feature_ids)).fillna(-1).to_numpy(int)
    belongs = indicator(of_column, len(sets)).T.tocsr()
    common = np.flatnonzero(_is_common(table.counts @ belongs, subject))
    return [sets[place] for place in common], belongs[:, common]


def candidates_of(
    table: CountTable, model: Model, taxonomy: pd.Series | None, subject: np.ndarray
) -> Candidates:
    shares = as_shares(table.counts)
    mean_share = np.asarray(shares.mean(axis=0)).ravel()
    taxa = Taxa(table.feature_ids, taxonomy)
    clade = _clades(table, model)
    genera = taxa.genera
    group = clade if genera is None else genera.group_of
    belongs = indicator(group).T.tocsr()  # features, groups
    features = np.flatnonzero(_is_common(shares, subject))
    has_several_features = (mean_share > 0) @ belongs > 1
    sums = np.flatnonzero(_is_common(shares @ belongs, subject) & has_several_features)
    if not len(features):
        raise InputError(
            f"Add subjects, or collapse the table to genera: no feature is found in "
            f"{_least_subjects(subject)} or more of them, so none can be tested."
        )
    candidates = len(features) + len(sums)
    require_memory(_BYTES_FOR_A_SHARE * len(subject) * candidates, "Filter out rare features")
    if genera is None:
        largest = pd.Series(mean_share).groupby(group).idxmax()
        sum_labels = [f"{taxa.labels[largest[number]]} and relatives" for number in sums]
        sum_ids = sum_labels
    else:
        genus_labels = _genus_labels(genera)
        sum_labels = [genus_labels[genus] for genus in sums]
        sum_ids = [f"{genera.keys[genus]} (all)" for genus in sums]
    picks_features = sparse.eye(len(mean_share)).tocsr()[:, features]
    minor, in_minor = _minor_in(table, model, taxonomy, subject)
    sum_ids = [*sum_ids, *(minor_set.id for minor_set in minor)]
    sum_labels = [*sum_labels, *(f"Minor subcommunity {minor_set.number}" for minor_set in minor)]
    in_sums = sparse.hstack([belongs[:, sums], in_minor]).tocsr()
    from_table = sparse.hstack([picks_features, in_sums])
    return Candidates(
        ids=[*(table.feature_ids[feature] for feature in features), *sum_ids],
        labels=[*(taxa.labels[feature] for feature in features), *sum_labels],
        shares=(shares @ from_table).toarray(),
        features=len(features),
        holds=sparse.vstack([sparse.eye(len(features)), in_sums[features].T]).tocsr(),
        genus=group[features],
        clade=clade[features],
        from_table=from_table.tocsc(),
        minor=minor,
    )
