"""A fitted model: everything that is stored, and the tables made from it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np
import pandas as pd

from ..heterogeneity import DIAGONAL, KINDS, NONE, WITH_THRESHOLD
from ..machine.memory import require_memory
from ..problems import InputError, Notice, warn_of
from ..settings import (
    INTERVALS,
    POSTERIOR,
    InputPolicy,
    Priors,
    Schedule,
    require_choice,
    require_effective_reads,
)
from ..tree import BinaryTree
from .held_out import DEFAULT_LINE
from .intervals import Members, bounds, is_certain, member_variance

GROUP, SINGLE, LOCAL = STANDINGS = ("group", "single", "local")
SAMPLED, MODE, GIVEN = ESTIMATIONS = ("sampled", "mode", "given")
_SAMPLES_AT_ONCE = 500
OPTIONAL_PARAMETERS = ("lower_precision", "edge_probability", "log_dispersion")
SHARED_PARAMETERS = ("mean_log_odds", "node_variance", *OPTIONAL_PARAMETERS)


def subcommunity_ids(k: int) -> tuple[str, ...]:
    return tuple(f"subcommunity-{number}" for number in range(1, k + 1))


@dataclass(frozen=True, eq=False)
class Estimate:
    """Posterior means or modes, 95% intervals and diagnostics, as arrays of one shape.

    ``rhat`` is the rank-normalised split R-hat and ``ess`` the bulk effective
    sample size. Both are NaN for a constant, for a mode, and with fewer than four draws.
    """

    mean: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    rhat: np.ndarray
    ess: np.ndarray


def certain_estimate(mean: np.ndarray) -> Estimate:
    return Estimate(mean, mean, mean, *np.full((2, *mean.shape), np.nan))


def part_of(estimate: Estimate, where: Any) -> Estimate:
    return Estimate(*(np.ascontiguousarray(field[where]) for field in vars(estimate).values()))


@dataclass(frozen=True, eq=False)
class TreeParameters:
    """Posterior means of the parameters at the tree's inner nodes.

    Attributes
    ----------
    mean_log_odds, node_variance : ndarray, (k, nodes)
        Mean and variance, across samples, of the log-odds of going left.
    informing_samples : ndarray, (k, nodes)
        The information on ``node_variance``, as a number of samples whose
        log-odds are known exactly. Where it is small, the variance is the prior's.
    touched_start : ndarray of int, (samples + 1,)
    touched_node : ndarray of int, (pairs,)
        Sample ``d`` has reads under the nodes
        ``touched_node[touched_start[d]:touched_start[d + 1]]``.
    touched_log_odds : ndarray, (k, pairs)
        At those nodes, the log-odds of the sample's mean composition.
    untouched_log_odds : ndarray, (k, nodes)
        The same for any sample with no read under the node.
    lower_precision, edge_probability : ndarray, (k, lower nodes, lower nodes), or None
        For heterogeneity 'block': the precision of the lower tree's log-odds,
        and the chance that its graph joins two nodes.
    log_dispersion : ndarray, (k, nodes), or None
        For 'dirichlet-tree', where ``mean_log_odds`` are those of the mean split.
    """

    mean_log_odds: np.ndarray
    node_variance: np.ndarray
    informing_samples: np.ndarray
    touched_start: np.ndarray
    touched_node: np.ndarray
    touched_log_odds: np.ndarray
    untouched_log_odds: np.ndarray
    lower_precision: Optional[np.ndarray] = None
    edge_probability: Optional[np.ndarray] = None
    log_dispersion: Optional[np.ndarray] = None


@dataclass(frozen=True, eq=False)
class ChainRecord:
    """What each chain found.

    Attributes
    ----------
    log_likelihood : ndarray, (chains, draws)
    overall_abundance : ndarray, (chains, draws, k)
        Each subcommunity's mean abundance over the samples, with labels matched.
    pooled : ndarray of bool, (chains,)
        The chains that the estimates come from.
    distance : ndarray, (chains,)
        Total variation distance of each chain's abundances from the estimate.
    score : ndarray, (chains,)
        The approximate log evidence of the mode in which each chain ended.
    similarity : ndarray, (chains, k)
        How like each subcommunity the chain's version is, from 0 to 1.
    reproducibility : ndarray, (k,)
        The share of the chains that found each subcommunity.
    shared_start : bool
        Whether all the chains began at one search's result, and not each at its own.
    """

    log_likelihood: np.ndarray
    overall_abundance: np.ndarray
    pooled: np.ndarray
    distance: np.ndarray
    score: np.ndarray
    similarity: np.ndarray
    reproducibility: np.ndarray
    shared_start: bool = False


@dataclass(frozen=True, eq=False)
class Rival:
    """Another solution, which some chains found. Its labels are matched to the model's.

    Attributes
    ----------
    chains : tuple of int
        Those chains, counted from 0, with the best first. The rest describes that one.
    score, distance : float
        As in ``ChainRecord``.
    abundance : ndarray, (samples, k)
    centroid : ndarray, (k, features)
    """

    chains: tuple[int, ...]
    score: float
    distance: float
    abundance: np.ndarray
    centroid: np.ndarray


@dataclass(frozen=True, eq=False)
class ReplicationRecord:
    """How well models of two halves of the subjects agree on each subcommunity.

    Attributes
    ----------
    agreement : ndarray, (splits, k)
        In each split: 1 is full agreement, and 0 that of chance.
    distance : ndarray, (splits,)
        Total variation between the abundances that the two models give the same samples.
    subjects : int
    groups : str, or None if each sample counted as a subject
        The name of the column of subjects.
    cohesion : ndarray, (k,), or None in a model of format version 2
    kinds : tuple of str
        As in ``Model.standing``; empty in a model of format version 2.
    """

    agreement: np.ndarray
    distance: np.ndarray
    subjects: int
    groups: Optional[str]
    cohesion: Optional[np.ndarray] = None
    kinds: tuple[str, ...] = ()

    @property
    def by_subcommunity(self) -> np.ndarray:
        return np.asarray(self.agreement.mean(axis=0))


@dataclass(frozen=True, eq=False)
class Nesting:
    """How the subcommunities join into coarser ones, and what only the draws could say of those.

    Attributes
    ----------
    mergers : ndarray of int, (k - 1, 2)
        The two branches that each merger joins. Branches 0 to k - 1 are the subcommunities, and
        merger ``i`` makes branch ``k + i``.
    abundance_estimate : Estimate, (samples, k - 1)
    centroid_estimate : Estimate, (k - 1, features)
    replication : ReplicationRecord, or None if it was not checked
        Of each merger. Its ``distance`` is that of the level after each, as (splits, k - 1).
    error_from_subjects : ndarray, (k - 1,), or None
        Of each merger, as in ``Model``.
    """

    mergers: np.ndarray
    abundance_estimate: Estimate
    centroid_estimate: Estimate
    replication: Optional[ReplicationRecord] = None
    error_from_subjects: Optional[np.ndarray] = None


@dataclass(frozen=True, eq=False)
class Parts:
    """The fitted subcommunities that a coarser level adds up, which still describe new samples.

    Attributes
    ----------
    member_of : ndarray of int, (parts,)
        The subcommunity of this level that each belongs to, from 0.
    centroid : ndarray, (parts, features)
    mean_log_odds, node_variance, lower_precision, edge_probability, log_dispersion
        As in ``TreeParameters``, with a row for each part; None where the model has none.
    """

    member_of: np.ndarray
    centroid: np.ndarray
    mean_log_odds: Optional[np.ndarray] = None
    node_variance: Optional[np.ndarray] = None
    lower_precision: Optional[np.ndarray] = None
    edge_probability: Optional[np.ndarray] = None
    log_dispersion: Optional[np.ndarray] = None


@dataclass(frozen=True)
class Reduction:
    """One K that ``reduce_k`` tried, its approximate log evidence, and whether it went there."""

    k: int
    score: float
    kept: bool


@dataclass(frozen=True)
class FitSettings:
    """Everything needed to repeat a fit. Plain LDA has no ``c``, and of the priors uses alpha.

    ``effective_reads`` is the limit that was used, or None if every read had its full weight.
    ``intervals`` are 'posterior', as in the paper, or 'resampled'. ``estimation`` is 'sampled';
    'mode', which counts as one chain of one draw, whatever the schedule; or 'given', for published
    compositions, which have no samples and no chains.
    """

    k: int
    c: Optional[int]
    priors: Priors
    schedule: Schedule
    policy: InputPolicy
    pg_method: str
    random_seed: int
    reduce_k: bool = False
    heterogeneity: str = DIAGONAL
    effective_reads: Optional[float] = None
    intervals: str = POSTERIOR
    estimation: str = SAMPLED

    def __post_init__(self) -> None:
        require_choice("heterogeneity", self.heterogeneity, KINDS)
        require_choice("intervals", self.intervals, INTERVALS)
        require_choice("estimation", self.estimation, ESTIMATIONS)
        if self.effective_reads is not None:
            require_effective_reads(self.effective_reads)

    @property
    def threshold(self) -> Optional[int]:
        """C, if it plays a part in the fit."""
        return self.c if self.heterogeneity in WITH_THRESHOLD else None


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

    @property
    def subcommunity_ids(self) -> tuple[str, ...]:
        return self.names or subcommunity_ids(len(self.centroid_estimate.mean))

    @property
    def line(self) -> float:
        """``typical_line``, or else the default."""
        return DEFAULT_LINE if self.typical_line is None else self.typical_line

    def require_samples(self, action: str) -> None:
        if self.settings.estimation == GIVEN:
            raise InputError(
                f"Give {action} a fitted model: this one was made from published compositions, so "
                "it has no samples, and nothing of how they vary. predict, "
                "sample-fit, assign-reads "
                "and associate take it."
            )

    @property
    def standing(self) -> Optional[pd.DataFrame]:
        """Each subcommunity's ``replication``, ``cohesion`` and ``kind``; None if not checked.

        A 'group' replicates, and its members rise and fall together. A 'single' replicates, but
        is one taxon or clade. A 'local' one does not replicate, and describes these samples only.
        """
        if (record := self.replication) is None or record.cohesion is None:
            return None
        columns = {"replication": record.by_subcommunity, "cohesion": record.cohesion}
        return pd.DataFrame({**columns, "kind": record.kinds}, list(self.subcommunity_ids))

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
        """Subcommunities by the table's features; each row is a centroid."""
        return self._over_table_features(self.centroid_estimate.mean, self.subcommunity_ids)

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
        reads = self.abundance_estimate.mean.mean(axis=0) * self.sample_reads.sum(dtype=float)
        return Members(share, *bounds(share, member_variance(share, draws, reads)))

    def sample_compositions(self, subcommunity: Union[int, str]) -> pd.DataFrame:
        """Give one subcommunity's composition in each sample.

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
        shares = np.vstack([self.shares_in_samples(row, batch) for batch in self._batches()])
        return self._over_table_features(shares, self.sample_ids)

    def shares_in_samples(self, row: int, samples: np.ndarray) -> np.ndarray:
        """Give ``sample_compositions`` by position, over the fitted features alone."""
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
