"""What a stored model is made of."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

GROUP, SINGLE, LOCAL = STANDINGS = ("group", "single", "local")
OPTIONAL_PARAMETERS = ("lower_precision", "edge_probability", "log_dispersion")
SHARED_PARAMETERS = ("mean_log_odds", "node_variance", *OPTIONAL_PARAMETERS)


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
        ``touched_node[touched_start[d]:touched_start[d + 1]]``. The mode of a large table leaves
        out those under which it has only traces.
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
    between_batches : bool
        Whether the halves had no batch in common either.
    """

    agreement: np.ndarray
    distance: np.ndarray
    subjects: int
    groups: Optional[str]
    cohesion: Optional[np.ndarray] = None
    kinds: tuple[str, ...] = ()
    between_batches: bool = False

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


@dataclass(frozen=True, eq=False)
class Division:
    """The evidence on which genera's members count apart, for each clade that was examined.

    Attributes
    ----------
    node : ndarray of int, (clades,)
        The clade's top. Its members count apart if ``Model.tree.learnt_upper`` marks that.
    predictability : ndarray, (clades,)
        How much of the balance between its members the other genera predict, in other subjects.
    has_dominant : ndarray of bool, (clades,)
        Whether two of its members each fill samples on their own.
    turnover : ndarray, (clades,)
        The share of it that a typical sample gives to other members than usual.
    needed : float
        The predictability from which members count apart.
    are_genera : bool
        False if there was no taxonomy, so that small clades stood for genera.
    strays : int
        How many features the given tree had inside another genus's clade. In ``Model.tree`` they
        are beside it. It is 0 in format versions 1 to 4.
    """

    node: np.ndarray
    predictability: np.ndarray
    has_dominant: np.ndarray
    turnover: np.ndarray
    needed: float
    are_genera: bool
    strays: int = 0


@dataclass(frozen=True, eq=False)
class Subjects:
    """Which samples come from the same subject.

    Attributes
    ----------
    number : ndarray of int, (samples,)
        Each sample's subject, from 0.
    column : str, or None if each sample counts as a subject
    """

    number: np.ndarray
    column: Optional[str]

    @property
    def size(self) -> int:
        return int(self.number.max()) + 1


@dataclass(frozen=True, eq=False)
class Batches:
    """The runs, kits or cohorts of the samples.

    Attributes
    ----------
    column : str
    names : tuple of str
        Those that have at least two samples.
    number : ndarray of int, (samples,)
        Each sample's place in ``names``, or -1.
    """

    column: str
    names: tuple[str, ...]
    number: np.ndarray


@dataclass(frozen=True)
class Climb:
    """How a mode was reached. ``last_change`` is how far the abundances moved at the end."""

    steps: int
    last_change: float
    has_converged: bool


@dataclass(frozen=True)
class Reduction:
    """One K that ``reduce_k`` tried, its approximate log evidence, and whether it went there."""

    k: int
    score: float
    kept: bool
