"""Which samples come from the same subject."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..problems import InputError, Notice
from .weighing import reads_by_sample
from .wording import listed

LEAST_SUBJECTS_TO_HALVE = 4
_MOST_SAMPLES, _LEAST_SAMPLES = 1000, 16
_MOST_PATTERNS = 10
_DEPTH = 2000
# Real cohorts give up to 0.11 with one sample a subject, and from 0.13 with four.
_TWIN_EXCESS = 0.15


def subject_numbers(sample_ids: Sequence[str], groups: pd.Series | None) -> np.ndarray:
    """Number the subjects from 0. Without ``groups``, each sample is its own."""
    if groups is None:
        return np.arange(len(sample_ids))
    labels = groups.rename(index=str).reindex(list(sample_ids))
    if labels.isna().any():
        raise InputError(
            "Give every sample a value in the groups column, or filter the table. It has none "
            f"for {listed(labels.index[labels.isna()], 'sample')}."
        )
    return np.asarray(pd.factorize(labels)[0])


class Subjects(NamedTuple):
    """The subject of each sample, and the name of the column that gave them."""

    number: np.ndarray
    column: str | None

    @property
    def size(self) -> int:
        return int(self.number.max()) + 1


def read_subjects(sample_ids: Sequence[str], groups: pd.Series | None) -> Subjects:
    column = None if groups is None else str(groups.name or "groups")
    return Subjects(subject_numbers(sample_ids, groups), column)


def _twin_excess(counts: sparse.csr_matrix) -> float:
    """Measure how far a sample's likest other outdoes its least like, beyond the main patterns.

    What is left of independent samples correlates as often negatively as positively.
    """
    logs = counts.multiply(_DEPTH / reads_by_sample(counts)[:, None]).tocsr().log1p()
    logs = logs[:, logs.getnnz(axis=0) > 1]
    products = (logs @ logs.T).toarray()
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    size, axes = np.linalg.eigh(products)
    minor = np.s_[: -min(_MOST_PATTERNS, len(size) // 8)]
    rest = axes[:, minor] * np.sqrt(np.maximum(size[minor], 0))
    rest /= np.linalg.norm(rest, axis=1, keepdims=True) + 1e-12
    correlation = rest @ rest.T
    np.fill_diagonal(correlation, 0)
    return float(np.median(correlation.max(axis=1) + correlation.min(axis=1)))


def about_repeated_measures(counts: sparse.csr_matrix) -> list[Notice]:
    """Warn, for samples with no groups, if most of them have a near twin."""
    if counts.shape[0] < _LEAST_SAMPLES or _twin_excess(counts[:_MOST_SAMPLES]) < _TWIN_EXCESS:
        return []
    message = (
        "Give the column of subjects as groups (--m-groups-file and --m-groups-column): the "
        "samples look like repeated measures, since most have a near twin. A subject that is in "
        "both halves of the study makes its own peculiarities seem to replicate."
    )
    return [Notice("repeated-measures", message)]
