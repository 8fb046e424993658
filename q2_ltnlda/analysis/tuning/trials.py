"""The fits of a grid over K and C, and the share of them that one partition does."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import Schedule
from ...data import CountTable, Study
from ...results import TrialReplication, TrialScore, TuningPartition, TuningSettings
from ..fitting.first_compile import compile_kernels
from ..fitting.footprint import require_memory_to_fit
from ..held_out.halves import scored_half
from .grid import equivalent_c


class Outcome(NamedTuple):
    scores: tuple[TrialScore, ...] = ()
    replication: tuple[TrialReplication, ...] = ()


class Trials(ABC):
    """A trial's result depends on the study, the settings and the trial, not on what else is tried.

    ``unit`` gives each sample's fold, or its subject.
    """

    def __init__(self, study: Study, unit: np.ndarray, settings: TuningSettings) -> None:
        assert study.tree is not None
        self.study = study
        self.unit = unit
        self.settings = settings
        self.fitted_c = equivalent_c(study.tree, settings.c_values)

    @cached_property
    def scored(self) -> sparse.csr_matrix:
        """The half of each sample's reads that is scored when the sample is held out."""
        # By position, so that the samples' names play no part.
        names = tuple(map(str, range(len(self.unit))))
        table = CountTable(self.study.counts, names, self.study.feature_ids)
        return scored_half(table, self.settings.random_seed).counts

    def score_partition(
        self, partition: int, num_partitions: int, n_threads: int, progress: bool
    ) -> TuningPartition:
        """Run every ``num_partitions``-th trial. Partitions are counted from 1."""
        outcome = Outcome()
        if trials := self.trials()[partition - 1 :: num_partitions]:
            self._get_ready(min(n_threads, len(trials)), progress)
            outcome = self.run(trials, n_threads, progress)
        return TuningPartition(
            partition=partition,
            num_partitions=num_partitions,
            scores=outcome.scores,
            settings=self.settings,
            fitted_c=tuple(self.fitted_c.values()),
            input_digest=self._digest(),
            notices=self.study.notices,
            replication=outcome.replication,
        )

    @abstractmethod
    def trials(self) -> Sequence:
        """List the pieces of work that partitions share out."""

    @abstractmethod
    def run(self, trials: Sequence, n_threads: int, progress: bool) -> Outcome: ...

    def _digest(self) -> str:
        """Sum up the input, so that partitions of different studies are not collated."""
        counts = self.study.counts
        tree = self.study.tree
        assert tree is not None
        arrays = [counts.data, counts.indices, counts.indptr, tree.left, self.unit]
        arrays += [array for array in (tree.learnt_upper, self.study.genus) if array is not None]
        return hashlib.sha256(np.concatenate(arrays).astype("<i8").tobytes()).hexdigest()

    def _get_ready(self, side_by_side: int, progress: bool) -> None:
        """Compile the kernels, and check that this many of the largest fit have room at once."""
        for with_tree in (True, False):
            compile_kernels(with_tree, announce=progress)
        require_memory_to_fit(
            self.study.counts,
            self.study.tree,
            k=max(self.settings.k_values),
            schedule=Schedule(burn_in=0, draws=1, thin=1, chains=side_by_side),
            n_threads=side_by_side,
            remedy="Lower n_threads or k_values, filter out rare features",
        )
