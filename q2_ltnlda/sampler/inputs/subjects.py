"""Which samples come from the same subject."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..problems import InputError, Notice
from .metadata import as_text
from .weighing import reads_by_sample
from .wording import counted, listed

# Replication can be measured with the first, and is the default criterion from the second.
LEAST_SUBJECTS_TO_HALVE, LEAST_SUBJECTS = 4, 12
_MOST_SAMPLES, _LEAST_SAMPLES = 1000, 16
_MOST_PATTERNS = 10
_DEPTH = 2000
# Real cohorts give up to 0.11 with one sample a subject, and from 0.13 with four.
_TWIN_EXCESS = 0.15
_NAMES_A_SUBJECT = re.compile(
    "subject|patient|participant|individual|person|volunteer|donor|mouse|animal|infant|child"
    r"|woman|mother|baby|household|(^|[^a-z])(ind|pid|host|cage|rat|pig|cow|dog|twin)(id|[^a-z]|$)",
    re.IGNORECASE,
)
_NAMES_A_TRAIT = re.compile(
    r"(^|[^a-z])(sex|gender|age|type|group|status|weight|height|bmi|taxid|diet|common|scientific"
    r"|body|site|state|treatment|strain|genotype|species|day|week|month|time|date|visit)([^a-z]|$)",
    re.IGNORECASE,
)


def subject_numbers(sample_ids: Sequence[str], groups: pd.Series | None) -> np.ndarray:
    """Number the subjects from 0. Without ``groups``, each sample is its own."""
    if groups is None:
        return np.arange(len(sample_ids))
    labels = groups.rename(index=str).reindex(list(sample_ids))
    labels = labels.map(as_text, na_action="ignore")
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


def named_like_subjects(metadata: pd.DataFrame) -> list[str]:
    """List the columns that are named like subjects, the finest first."""

    def words(name: object) -> str:
        return re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name))

    named = (name for name in metadata if _NAMES_A_SUBJECT.search(words(name)))
    not_traits = (name for name in named if not _NAMES_A_TRAIT.search(words(name)))
    return sorted(not_traits, key=lambda name: -metadata[name].nunique())


def subject_columns(metadata: pd.DataFrame) -> list[str]:
    """List those of them that show several subjects, sampled more than once."""
    named = named_like_subjects(metadata)
    return [name for name in named if 1 < metadata[name].nunique() < metadata[name].count()]


def about_subject_columns(metadata: pd.DataFrame, parameter: str) -> list[Notice]:
    """Warn that the metadata seem to name subjects, which ``parameter`` was not given."""
    return [
        Notice(
            "repeated-measures",
            f"If {name!r} names subjects, give it as {parameter}: its {metadata[name].nunique():,} "
            f"values are shared by {metadata[name].count():,} samples, and a subject's samples "
            "are not independent evidence.",
        )
        for name in subject_columns(metadata)[:1]
    ]


def about_ungrouped(metadata: pd.DataFrame) -> list[Notice]:
    """Warn of a study whose replication takes each sample for a subject."""
    name = next(iter(named_like_subjects(metadata)), None)
    if name is None or not 0 < (subjects := metadata[name].nunique()) < metadata[name].count():
        return []
    if subjects >= LEAST_SUBJECTS:
        return about_subject_columns(metadata, "groups")
    message = (
        f"Do not assume that other subjects have these subcommunities: {name!r} names only "
        f"{counted(subjects, 'subject')}, so replication shows that they hold across these samples."
    )
    return [Notice("repeated-measures", message)]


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
