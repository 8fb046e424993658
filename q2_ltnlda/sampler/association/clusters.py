"""Find the column that should have been the subject: cages, litters or households."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from ..inputs.metadata import as_subjects
from ..inputs.subjects import guess_subjects
from ..problems import Notice
from .covariates import Covariates

_ALIKE = 0.05


def _numbered(values: pd.Series) -> np.ndarray:
    """A sample with no value shares a cluster with no other."""
    number = pd.factorize(values)[0]
    return np.asarray(pd.factorize(np.where(number < 0, -1 - np.arange(len(number)), number))[0])


def _is_nested(inner: np.ndarray, outer: np.ndarray) -> bool:
    return bool(len(np.unique(inner * (outer.max() + 1) + outer)) == inner.max() + 1)


def _are_alike(residual: np.ndarray, unit: np.ndarray, cluster: np.ndarray, used: int) -> bool:
    """Test whether clusters differ more than their units do, once ``used`` means are fitted."""
    means = pd.DataFrame(residual).groupby(unit).mean()
    of_cluster = means.groupby(cluster[np.unique(unit, return_index=True)[1]]).transform("mean")
    freedom = np.array([cluster.max() + 1 - used, unit.max() - cluster.max()])
    squares = np.array(
        [((of_cluster - means.mean()) ** 2).sum().sum(), ((means - of_cluster) ** 2).sum().sum()]
    )
    if freedom.min() < 1 or squares[0] < 1e-12:
        return False
    spread = np.atleast_2d(np.cov(means.T))
    between, within = squares / freedom
    directions = np.trace(spread) ** 2 / (spread**2).sum()
    return bool(special.fdtrc(*(directions * freedom), between / (within + 1e-300)) < _ALIKE)


def _candidates(
    metadata: pd.DataFrame, used: Covariates, unit: np.ndarray
) -> Iterator[tuple[str, np.ndarray, list[str]]]:
    """Give the columns that hold whole units, each with the covariates that are constant in it."""
    tested = {column.name: _numbered(column.values) for column in used.columns}
    for name, values in metadata.items():
        cluster = _numbered(as_subjects(values).values)
        if name in tested or cluster.max() >= unit.max() or not _is_nested(unit, cluster):
            continue
        constant = [each for each, level in tested.items() if _is_nested(cluster, level)]
        combinations = len({*zip(*(tested[each].tolist() for each in constant))})
        # With no more clusters than that, the column only repeats the treatment.
        if constant and cluster.max() + 1 > combinations:
            yield str(name), cluster, constant


def about_clusters(
    metadata: pd.DataFrame,
    used: Covariates,
    design: np.ndarray,
    shares: np.ndarray,
    subject: str | None,
) -> list[Notice]:
    """``metadata`` and ``shares`` have the rows of the design."""
    unit, found = _numbered(used.subject), list[tuple[str, np.ndarray, list[str]]]()
    residual = shares - design @ np.linalg.lstsq(design, shares, rcond=None)[0]
    for name, cluster, constant in sorted(
        _candidates(metadata, used, unit), key=lambda it: -it[1].max()
    ):
        # Racks of cages seem alike because cages are, so each is held against the next finer.
        inner = next((it for _, it, _ in found[::-1] if _is_nested(it, cluster)), unit)
        fixed = sum(_is_nested(cluster, _numbered(pd.Series(column))) for column in design.T)
        if _are_alike(residual, inner, cluster, fixed):
            found.append((name, cluster, constant))
    if found:
        name, cluster, constant = found[-1]
        instead = "" if subject is None else f", in place of {subject!r}"
        message = (
            f"If {name!r} names subjects, give it as subject{instead}; so too if it names cages, "
            f"litters or households. Within each of its {cluster.max() + 1:,} values, "
            f"{constant[0]!r} is the same and samples are alike, so chance differences between "
            "those look like findings."
        )
        return [Notice("clusters", message)]
    values = guess_subjects(metadata.drop(columns=[column.name for column in used.columns]))
    if subject is not None or values is None or not 1 < values.nunique() < values.count():
        return []
    if any(
        _is_nested(_numbered(values), it) and _is_nested(it, _numbered(values))
        for it in (_numbered(column.values) for column in used.columns)
    ):
        return []
    message = (
        f"If {values.name!r} names subjects, give it as subject: its "
        f"{values.nunique():,} values are "
        f"shared by {values.count():,} samples, and a subject's samples are not "
        "independent evidence."
    )
    return [Notice("repeated-measures", message)]
