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

_ALIKE = 0.05
# What a column must look like to be tried as numbered cages, if its name does not say so.
_LEAST_IN_AN_ARM, _MOST_IN_AN_ARM, _MOST_IN_A_CAGE = 3, 100, 15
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


def _is_nested(inner: np.ndarray, outer: np.ndarray) -> bool:
    return bool(len(np.unique(inner * (outer.max() + 1) + outer)) == inner.max() + 1)


def _crossed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray(pd.factorize(first * (second.max() + 1) + second)[0])


def _p_of_clusters(residual: np.ndarray, unit: np.ndarray, cluster: np.ndarray, used: int) -> float:
    """Test whether clusters differ more than their units do, once ``used`` means are fitted."""
    means = pd.DataFrame(residual).groupby(unit).mean().to_numpy()
    cluster_of_unit = cluster[np.unique(unit, return_index=True)[1]]
    variation = variation_between(means, cluster_of_unit, fitted=used)
    if variation is None or variation.between.sum() < 1e-12:
        return 1.0
    covariance = np.atleast_2d(np.cov(means.T))
    outcomes = np.trace(covariance) ** 2 / (covariance**2).sum()
    return float(variation.pooled(outcomes).p_value)


def _fixed_within(cluster: np.ndarray, matrix: np.ndarray) -> int:
    """Count the means of clusters that these columns fit."""
    is_constant = [_is_nested(cluster, numbered(pd.Series(column))) for column in matrix.T]
    return len(span_of(matrix[:, is_constant])[1])


def _treatments(design: Design) -> dict[str, np.ndarray]:
    return {column.name: numbered(column.values) for column in design.covariates.columns}


def _coarser_columns(design: Design) -> Iterator[tuple[str, np.ndarray]]:
    """Give the unused columns whose values hold whole subjects."""
    for name, values in design.metadata.items():
        cluster = numbered(as_subjects(values).values)
        is_coarser = cluster.max() < design.subject.max() and _is_nested(design.subject, cluster)
        if is_coarser and name not in design.values and not read_column(values).is_measured:
            yield str(name), cluster


def _is_named_like_clusters(name: str) -> bool:
    is_housing = bool(_NAMES_HOUSING.search(in_words(name)))
    return is_housing or is_named_like_subjects(name) or is_named_like_batches(name)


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
    tested, found = _treatments(design), []
    for name, cluster in _coarser_columns(design):
        constant = [each for each, level in tested.items() if _is_nested(cluster, level)]
        combinations = len({*zip(*(tested[each].tolist() for each in constant))})
        # With no more clusters than that, the column only repeats the treatment.
        is_finer = bool(constant) and cluster.max() + 1 > combinations
        if is_finer and (
            _looks_like_clusters(cluster, design.subject, combinations)
            or _is_named_like_clusters(name)
        ):
            found.append(Cluster(name, cluster, constant[0]))
    return sorted(found, key=lambda it: -it.number.max())


def _about_nested(design: Design, residual: np.ndarray) -> str:
    found: list[Cluster] = []
    for cluster in nested_columns(design):
        # Racks of cages seem alike because cages are, so each is held against the next finer.
        finer = (it.number for it in found[::-1] if _is_nested(it.number, cluster.number))
        matrix = np.hstack([design.matrix, _trend(design, cluster.name)])
        left, fixed = beyond(matrix, residual), _fixed_within(cluster.number, matrix)
        if _p_of_clusters(left, next(finer, design.subject), cluster.number, fixed) < _ALIKE:
            found.append(cluster)
    if not found:
        return ""
    (name, number, treatment), subject = found[-1], design.question.subject
    instead = "" if subject is None else f", in place of {subject!r}"
    return (
        f"If {name!r} names subjects, give it as subject{instead}; so too if it names cages, "
        f"litters, households or batches. Within each of its {number.max() + 1:,} values, "
        f"{treatment!r} is the same and samples are alike, so chance differences between "
        "those look like findings."
    )


def _arms(design: Design) -> dict[str, np.ndarray]:
    return {it.name: numbered(it.values) for it in design.covariates.columns if not it.is_numeric}


def _about_renumbered(design: Design, residual: np.ndarray) -> str:
    """Look for cages that are numbered 1, 2, 3 in one arm, and 1, 2, 3 again in the next."""
    arms = {name: it for name, it in _arms(design).items() if _is_nested(design.subject, it)}
    candidates = [
        (name, values, arm_name, _crossed(values, arm))
        for name, values in _coarser_columns(design)
        for arm_name, arm in arms.items()
        if values.max() > 0 and not _is_nested(values, arm)
    ]
    for name, values, arm_name, cluster in candidates:
        matrix, level = design.matrix, _ALIKE
        if not _NAMES_HOUSING.search(in_words(name)):
            is_crowded = design.subject.max() >= _MOST_IN_A_CAGE * (cluster.max() + 1)
            if is_crowded or not _LEAST_IN_AN_ARM <= values.max() + 1 <= _MOST_IN_AN_ARM:
                continue
            # A trait such as sex acts alike in every arm. Only what differs speaks for cages.
            matrix = np.hstack([matrix, np.eye(values.max() + 1)[values]])
            level = _ALIKE / 5 / len(candidates)
        left, fixed = beyond(matrix, residual), _fixed_within(cluster, matrix)
        if _p_of_clusters(left, design.subject, cluster, fixed) < level:
            return (
                f"If {name!r} numbers cages, litters or households anew within each {arm_name!r}, "
                f"give each of the {cluster.max() + 1:,} an ID of its own, and give that as "
                "subject. Samples within each are alike, so chance differences between those look "
                "like findings."
            )
    return ""


def _about_joined(design: Design, residual: np.ndarray) -> str:
    """Look for a subject's ID that stands for another subject in each arm."""
    subject, name = design.subject, design.question.subject
    for arm_name, arm in _arms(design).items():
        if name is None or _is_nested(subject, arm):
            continue
        cell, fixed = _crossed(subject, arm), _fixed_within(subject, design.matrix)
        others = design.metadata.drop(columns=[name, *design.values])
        finer = guess_subjects(others)
        # A cage may be sampled at several visits, but each of its mice is in one arm.
        if finer is not None and finer.duplicated().any():
            is_doubtful = _is_nested(numbered(finer), cell)
        else:
            is_housing = _NAMES_HOUSING.search(in_words(name))
            is_doubtful = bool(is_housing and not _NAMES_A_VISIT.search(arm_name))
        samples = np.arange(len(cell))
        are_strangers = (
            _p_of_clusters(residual, samples, cell, fixed) < _ALIKE / 5
            and _p_of_clusters(residual, cell, subject, fixed) > _ALIKE
        )
        if is_doubtful or are_strangers:
            return (
                f"If {name!r} is numbered anew within each {arm_name!r}, give each an ID of its "
                f"own. Here the same {name!r} occurs under several levels of {arm_name!r}, and was "
                "taken for one subject that went through them."
            )
    return ""


def _about_repeats(design: Design) -> list[Notice]:
    values = guess_subjects(design.metadata.drop(columns=list(design.values)))
    if design.question.subject or values is None or not 1 < values.nunique() < values.count():
        return []
    own = numbered(values)
    if any(_is_nested(own, it) and _is_nested(it, own) for it in _treatments(design).values()):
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
