"""The taxa among which minor subcommunities are sought, and who is whose close relative."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import add_up, indicator
from ...data import FAMILY, GENUS, Lineage, Study, Taxa, as_shares, mean_shares
from ..division.genera import find_genera

LEAST_MEMBERS = 3
# A taxon with more of the average sample is the subcommunities' own business.
MOST_SHARE_OF_MINOR = 0.05
# If one family has this share of the members, they may be one organism's misplaced reads.
MOST_OF_ONE_FAMILY = 0.75
# Each half of the subjects needs a few that carry a taxon.
_LEAST_CARRIERS = 6
# Every pair is correlated, so only the most widespread and abundant are taken.
_MOST_TAXA = 500


class Candidates(NamedTuple):
    shares: sparse.csr_matrix  # samples, taxa
    taxon_of_feature: np.ndarray  # -1 for a feature of none
    lineages: list[Lineage]  # by taxon, down to the genus
    families: list[str | int]  # by taxon: a name or, where there is none, a small clade's number

    def are_relatives(self, members: np.ndarray) -> bool:
        """Reads that were named only to a rank above a fellow's are likely that fellow's own."""
        lineages = [self.lineages[member] for member in members]
        above = {lineage[:depth] for lineage in lineages for depth in range(1, len(lineage))}
        families = [
            self.families[member] for member in members if self.lineages[member] not in above
        ]
        if len(families) < LEAST_MEMBERS:
            return True
        return max(Counter(families).values()) >= MOST_OF_ONE_FAMILY * len(families)


def _family(lineage: Lineage) -> str | None:
    """A genus with no family above it is a family of its own."""
    name_at = {level.rank: level.name for level in lineage}
    return name_at.get(FAMILY) or name_at.get(GENUS)


def _taxon_numbers(taxa: Taxa, lineages: list[Lineage]) -> np.ndarray:
    """A genus is one taxon, and so is a family's unresolved rest. Any other feature is its own."""
    number = -1 - np.arange(len(lineages))
    if taxa.genera is not None:
        # Namesakes in different families are one taxon, so that its name covers what it says.
        of_name, _ = pd.factorize(np.array(taxa.genera.labels))
        has_family = np.array([_family(lineage) is not None for lineage in lineages])
        number = np.where(has_family, of_name[taxa.genera.group_of], number)
    return np.asarray(pd.factorize(number)[0])


def find_candidates(study: Study, taxonomy: pd.Series | None, subject: np.ndarray) -> Candidates:
    taxa = Taxa(study.feature_ids, taxonomy)
    lineages = taxa.paths_to_genus()
    taxon = _taxon_numbers(taxa, lineages)
    shares = add_up(as_shares(study.counts), taxon)
    carriers = (indicator(subject) @ shares).getnnz(axis=0)
    is_rare = np.asarray(shares.mean(axis=0)).ravel() <= MOST_SHARE_OF_MINOR
    size = np.asarray(shares.sqrt().sum(axis=0)).ravel() * (is_rare & (carriers >= _LEAST_CARRIERS))
    kept = np.argsort(-size, kind="stable")[: min(_MOST_TAXA, np.count_nonzero(size))]
    number = np.full(shares.shape[1], -1)
    number[kept] = np.arange(len(kept))

    leaders = pd.Series(mean_shares(study.counts)).groupby(taxon).idxmax().to_numpy()[kept]
    small_clade = taxon if taxa.has_name[leaders].all() else find_genera(study).number

    def family(feature: int) -> str | int:
        lineage = lineages[feature]
        return (_family(lineage) or lineage[-1].name) if lineage else int(small_clade[feature])

    return Candidates(
        shares=shares[:, kept],
        taxon_of_feature=number[taxon],
        lineages=[lineages[feature] for feature in leaders],
        families=[family(feature) for feature in leaders],
    )
