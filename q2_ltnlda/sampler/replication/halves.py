"""Fit two halves of the subjects apart, and let each half's model describe the same samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..inputs.study import Study
from ..inputs.weighing import weigh
from ..results.labels import match_abundances
from ..search.clades import leading_clades
from ..search.quick import abundance_under, descend
from ..seeds import Purpose, generator

_MOST_SAMPLES_IN_HALF = 500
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


def count_splits(study: Study) -> int:
    return int(np.clip(_CELLS_IN_ALL_SPLITS // study.counts.nnz, _LEAST_SPLITS, _MOST_SPLITS))


class Halves:
    """Quick fits of a study's halves at one C. Each ``purpose`` has splits of its own."""

    def __init__(
        self,
        study: Study,
        subject: np.ndarray,
        c: int | None,
        effective_reads: float | None,
        seed: int,
        purpose: Purpose,
    ) -> None:
        self.clades = leading_clades(weigh(study.counts, effective_reads), study.tree, c)
        self.splits = count_splits(study)
        self._subject, self._seed, self._purpose = subject, seed, purpose

    def fit(self, number: int, most_k: int, least_k: int) -> Iterator[Split]:
        """Give one split at each K from ``most_k`` down. Neither half knows of the other."""
        rng, counts = generator(self._seed, self._purpose, number), self.clades.counts
        rows = split_subjects(self._subject, rng)
        one, other = (counts[each] for each in rows)
        for first, second in zip(*(descend(each, most_k, least_k, rng) for each in (one, other))):
            of_first = np.vstack([first.abundance, abundance_under(first.composition, other)])
            of_second = np.vstack([abundance_under(second.composition, one), second.abundance])
            yield Split(
                Half(rows[0], first.composition, of_first),
                Half(rows[1], second.composition, of_second),
            )
