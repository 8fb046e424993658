"""A fitted model: everything that is stored, and the tables made from it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Optional, Union

import numpy as np
import pandas as pd

from ..core import NONE, BinaryTree, InputError, Notice, clade_numbers, require_memory, warn_of
from .batches import between_batches, is_found
from .components import (
    Batches,
    ChainRecord,
    Climb,
    Division,
    Estimate,
    Nesting,
    Parts,
    Reduction,
    ReplicationRecord,
    Rival,
    Subjects,
    TreeParameters,
)
from .fit_settings import GIVEN, FitSettings
from .held_out import DEFAULT_LINE, MEMBERS_OF
from .intervals import Members, bounds, is_certain, member_variance, reads_worth
from .minor import MinorSets, no_minor_sets
from .sample_counts import DividedReads, SampleCounts

_SAMPLES_AT_ONCE = 500
# Of the centroid. It places the features that only samples which were not learnt from have.
_TRACE = 1e-4


def subcommunity_ids(k: int) -> tuple[str, ...]:
    return tuple(f"subcommunity-{number}" for number in range(1, k + 1))


@dataclass(frozen=True, eq=False)
class Model:
    """A fitted model. Subcommunities are ordered by falling mean abundance.

    Attributes
    ----------
    settings : FitSettings
    notices : tuple of Notice
        What was done to the input, and any warning about the fit.
    sample_ids : tuple of str
        The fitted samples, in the table's order.
    feature_ids : tuple of str
        The fitted features, in the order of the tree's leaves, or else sorted.
    table_feature_ids : tuple of str
        Every feature of the table, in its order.
    sample_reads, sample_log_likelihood : ndarray, (samples,)
        The reads fitted, and the posterior mean of their log-likelihood. For proportions, the
        reads that a sample counted as.
    abundance_estimate : Estimate, (samples, k)
    centroid_estimate : Estimate, (k, features)
    tree : BinaryTree, or None for plain LDA
    tree_parameters : TreeParameters, or None for plain LDA
    chains : ChainRecord
    rivals : tuple of Rival
    reduction_path : tuple of Reduction
        From ``settings.k`` down; empty without ``reduce_k``.
    assigned_shares : ndarray, (k, features), or None in a model of format version 1
        Each feature's share of the reads assigned to each subcommunity.
    replication : ReplicationRecord, or None if it was not checked
    nesting : Nesting, or None for one subcommunity and in format versions 1 and 2
    parts : Parts, or None unless the model came from ``coarsen``
    has_depth, is_overweighted : bool
        Whether the table held counts, and whether far more reads counted than they were worth.
    member_draws : ndarray, (draws, k, features), or None in format versions 1 and 2
        Each feature's share of the average sample through each subcommunity, with draws of its
        error added. One may be below 0.
    error_from_subjects : ndarray, (k,), or None unless the intervals are resampled
        Of the variance from subjects and from clades in each one's abundances, the subjects' share.
    learning_samples : int, or None if it was all
        How many of the samples the subcommunities were learnt from.
    sample_digests : ndarray of int, (samples,), or None in format versions 1 and 2
        A fingerprint of each sample's counts.
    sample_explained : ndarray, (samples,), or None in format versions 1 and 2
        The share of each that the subcommunities explain, as in ``sample_fit``.
    typical_line : float, or None if no samples were held out
        The least that is explained of a typical sample.
    names : tuple of str
        The IDs of published subcommunities; empty for fitted ones.
    division : Division, or None unless the upper and lower tree were learnt
    climb : Climb, or None unless the estimates are a mode, and in format versions 1 to 3
    how_chosen : str
        How K was chosen, for the methods paragraph.
    merge_rule : str
        What the levels were merged by: 'ward', or empty in format versions 1 to 3.
    sample_matched : ndarray, (samples,), or None in format versions 1 to 3
        The share of each that its mix of the subcommunities puts in the right clades.
    batches : Batches, or None if none were given
    lineages : tuple of str
        Of each of ``table_feature_ids``, with '' for none. It is empty if no taxonomy was given,
        and in format versions 1 to 4.
    subjects : Subjects, or None if no groups were given, and in format versions 1 to 4
    counts : SampleCounts, or None for the paper's posterior, and in format versions 1 to 4
        The fitted table, from which ``sample_compositions`` are made.
    corrected_for : str, or None
        The column of batches, if the table came straight from ``correct_batches``.
    minor_sets : MinorSets, or None if none were sought, as in format versions 1 to 4
        What ``minor`` is made from.
    """

    settings: FitSettings
    notices: tuple[Notice, ...]
    sample_ids: tuple[str, ...]
    feature_ids: tuple[str, ...]
    table_feature_ids: tuple[str, ...]
    sample_reads: np.ndarray
    sample_log_likelihood: np.ndarray
    abundance_estimate: Estimate
    centroid_estimate: Estimate
    tree: Optional[BinaryTree]
    tree_parameters: Optional[TreeParameters]
    chains: ChainRecord
    rivals: tuple[Rival, ...] = ()
    reduction_path: tuple[Reduction, ...] = ()
    assigned_shares: Optional[np.ndarray] = None
    replication: Optional[ReplicationRecord] = None
    nesting: Optional[Nesting] = None
    parts: Optional[Parts] = None
    has_depth: bool = True
    is_overweighted: bool = False
    member_draws: Optional[np.ndarray] = None
    error_from_subjects: Optional[np.ndarray] = None
    learning_samples: Optional[int] = None
    sample_digests: Optional[np.ndarray] = None
    sample_explained: Optional[np.ndarray] = None
    typical_line: Optional[float] = None
    names: tuple[str, ...] = ()
    division: Optional[Division] = None
    climb: Optional[Climb] = None
    how_chosen: str = ""
    merge_rule: str = ""
    sample_matched: Optional[np.ndarray] = None
    batches: Optional[Batches] = None
    lineages: tuple[str, ...] = ()
    subjects: Optional[Subjects] = None
    counts: Optional[SampleCounts] = None
    corrected_for: Optional[str] = None
    minor_sets: Optional[MinorSets] = None

    @property
    def subcommunity_ids(self) -> tuple[str, ...]:
        return self.names or subcommunity_ids(len(self.centroid_estimate.mean))

    @property
    def taxonomy(self) -> Optional[pd.Series]:
        """The lineages that the fit was given, by feature ID."""
        if not self.lineages:
            return None
        lineages = pd.Series(self.lineages, list(self.table_feature_ids), name="Taxon")
        return lineages[lineages != ""]

    @property
    def subject_column(self) -> Optional[str]:
        """The name of the column that the fit was given as groups."""
        if self.subjects is not None:
            return self.subjects.column
        return None if self.replication is None else self.replication.groups

    @property
    def line(self) -> float:
        """``typical_line``, or else the default."""
        return DEFAULT_LINE if self.typical_line is None else self.typical_line

    def require_samples(self, action: str) -> None:
        if self.settings.estimation == GIVEN:
            raise InputError(
                f"Give {action} a fitted model: this one was made from published compositions, so "
                "it has no samples, and nothing of how they vary. predict, sample-fit, "
                "assign-reads, associate and compare take it."
            )

    @property
    def standing(self) -> Optional[pd.DataFrame]:
        """Each subcommunity's ``replication``, ``cohesion`` and ``kind``; None if not checked.

        A 'group' replicates, and its members rise and fall together. A 'single' replicates, but
        its members were not shown to. A 'local' one does not replicate: it describes these samples.
        With batches, ``between-batches`` is the share of its variation that lies between them, and
        ``found-in-batches`` counts those that it is found in.
        """
        if (record := self.replication) is None or record.cohesion is None:
            return None
        columns = {"replication": record.by_subcommunity, "cohesion": record.cohesion}
        table = pd.DataFrame({**columns, "kind": record.kinds}, list(self.subcommunity_ids))
        if self.batches is not None:
            abundance, batch = self.abundance_estimate.mean, self.batches.number
            table["between-batches"] = between_batches(abundance, batch).share
            table["found-in-batches"] = is_found(abundance, batch).sum(axis=0)
        return table

    @property
    def minor(self) -> pd.DataFrame:
        """The members of the minor subcommunities, with a row for each feature. It may be empty.

        The columns are ``subcommunity``, ``feature``, its ``share`` of the average sample, and
        ``correlation``: that of its genus with the other members, beyond the subcommunities.
        """
        sets = self.minor_sets or no_minor_sets()
        return pd.DataFrame(
            {
                "subcommunity": np.array(sets.ids, dtype=object)[sets.set_of_feature],
                "feature": np.array(self.feature_ids, dtype=object)[sets.feature],
                "share": sets.share,
                "correlation": sets.correlation[sets.taxon],
            }
        )

    @property
    def clades(self) -> pd.Series:
        """A number for each fitted feature. Those that share one stand in for each other."""
        c, numbers = self.settings.threshold, np.arange(len(self.feature_ids))
        if self.tree is not None and c is not None:
            numbers = clade_numbers(self.tree, c)
        return pd.Series(numbers, list(self.feature_ids), name="clade")

    @property
    def digest(self) -> str:
        """A fingerprint of the fit, by which results that were made from it are recognised."""
        centroids = np.ascontiguousarray(self.centroid_estimate.mean, dtype="<f4")
        return hashlib.sha256(centroids.tobytes()).hexdigest()

    @property
    def has_random_effects(self) -> bool:
        """Whether a subcommunity's composition varies between samples."""
        return self.tree is not None and self.settings.heterogeneity != NONE

    @property
    def abundance(self) -> pd.DataFrame:
        """Samples by subcommunities; each row sums to 1."""
        return pd.DataFrame(
            self.abundance_estimate.mean,
            index=list(self.sample_ids),
            columns=list(self.subcommunity_ids),
            copy=True,
        )

    @property
    def usual_abundance(self) -> np.ndarray:
        """Each subcommunity's share of the average sample; even, if there is none."""
        if not self.sample_ids:
            return np.full(len(self.names), 1 / len(self.names))
        return np.asarray(self.abundance_estimate.mean.mean(axis=0))

    @property
    def composition(self) -> pd.DataFrame:
        """Subcommunities by the table's features: averages or else centroids."""
        if self.is_composition_average:
            return self.average_composition
        return self._over_table_features(self.centroid_estimate.mean, self.subcommunity_ids)

    @property
    def is_composition_average(self) -> bool:
        """A table that needs a limit on its reads departs too far for a centroid to describe it."""
        return self.counts is not None and self.settings.effective_reads is not None

    @property
    def average_composition(self) -> pd.DataFrame:
        """Subcommunities by the table's features: what the reads assigned to each are.

        A centroid has the typical split at every node, so the larger C is, the more it differs
        from this average.
        """
        return self._over_table_features(self.average_shares(), self.subcommunity_ids)

    def average_shares(self) -> np.ndarray:
        """Give ``average_composition`` over the fitted features alone."""
        if self.assigned_shares is not None:
            return self.assigned_shares
        reads = self.abundance_estimate.mean.T * self.sample_reads + 1e-300
        totals = [
            sum(own[batch] @ self.shares_in_samples(row, batch) for batch in self._batches())
            for row, own in enumerate(reads)
        ]
        return np.asarray(np.array(totals) / reads.sum(axis=1, keepdims=True))

    @property
    def members(self) -> Optional[pd.DataFrame]:
        """``average_composition`` with 95% intervals; None in format versions 1 and 2.

        It has a row for each subcommunity and fitted feature, and the columns ``share``,
        ``lower``, ``upper`` and ``certain``. A member is certain if ``lower`` is over a quarter of
        ``share``; another could as well belong elsewhere.
        """
        if (found := self.members_by(lambda shares: shares)) is None:
            return None
        ids = self.subcommunity_ids, self.feature_ids
        index = pd.MultiIndex.from_product(ids, names=["subcommunity", "feature-id"])
        columns = {**found._asdict(), "certain": is_certain(found.share, found.lower)}
        return pd.DataFrame({name: each.ravel() for name, each in columns.items()}, index)

    def members_by(self, total: Callable[[np.ndarray], np.ndarray]) -> Optional[Members]:
        """Give the intervals of taxa, whose features ``total`` adds up in each row of shares."""
        if self.member_draws is None:
            return None
        share, draws = total(self.average_shares()), np.array([*map(total, self.member_draws)])
        reads = reads_worth(self.sample_reads, self.settings.effective_reads).sum()
        variance = member_variance(share, draws, self.usual_abundance * reads)
        return Members(share, *bounds(share, variance))

    def sample_compositions(self, subcommunity: Union[int, str]) -> pd.DataFrame:
        """Give one subcommunity's composition in each sample.

        A model that holds its ``counts`` divides each sample's own reads, so abundances times these
        compositions add up to the sample. Any other gives the paper's posterior means.

        Parameters
        ----------
        subcommunity : int or str
            Its number, from 1, or its ID.

        Returns
        -------
        DataFrame
            Samples by the table's features; each row sums to 1.
        """
        self.require_samples("sample-compositions")
        row, n_samples = self._position_of(subcommunity), len(self.sample_ids)
        require_memory(32.0 * n_samples * len(self.table_feature_ids), "Fit a smaller table")
        if not self.has_random_effects:
            message = (
                "Use fit-ltnlda with its default heterogeneity to see differences: this model "
                "gives all samples the same composition."
            )
            warn_of([Notice("constant-compositions", message)])
        shares = np.vstack([self.members_in_samples(row, batch) for batch in self._batches()])
        frame = self._over_table_features(shares, self.sample_ids)
        frame.attrs[MEMBERS_OF] = self.subcommunity_ids[row]
        return frame

    def members_in_samples(self, row: int, samples: np.ndarray) -> np.ndarray:
        """Give ``sample_compositions`` by position, over the fitted features alone."""
        if self.counts is None:
            return self.shares_in_samples(row, samples)
        return np.asarray(self.divided_reads(samples).members(row).toarray())

    def divided_reads(self, samples: np.ndarray) -> DividedReads:
        """Divide the reads of the samples at these positions. The model must hold its counts."""
        assert self.counts is not None
        shares = self.counts.shares(samples, len(self.feature_ids))
        composition = self.average_shares() + _TRACE * self.centroid_estimate.mean + 1e-30
        return DividedReads(shares, self.abundance_estimate.mean[samples], composition)

    def shares_in_samples(self, row: int, samples: np.ndarray) -> np.ndarray:
        """Give the posterior's composition in these samples, over the fitted features alone."""
        fitted = self.tree_parameters
        if fitted is None or self.tree is None or not self.has_random_effects:
            return np.tile(self.centroid_estimate.mean[row], (len(samples), 1))
        log_odds = np.tile(fitted.untouched_log_odds[row], (len(samples), 1))
        for own, sample in zip(log_odds, samples):
            pairs = slice(*fitted.touched_start[sample : sample + 2])
            own[fitted.touched_node[pairs]] = fitted.touched_log_odds[row, pairs]
        return self.tree.composition(log_odds)

    def _batches(self) -> list[np.ndarray]:
        n_samples = len(self.sample_ids)
        return np.array_split(np.arange(n_samples), -(-n_samples // _SAMPLES_AT_ONCE))

    def _position_of(self, subcommunity: Union[int, str]) -> int:
        ids = self.subcommunity_ids
        for name in (str(subcommunity), f"subcommunity-{subcommunity}"):
            if name in ids:
                return ids.index(name)
        raise InputError(
            f"Choose a subcommunity from {ids[0]} to {ids[-1]}; "
            f"the model has no subcommunity {subcommunity!r}."
        )

    def _over_table_features(self, shares: np.ndarray, rows: tuple[str, ...]) -> pd.DataFrame:
        fitted = pd.DataFrame(shares, index=list(rows), columns=list(self.feature_ids))
        return fitted.reindex(columns=list(self.table_feature_ids), fill_value=0.0)
