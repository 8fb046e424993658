"""Fit two halves of the subjects apart, and let each half's model describe the same samples."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..inputs.study import Study
from ..inputs.weighing import weigh
from ..kernels.layout import Layout, lay_out
from ..machine.jobs import Report
from ..models.base import Execution, Sampler
from ..models.choice import new_sampler
from ..results.labels import match_abundances
from ..search.climbing import climb
from ..search.peaks import find_peak, levels_of
from ..search.sketch import leading_features, prune
from ..seeds import Purpose, generator
from ..settings import Priors

SPLITS = 10
_FEATURES, _MOST_SAMPLES_IN_HALF = 300, 300
_APPLYING_STEPS = 40
# The splits belong to the table, not to a run: whether a study replicates is one fact about it.
_SEED = 0
# The rows of each half, the levels that each is searched on, and both halves together.
_Layouts = tuple[list[np.ndarray], list[list[Layout]], Layout]


class Half(NamedTuple):
    """A model of half the subjects, and its abundances for the samples of both halves."""

    rows: np.ndarray
    model: Sampler
    abundance: np.ndarray


@dataclass(frozen=True, eq=False)
class Split:
    rows: np.ndarray
    halves: tuple[Half, Half]

    @property
    def abundances(self) -> tuple[np.ndarray, np.ndarray]:
        first, second = (half.abundance for half in self.halves)
        return first, second[:, match_abundances(first, second)]


def split_subjects(subject: np.ndarray, number: int) -> list[np.ndarray]:
    """Give the samples of two halves, with as many subjects in each."""
    rng = generator(_SEED, Purpose.SPLITS, number)
    side = (rng.permutation(subject.max() + 1) % 2)[subject]
    halves = (rng.permutation(np.flatnonzero(side == each)) for each in (0, 1))
    return [np.sort(rows[:_MOST_SAMPLES_IN_HALF]) for rows in halves]


class Replication:
    """Quick fits of a study's halves, on its leading features. ``c`` is None for LDA."""

    def __init__(
        self,
        study: Study,
        subject: np.ndarray,
        effective_reads: float | None,
        priors: Priors,
        starts: int,
    ) -> None:
        self.features = leading_features(study.counts, _FEATURES)
        self.counts = study.counts[:, self.features].sorted_indices()
        self.tree = None if study.tree is None else prune(study.tree, self.features)
        self.subject, self.effective_reads = subject, effective_reads
        self.priors, self.starts = priors, starts
        self._laid_out = cache(self._lay_out_split)

    def fit(self, k: int, c: int | None, number: int, report: Report) -> Split:
        """Fit the halves of one split, neither knowing anything of the other."""
        halves, levels, both = self._laid_out(number, c is None)
        fitted = []
        for side in range(2):
            rng = generator(_SEED, Purpose.SPLITS, number, side, k)
            model = new_sampler(levels[side][-1], k, c, self.priors, rng, Execution(report=report))
            find_peak(model, self.starts, levels[side])
            fitted.append(Half(halves[side], model, self.apply(model, both).abundance))
        return Split(np.concatenate(halves), (fitted[0], fitted[1]))

    def _lay_out_split(self, number: int, is_lda: bool) -> _Layouts:
        halves = split_subjects(self.subject, number)
        levels = [levels_of(self.lay_out(self.counts[rows], is_lda)) for rows in halves]
        return halves, levels, self.lay_out(self.counts[np.concatenate(halves)], is_lda)

    def lay_out(self, counts: sparse.csr_matrix, is_lda: bool) -> Layout:
        return lay_out(weigh(counts, self.effective_reads), None if is_lda else self.tree)

    @staticmethod
    def apply(model: Sampler, layout: Layout) -> Sampler:
        applied = model.on(layout)
        applied.fix(model.shared())
        climb(applied, _APPLYING_STEPS)
        return applied
