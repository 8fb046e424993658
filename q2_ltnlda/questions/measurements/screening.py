"""Test each measurement against each subcommunity, by ranks, in the samples that have it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import InputError, Notice, indicator
from ...data import notice_about
from ...results import Model
from ..association.abundances import read_abundance
from ..association.covariates import Names, Question, ask
from ..association.design import Design, straight_design
from ..association.effects import about_subjects, without_empty_samples
from ..association.regression import beyond, false_discovery_rates, scatter_of
from ..tables import read_metadata
from .pairs import pair_tests
from .reading import read_numbers, shared_samples

# A measurement must be known in this many subjects, and in as many samples beyond the adjusters.
LEAST_MEASURED = 3
# More measurements at once would not fit in the processor's cache.
_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Screening:
    """``table`` is the result. The other tables hold what was used."""

    table: pd.DataFrame
    abundance: pd.DataFrame
    measurements: pd.DataFrame
    design: Design
    notices: tuple[Notice, ...]


def _places(table: pd.DataFrame) -> np.ndarray:
    """Number each column's distinct values in order. Each column goes on from the one before."""
    within_column = table.rank(method="dense").to_numpy(int) - 1
    return np.asarray(within_column + len(table) * np.arange(table.shape[1]))


def _ranks(places: np.ndarray) -> np.ndarray:
    """Rank any rows of ``_places``, without sorting again. Ties share their mean rank."""
    ties = np.bincount(places.ravel())
    mean_rank = np.cumsum(ties) - ties / 2
    return np.asarray(mean_rank[places] - len(places) * np.arange(places.shape[1]))


def _correlations_within(ranks: pd.DataFrame, design: Design) -> np.ndarray:
    """Give how alike a subject's samples are, in each column. A missing rank takes the middle."""
    if design.subject.max() + 1 == len(design.subject):
        return np.zeros(ranks.shape[1])
    residual = beyond(design.matrix, ranks.fillna(0.5).to_numpy())
    return scatter_of(residual, indicator(design.subject)).correlation


def _alike(is_known: np.ndarray, correlation: np.ndarray) -> Iterator[list[int]]:
    """Gather the measurements that can share a fit: with the same samples and the same weights."""
    gathered = defaultdict(list)
    for column, known in enumerate(is_known.T):
        gathered[known.tobytes(), correlation[column]].append(column)
    for columns in gathered.values():
        for start in range(0, len(columns), _AT_ONCE):
            yield columns[start : start + _AT_ONCE]


def _tests(shares: pd.DataFrame, numbers: pd.DataFrame, design: Design) -> pd.DataFrame:
    ranks = numbers.rank(pct=True)
    # Weighing subjects gains power only as far as both columns differ between them.
    of_shares = _correlations_within(shares.rank(pct=True), design).mean()
    correlation = np.minimum(_correlations_within(ranks, design), of_shares)
    # To one digit, so that many measurements share their weights.
    correlation = np.floor(10 * correlation) / 10

    places = _places(shares)
    outcomes = ranks.to_numpy()
    is_known = ~np.isnan(outcomes)
    effect = np.empty((shares.shape[1], numbers.shape[1]))
    p = np.empty_like(effect)
    for columns in _alike(is_known, correlation):
        rows = is_known[:, columns[0]]
        subject, _ = pd.factorize(design.subject[rows])
        effect[:, columns], p[:, columns] = pair_tests(
            regressors=_ranks(places[rows]),
            outcomes=outcomes[:, columns][rows],
            adjusters=design.matrix[rows],
            by_subject=indicator(subject),
            correlation_within=correlation[columns[0]],
        )
    pairs = pd.MultiIndex.from_product([shares, numbers], names=["subcommunity", "measurement"])
    results = {"effect": effect.ravel(), "p": p.ravel(), "q": false_discovery_rates(p.ravel())}
    return pd.DataFrame(results, pairs).reset_index()


def _testable(numbers: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, list[Notice]]:
    is_known = numbers.notna().to_numpy()
    subjects = (indicator(design.subject) @ is_known > 0).sum(axis=0)
    spare_samples = is_known.sum(axis=0) - design.matrix.shape[1]
    is_scarce = np.minimum(subjects, spare_samples) < LEAST_MEASURED
    is_constant = (numbers.min() == numbers.max()).to_numpy() & ~is_scarce
    notices = notice_about(
        "scarce-measurements",
        f"Measurements that too few {design.unit}s have were left out",
        numbers.columns[is_scarce],
        "column",
    )
    notices += notice_about(
        "constant-measurements",
        "Measurements that do not vary were left out",
        numbers.columns[is_constant],
        "column",
    )
    if (is_scarce | is_constant).all():
        raise InputError(
            f"Give measurements that vary, in more {design.unit}s, or adjust for less: none can "
            f"be tested. {' '.join(notice.message for notice in notices)}"
        )
    return numbers.loc[:, ~(is_scarce | is_constant)], notices


def _roles(question: Question) -> list[str]:
    return [*filter(None, [question.subject]), *question.adjust_for]


def _metadata_of(metadata: Any, measurements: pd.DataFrame, question: Question) -> pd.DataFrame:
    """With no metadata, the subjects and the adjusters may stand among the measurements."""
    if metadata is not None:
        return read_metadata(metadata)
    if lacking := [name for name in _roles(question) if name not in measurements]:
        raise InputError(f"Give the metadata too: the measurements have no column {lacking[0]!r}.")
    # A column of text may name subjects that the user forgot to give.
    texts = measurements.select_dtypes(exclude="number").columns
    return measurements.loc[:, measurements.columns.isin([*texts, *_roles(question)])]


def screen_measurements(
    abundance: Any,
    measurements: Any,
    metadata: Any,
    subject: str | None,
    adjust_for: Names,
    model: Model | None = None,
) -> Screening:
    shares, about_empty = without_empty_samples(read_abundance(abundance, model))
    measured = read_metadata(measurements, "measurements")
    samples, about_unshared = shared_samples(shares.index, measured.index)
    question = ask([], subject, adjust_for=adjust_for)
    metadata = _metadata_of(metadata, measured, question)
    if not _roles(question):
        # A sample that the metadata lack then needs nothing from them.
        metadata = metadata.reindex(samples)
    design = straight_design(metadata, samples, question)

    shares = shares.loc[design.metadata.index]
    numbers, about_columns = read_numbers(measured.loc[shares.index], _roles(question))
    numbers, about_untestable = _testable(numbers, design)
    notices = (
        *about_empty,
        *about_unshared,
        *design.covariates.notices,
        *about_columns,
        *about_untestable,
        *about_subjects(design, 100 * shares.to_numpy(), model),
    )
    return Screening(
        table=_tests(shares, numbers, design),
        abundance=shares,
        measurements=numbers,
        design=design,
        notices=notices,
    )
