"""Find the column that should have been the subject: cages, litters or households."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import Notice, variation_between
from ...data import (
    as_subjects,
    guess_subjects,
    in_words,
    is_named_like_batches,
    is_named_like_subjects,
    numbered,
    read_column,
)
from .design import Design
from .regression import beyond, span_of

# Below this p-value, the samples of a cluster are alike.
_ALIKE = 0.05
# A stricter one, for when the samples are the only sign of clusters.
_CLEARLY_ALIKE = _ALIKE / 5
# Less variation between clusters is rounding error.
_NO_VARIATION = 1e-12
# What a column must look like to be tried as numbered cages, if its name does not say so.
_LEAST_CAGES_IN_AN_ARM = 3
_MOST_CAGES_IN_AN_ARM = 100
_MOST_SUBJECTS_IN_A_CAGE = 15
_NAMES_HOUSING = re.compile(
    r"cage|litter|house|family|(^|[^a-z])(pen|tank|box|plot|pot|hive|nest|dam|coop)s?(id|[^a-z]|$)",
    re.IGNORECASE,
)
_NAMES_A_VISIT = re.compile("time|day|week|month|visit|phase|period|stage", re.IGNORECASE)


class Cluster(NamedTuple):
    """A column's values as numbers, and a tested column that is constant within each."""

    name: str
    number: np.ndarray
    treatment: str


class _Renumbered(NamedTuple):
    """A column whose values may stand for other cages in each arm."""

    name: str
    arm_name: str
    number: np.ndarray  # of the column's value
    cage: np.ndarray  # of the value and the arm together


def _is_nested(inner: np.ndarray, outer: np.ndarray) -> bool:
    """Say whether each inner group lies within one outer group. Both are numbered from 0."""
    combination = inner * (outer.max() + 1) + outer
    return bool(len(np.unique(combination)) == inner.max() + 1)


def _crossed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Number the combinations of two groupings."""
    number, _ = pd.factorize(first * (second.max() + 1) + second)
    return np.asarray(number)


def _p_of_clusters(
    residual: np.ndarray, unit: np.ndarray, cluster: np.ndarray, fitted: int
) -> float:
    """Test whether clusters differ more than their units do, once ``fitted`` means are fitted."""
    means = pd.DataFrame(residual).groupby(unit).mean().to_numpy()
    _, first_sample_of_unit = np.unique(unit, return_index=True)
    variation = variation_between(means, cluster[first_sample_of_unit], fitted=fitted)
    if variation is None or variation.between.sum() < _NO_VARIATION:
        return 1.0
    covariance = np.atleast_2d(np.cov(means.T))
    independent_outcomes = np.trace(covariance) ** 2 / (covariance**2).sum()
    return float(variation.pooled(independent_outcomes).p_value)


def _means_fitted(cluster: np.ndarray, matrix: np.ndarray) -> int:
    """Count the means of clusters that these columns fit."""
    is_constant = [_is_nested(cluster, numbered(pd.Series(column))) for column in matrix.T]
    return span_of(matrix[:, is_constant]).rank


def _treatments(design: Design) -> dict[str, np.ndarray]:
    """Number the values of each tested column."""
    return {column.name: numbered(column.values) for column in design.covariates.columns}


def _coarser_columns(design: Design) -> Iterator[tuple[str, np.ndarray]]:
    """Give the unused columns whose values hold whole subjects."""
    for name, values in design.metadata.items():
        cluster = numbered(as_subjects(values).values)
        is_coarser = cluster.max() < design.subject.max() and _is_nested(design.subject, cluster)
        if is_coarser and name not in design.values and not read_column(values).is_measured:
            yield str(name), cluster


def _is_named_like_housing(name: str) -> bool:
    return bool(_NAMES_HOUSING.search(in_words(name)))


def _is_named_like_clusters(name: str) -> bool:
    return (
        _is_named_like_housing(name) or is_named_like_subjects(name) or is_named_like_batches(name)
    )


def _looks_like_clusters(cluster: np.ndarray, subject: np.ndarray, treatments: int) -> bool:
    """Two to a treatment are as likely finer treatments, and a few ties are a measurement's."""
    sizes = pd.Series(subject).groupby(cluster).nunique()
    return bool(len(sizes) > 2 * treatments and sizes[sizes > 1].sum() > sizes.sum() / 2)


def _trend(design: Design, name: str) -> np.ndarray:
    """Give a column for the line that a measurement in whole numbers would follow, or none."""
    column = read_column(design.metadata[name])
    if not column.is_numeric or _is_named_like_clusters(name):
        return np.empty((len(design.subject), 0))
    values = column.values.fillna(column.values.mean()).to_numpy()
    return np.asarray((values - values.mean()) / values.std())[:, None]


def nested_columns(design: Design) -> list[Cluster]:
    """Give the columns in which each value had one treatment, from the finest."""
    treatments = _treatments(design)
    clusters = []
    for name, number in _coarser_columns(design):
        constant = {
            treatment: level for treatment, level in treatments.items() if _is_nested(number, level)
        }
        combinations = len(set(zip(*(level.tolist() for level in constant.values()))))
        # With no more clusters than that, the column only repeats the treatment.
        if not constant or number.max() + 1 <= combinations:
            continue
        has_sizes_of_clusters = _looks_like_clusters(number, design.subject, combinations)
        if has_sizes_of_clusters or _is_named_like_clusters(name):
            clusters.append(Cluster(name, number, treatment=next(iter(constant))))
    return sorted(clusters, key=lambda cluster: -cluster.number.max())


def _about_nested(design: Design, residual: np.ndarray) -> str:
    """Look for the coarsest column within the treatments whose samples are alike."""
    alike: list[Cluster] = []
    for cluster in nested_columns(design):
        # Racks of cages seem alike because cages are, so each is held against the next finer.
        finer = (inner.number for inner in alike[::-1] if _is_nested(inner.number, cluster.number))
        unit = next(finer, design.subject)
        matrix = np.hstack([design.matrix, _trend(design, cluster.name)])
        fitted = _means_fitted(cluster.number, matrix)
        if _p_of_clusters(beyond(matrix, residual), unit, cluster.number, fitted) < _ALIKE:
            alike.append(cluster)
    if not alike:
        return ""
    name, number, treatment = alike[-1]
    subject = design.question.subject
    instead = "" if subject is None else f", in place of {subject!r}"
    return (
        f"If {name!r} names subjects, give it as subject{instead}; so too if it names cages, "
        f"litters, households or batches. Within each of its {number.max() + 1:,} values, "
        f"{treatment!r} is the same and samples are alike, so chance differences between "
        "those look like findings."
    )


def _arms(design: Design) -> dict[str, np.ndarray]:
    """Number the levels of each tested column of groups."""
    columns = design.covariates.columns
    return {column.name: numbered(column.values) for column in columns if not column.is_numeric}


def _perhaps_renumbered(design: Design) -> list[_Renumbered]:
    """Pair each unused column with each column of arms in which its values recur."""
    arms = {name: arm for name, arm in _arms(design).items() if _is_nested(design.subject, arm)}
    return [
        _Renumbered(name=name, arm_name=arm_name, number=number, cage=_crossed(number, arm))
        for name, number in _coarser_columns(design)
        for arm_name, arm in arms.items()
        if number.max() > 0 and not _is_nested(number, arm)
    ]


def _about_renumbered(design: Design, residual: np.ndarray) -> str:
    """Look for cages that are numbered 1, 2, 3 in one arm, and 1, 2, 3 again in the next."""
    candidates = _perhaps_renumbered(design)
    for name, arm_name, number, cage in candidates:
        cages = cage.max() + 1
        if _is_named_like_housing(name):
            matrix = design.matrix
            threshold = _ALIKE
        else:
            cages_in_an_arm = number.max() + 1
            is_crowded = design.subject.max() >= _MOST_SUBJECTS_IN_A_CAGE * cages
            if is_crowded or not _LEAST_CAGES_IN_AN_ARM <= cages_in_an_arm <= _MOST_CAGES_IN_AN_ARM:
                continue
            # A trait such as sex acts alike in every arm. Only what differs speaks for cages.
            matrix = np.hstack([design.matrix, np.eye(cages_in_an_arm)[number]])
            threshold = _CLEARLY_ALIKE / len(candidates)
        fitted = _means_fitted(cage, matrix)
        if _p_of_clusters(beyond(matrix, residual), design.subject, cage, fitted) < threshold:
            return (
                f"If {name!r} numbers cages, litters or households anew within each {arm_name!r}, "
                f"give each of the {cages:,} an ID of its own, and give that as "
                "subject. Samples within each are alike, so chance differences between those look "
                "like findings."
            )
    return ""


def _about_joined(design: Design, residual: np.ndarray) -> str:
    """Look for a subject's ID that stands for another subject in each arm."""
    subject = design.subject
    name = design.question.subject
    for arm_name, arm in _arms(design).items():
        if name is None or _is_nested(subject, arm):
            continue
        subject_in_arm = _crossed(subject, arm)
        fitted = _means_fitted(subject, design.matrix)
        finer = guess_subjects(design.metadata.drop(columns=[name, *design.values]))
        # A cage may be sampled at several visits, but each of its mice is in one arm.
        if finer is not None and finer.duplicated().any():
            is_doubtful = _is_nested(numbered(finer), subject_in_arm)
        else:
            is_doubtful = _is_named_like_housing(name) and not _NAMES_A_VISIT.search(arm_name)
        # An ID's samples are then alike within an arm, but not from one arm to the next.
        sample = np.arange(len(subject))
        are_strangers = (
            _p_of_clusters(residual, sample, subject_in_arm, fitted) < _CLEARLY_ALIKE
            and _p_of_clusters(residual, subject_in_arm, subject, fitted) > _ALIKE
        )
        if is_doubtful or are_strangers:
            return (
                f"If {name!r} is numbered anew within each {arm_name!r}, give each an ID of its "
                f"own. Here the same {name!r} occurs under several levels of {arm_name!r}, and was "
                "taken for one subject that went through them."
            )
    return ""


def _about_repeats(design: Design) -> list[Notice]:
    """Look for a column of subjects, if the user gave none."""
    values = guess_subjects(design.metadata.drop(columns=list(design.values)))
    if design.question.subject or values is None or not 1 < values.nunique() < values.count():
        return []
    subject = numbered(values)
    for treatment in _treatments(design).values():
        if _is_nested(subject, treatment) and _is_nested(treatment, subject):
            return []
    message = (
        f"If {values.name!r} names subjects, give it as subject: its {values.nunique():,} values "
        f"are shared by {values.count():,} samples, and a subject's samples are not "
        "independent evidence."
    )
    return [Notice("repeated-measures", message)]


def about_clusters(design: Design, shares: np.ndarray) -> list[Notice]:
    """``shares`` has the rows of the design."""
    residual = beyond(design.matrix, shares)
    for check in (_about_nested, _about_renumbered, _about_joined):
        if message := check(design, residual):
            return [Notice("clusters", message)]
    return _about_repeats(design)
