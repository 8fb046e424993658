"""Hold a test against the subjects and batches that its model was given."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...core import Notice
from ...data import as_groups, as_subjects, numbered
from ...results import Model
from .design import Design
from .regression import beyond

OMITTED_SUBJECTS = "omitted-subjects"
OMITTED_BATCHES = "omitted-batches"
# Less than this, left of a probe whose values are about 1, is rounding error.
_NOTHING_LEFT = 1e-6


def with_remembered_columns(metadata: pd.DataFrame, model: Model) -> pd.DataFrame:
    """Add the model's columns of subjects and batches, where the metadata lack them."""
    columns: dict[str | None, list[str | None]] = {}
    if model.subjects is not None:
        columns[model.subjects.column] = [f"subject {number}" for number in model.subjects.number]
    if (batches := model.batches) is not None:
        columns[batches.column] = [
            batches.names[number] if number >= 0 else None for number in batches.number
        ]
    remembered = pd.DataFrame(columns, index=list(model.sample_ids))
    return metadata.join(remembered.drop(columns=list(metadata), errors="ignore"))


def _varies_beyond(matrix: np.ndarray, groups: pd.Series) -> bool:
    """Say whether differences between the groups are left, once these columns are fitted."""
    # A random value for each group stands for all the ways in which they can differ.
    number, _ = pd.factorize(groups)
    probe = np.random.default_rng(0).normal(size=(number.max() + 2, 1))[number]
    return bool(np.abs(beyond(matrix, probe)).max() > _NOTHING_LEFT)


def _about_subjects(design: Design, values: pd.Series) -> list[Notice]:
    subject = numbered(values)
    is_kept_whole = pd.Series(design.subject).groupby(subject).nunique().max() == 1
    if is_kept_whole or values.name in design.values:
        return []
    message = (
        f"Give {values.name!r} as subject: the model was told that it names the subjects, and this "
        f"test leaves it out. These {len(subject):,} samples are of {subject.max() + 1:,} "
        "subjects, and a subject's samples are not independent evidence."
    )
    return [Notice(OMITTED_SUBJECTS, message, (str(values.name),))]


def _about_batches(design: Design, values: pd.Series) -> list[Notice]:
    is_used = values.name in (*design.values, design.question.subject)
    if is_used or values.nunique() < 2:
        return []
    if not _varies_beyond(design.matrix[:, ~design.is_tested], values):
        return []
    fixed_in_batches = [
        column.name
        for column in design.covariates.columns
        if column.values.groupby(values).nunique().max() == 1
    ]
    if fixed_in_batches:
        remedy = f"Report that an effect of {fixed_in_batches[0]!r} may be one of {values.name!r}"
        reason = f" It cannot be adjusted for, since each batch has one {fixed_in_batches[0]!r}."
    else:
        remedy = f"Add {values.name!r} to adjust_for"
        reason = ""
    message = (
        f"{remedy}: the model was told that {values.name!r} names batches, and this test leaves "
        f"it out.{reason}"
    )
    return [Notice(OMITTED_BATCHES, message, (str(values.name),))]


def about_omitted_columns(design: Design, model: Model | None) -> list[Notice]:
    """Warn, but change nothing: the user may have a reason to leave one out."""
    if model is None:
        return []
    metadata = with_remembered_columns(design.metadata, model)
    notices = []
    if model.subject_column in metadata:
        notices += _about_subjects(design, as_subjects(metadata[model.subject_column]).values)
    if model.batches is not None:
        notices += _about_batches(design, as_groups(metadata[model.batches.column]).values)
    return notices
