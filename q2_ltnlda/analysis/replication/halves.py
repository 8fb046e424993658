"""Fit two halves of the subjects apart, and let each half's model describe the same samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import Purpose, generator
from ...data import LEAST_SUBJECTS_TO_HALVE, Study, as_shares, weigh
from ...results import match_abundances
from ...sampler import abundance_under, descend, leading_clades

_MOST_SAMPLES_IN_HALF = 500
# With more, a study of few batches would get the same split every time.
_TRIES = 5
# A small study's splits differ most and cost least, so it gets more of them.
_LEAST_SPLITS, _MOST_SPLITS, _CELLS_IN_ALL_SPLITS = 10, 30, 250_000


class Half(NamedTuple):
    """A model of half the subjects, and its abundances for the samples of both halves."""

    rows: np.ndarray
    composition: np.ndarray  # clades, k
    abundance: np.ndarray  # the rows of the first half and then of the second, k


class Split(NamedTuple):
    first: Half
    second: Half

    @property
    def rows(self) -> np.ndarray:
        return np.concatenate([self.first.rows, self.second.rows])

    def held_out(self) -> Iterator[tuple[Half, np.ndarray, np.ndarray]]:
        """Give each half, with the other's rows and its own abundances for them."""
        size = len(self.first.rows)
        yield self.first, self.second.rows, self.first.abundance[size:]
        yield self.second, self.first.rows, self.second.abundance[:size]

    def lined_up(self, reference: np.ndarray) -> Split:
        """Put each half's subcommunities in the order of a reference's abundances."""
        halves = []
        for rows, composition, abundance in self:
            order = match_abundances(reference, abundance)
            halves.append(Half(rows, composition[:, order], abundance[:, order]))
        return Split(*halves)


def split_subjects(subject: np.ndarray, rng: np.random.Generator) -> list[np.ndarray]:
    """Give the samples of two halves, with as many subjects in each."""
    side = (rng.permutation(subject.max() + 1) % 2)[subject]
    halves = (rng.permutation(np.flatnonzero(side == each)) for each in (0, 1))
    return [np.sort(rows[:_MOST_SAMPLES_IN_HALF]) for rows in halves]


def are_enough_to_halve(batch: np.ndarray) -> bool:
    """``batch`` is -1 for a sample in none."""
    sizes = np.bincount(batch + 1)[1:]
    return bool(
        np.count_nonzero(sizes) >= LEAST_SUBJECTS_TO_HALVE and sizes.max() <= sizes.sum() / 2
    )


def _sides_of_batches(batch: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Give each batch in turn to the half that is smaller so far."""
    sizes = np.bincount(batch)
    side, totals = np.empty(len(sizes), dtype=int), [0, 0]
    for each in rng.permutation(len(sizes)):
        side[each] = smaller = int(totals[1] < totals[0])
        totals[smaller] += sizes[each]
    return np.asarray(side[batch])


def split_batches(
    counts: sparse.csr_matrix, subject: np.ndarray, batch: np.ndarray, rng: np.random.Generator
) -> list[np.ndarray]:
    """Give the samples of two halves that share no batch and no subject.

    Of a few such splits, the one with the most alike halves is taken: infants cannot be expected to
    give the subcommunities of adults. A subject stays in the half that has more of its samples.
    """
    roots, batch = as_shares(counts).sqrt(), pd.factorize(batch)[0]

    def unlikeness(side: np.ndarray) -> float:
        return float(np.linalg.norm((side / side.sum() - (1 - side) / (1 - side).sum()) @ roots))

    side = min((_sides_of_batches(batch, rng) for _ in range(_TRIES)), key=unlikeness)
    lean = np.bincount(subject, side - 0.5)
    is_kept = side == (lean + rng.uniform(-0.25, 0.25, len(lean)) > 0)[subject]
    halves = [rng.permutation(np.flatnonzero(is_kept & (side == each))) for each in (0, 1)]
    if not min(map(len, halves)):
        return split_subjects(subject, rng)
    return [np.sort(rows[:_MOST_SAMPLES_IN_HALF]) for rows in halves]


def count_splits(study: Study) -> int:
    return int(np.clip(_CELLS_IN_ALL_SPLITS // study.counts.nnz, _LEAST_SPLITS, _MOST_SPLITS))


class Halves:
    """Quick fits of a study's halves at one C. Each ``purpose`` has splits of its own.

    With a ``batch`` for each sample, the halves share none.
    """

    def __init__(
        self,
        study: Study,
        subject: np.ndarray,
        c: int | None,
        effective_reads: float | None,
        seed: int,
        purpose: Purpose,
        batch: np.ndarray | None = None,
    ) -> None:
        self.clades = leading_clades(weigh(study.counts, effective_reads), study.tree, c)
        # Splits of batches differ far more than those of subjects.
        self.splits = count_splits(study) if batch is None else _MOST_SPLITS
        self._subject, self._batch, self._seed, self._purpose = subject, batch, seed, purpose

    def fit(self, number: int, most_k: int, least_k: int) -> Iterator[Split]:
        """Give one split at each K from ``most_k`` down. Neither half knows of the other."""
        rng, counts = generator(self._seed, self._purpose, number), self.clades.counts
        if self._batch is None:
            rows = split_subjects(self._subject, rng)
        else:
            rows = split_batches(counts, self._subject, self._batch, rng)
        one, other = (counts[each] for each in rows)
        for first, second in zip(*(descend(each, most_k, least_k, rng) for each in (one, other))):
            of_first = np.vstack([first.abundance, abundance_under(first.composition, other)])
            of_second = np.vstack([abundance_under(second.composition, one), second.abundance])
            yield Split(
                Half(rows[0], first.composition, of_first),
                Half(rows[1], second.composition, of_second),
            )
