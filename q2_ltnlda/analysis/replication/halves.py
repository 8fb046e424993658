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

# Bounds the cost of a split in a large study.
_MOST_SAMPLES_IN_HALF = 500
# With more, a study of few batches would get the same split every time.
_TRIES = 5
# A small study's splits differ most and cost least, so it gets more of them.
_LEAST_SPLITS = 10
_MOST_SPLITS = 30
_CELLS_IN_ALL_SPLITS = 400_000
# Under the half that one sample adds to a subject's lean, so that it only breaks ties.
_TIE_BREAK = 0.25


class Half(NamedTuple):
    """A model of half the subjects, and its abundances for the samples of both halves."""

    rows: np.ndarray
    composition: np.ndarray  # clades, k
    abundance: np.ndarray  # the rows of the first half and then of the second, k


class HeldOut(NamedTuple):
    """A half's model, with the rows of the other half and its abundances for them."""

    half: Half
    rows: np.ndarray
    abundance: np.ndarray


class Split(NamedTuple):
    first: Half
    second: Half

    @property
    def rows(self) -> np.ndarray:
        return np.concatenate([self.first.rows, self.second.rows])

    def held_out(self) -> Iterator[HeldOut]:
        size = len(self.first.rows)
        yield HeldOut(self.first, self.second.rows, self.first.abundance[size:])
        yield HeldOut(self.second, self.first.rows, self.second.abundance[:size])

    def lined_up(self, reference: np.ndarray) -> Split:
        """Put each half's subcommunities in the order of a reference's abundances."""
        halves = []
        for half in (self.first, self.second):
            order = match_abundances(reference, half.abundance)
            halves.append(Half(half.rows, half.composition[:, order], half.abundance[:, order]))
        return Split(*halves)


def _drawn_rows(is_in_half: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Give the marked rows in order or, of too many, a random choice."""
    shuffled = rng.permutation(np.flatnonzero(is_in_half))
    return np.sort(shuffled[:_MOST_SAMPLES_IN_HALF])


def split_subjects(subject: np.ndarray, rng: np.random.Generator) -> list[np.ndarray]:
    """Give the samples of two halves, with as many subjects in each."""
    side_of_subject = rng.permutation(subject.max() + 1) % 2
    side = side_of_subject[subject]
    return [_drawn_rows(side == 0, rng), _drawn_rows(side == 1, rng)]


def are_enough_to_halve(batch: np.ndarray) -> bool:
    """Tell whether whole batches can make two halves. ``batch`` is -1 for a sample in none."""
    sizes = np.bincount(batch + 1)[1:]
    if np.count_nonzero(sizes) < LEAST_SUBJECTS_TO_HALVE:
        return False
    return bool(sizes.max() <= sizes.sum() / 2)


def _sides_of_batches(batch: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Give each batch in turn to the half that is smaller so far, and return the samples' sides."""
    sizes = np.bincount(batch)
    side_of_batch = np.empty(len(sizes), dtype=int)
    samples_on_side = [0, 0]
    for number in rng.permutation(len(sizes)):
        smaller = 1 if samples_on_side[1] < samples_on_side[0] else 0
        side_of_batch[number] = smaller
        samples_on_side[smaller] += sizes[number]
    return np.asarray(side_of_batch[batch])


def split_batches(
    counts: sparse.csr_matrix, subject: np.ndarray, batch: np.ndarray, rng: np.random.Generator
) -> list[np.ndarray]:
    """Give the samples of two halves that share no batch and no subject.

    Of a few such splits, the one with the most alike halves is taken: infants cannot be expected to
    give the subcommunities of adults. A subject stays in the half that has more of its samples.
    """
    roots = as_shares(counts).sqrt()
    batch, _ = pd.factorize(batch)

    def unlikeness(side: np.ndarray) -> float:
        contrast = side / side.sum() - (1 - side) / (1 - side).sum()
        return float(np.linalg.norm(contrast @ roots))

    side = min((_sides_of_batches(batch, rng) for _ in range(_TRIES)), key=unlikeness)
    lean = np.bincount(subject, weights=side - 0.5)
    side_of_subject = lean + rng.uniform(-_TIE_BREAK, _TIE_BREAK, len(lean)) > 0
    is_kept = side == side_of_subject[subject]
    first = _drawn_rows(is_kept & (side == 0), rng)
    second = _drawn_rows(is_kept & (side == 1), rng)
    if len(first) == 0 or len(second) == 0:
        return split_subjects(subject, rng)
    return [first, second]


def _count_splits(counts: sparse.csr_matrix) -> int:
    cells_in_split = counts[: 2 * _MOST_SAMPLES_IN_HALF].nnz
    return int(np.clip(_CELLS_IN_ALL_SPLITS // cells_in_split, _LEAST_SPLITS, _MOST_SPLITS))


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
        self.splits = _count_splits(self.clades.counts) if batch is None else _MOST_SPLITS
        self._subject = subject
        self._batch = batch
        self._seed = seed
        self._purpose = purpose

    def fit_whole(self, most_k: int, least_k: int) -> dict[int, np.ndarray]:
        """Give every sample's abundances at each K, from a fit to as many as two halves hold."""
        counts = self.clades.counts
        rng = generator(self._seed, self._purpose)
        # Content order is as good as a shuffle.
        fits = descend(counts[: 2 * _MOST_SAMPLES_IN_HALF], most_k, least_k, rng)
        if counts.shape[0] <= 2 * _MOST_SAMPLES_IN_HALF:
            return {fit.k: fit.abundance for fit in fits}
        return {fit.k: abundance_under(fit.composition, counts) for fit in fits}

    def fit(self, number: int, most_k: int, least_k: int) -> Iterator[Split]:
        """Give one split at each K from ``most_k`` down. Neither half knows of the other."""
        rng = generator(self._seed, self._purpose, number)
        counts = self.clades.counts
        if self._batch is None:
            first_rows, second_rows = split_subjects(self._subject, rng)
        else:
            first_rows, second_rows = split_batches(counts, self._subject, self._batch, rng)
        first_counts = counts[first_rows]
        second_counts = counts[second_rows]
        first_fits = descend(first_counts, most_k, least_k, rng)
        second_fits = descend(second_counts, most_k, least_k, rng)
        for first, second in zip(first_fits, second_fits):
            second_by_first = abundance_under(first.composition, second_counts)
            first_by_second = abundance_under(second.composition, first_counts)
            by_first = np.vstack([first.abundance, second_by_first])
            by_second = np.vstack([first_by_second, second.abundance])
            yield Split(
                Half(first_rows, first.composition, by_first),
                Half(second_rows, second.composition, by_second),
            )
