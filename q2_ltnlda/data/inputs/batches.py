"""Which samples were processed together."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core import InputError, Notice, some_of
from ...results import Batches
from .metadata import as_groups, in_words
from .wording import notice_about

_NAMES_A_BATCH = re.compile(
    "batch|plate(?!let)|flow.?cell|cohort|primer|platform|instrument|sequenc(er|ing)|extraction"
    "|protocol|laborator|cent(er|re)([^a-z]|$)|data.?set|technician|operator"
    r"|(^|[^a-z])(seq)?(run|kit|lane|lab|lot|pool)s?(id|[^a-z]|$)"
    r"|^(qiita|bio)?[^a-z]*(study|project)[^a-z]*(id|name|accession|title)?$",
    re.IGNORECASE,
)


def is_named_like_batches(name: object) -> bool:
    """Say whether a column's name is one that runs, kits, laboratories or cohorts go by.

    >>> [is_named_like_batches(name) for name in ("SeqRun", "study_id", "study_group", "platelets")]
    [True, True, False, False]
    """
    return bool(_NAMES_A_BATCH.search(in_words(name)))


def labels_of(sample_ids: Sequence[str], column: pd.Series, parameter: str) -> pd.Series:
    """Give each sample's value as text, or NaN for none."""
    if not isinstance(column, pd.Series):
        raise InputError(
            f"Give {parameter} as a Series that is indexed by sample ID, such as one column of the "
            f"metadata; it is of type {type(column).__name__}."
        )
    column = column.rename(index=str).rename(column.name or parameter)
    if column.index.has_duplicates:
        repeated = some_of(column.index[column.index.duplicated()].unique())
        raise InputError(f"Give each sample one value of {parameter}: it repeats {repeated}.")
    if not column.index.isin(list(sample_ids)).any():
        raise InputError(
            f"Take {parameter} from this table's metadata: the table has {some_of(sample_ids)}, "
            f"and {column.name!r} has {some_of(column.index)}."
        )
    return as_groups(column.reindex(list(sample_ids))).values.rename(column.name)


def read_batches(
    sample_ids: Sequence[str], batches: pd.Series | None, fate: str
) -> tuple[Batches | None, list[Notice]]:
    """Give None unless there are batches to compare. ``fate`` is that of a sample in none."""
    if batches is None:
        return None, []
    labels = labels_of(sample_ids, batches, "batches")
    column = str(labels.name)
    sizes = labels.value_counts()
    names = sorted(sizes.index[sizes > 1])
    if len(names) < 2:
        if len(sizes) < 2:
            reason = f"has only the value {sizes.index[0]!r}" if len(sizes) else "has no values"
        else:
            reason = "has fewer than two values that several samples share"
        message = (
            f"Give as batches a column with two or more runs, kits or cohorts: {column!r} {reason} "
            f"for these samples. So all samples are {fate}."
        )
        return None, [Notice("no-batches", message)]
    lone = sizes.index[sizes == 1]
    notices = notice_about(
        "missing-batch",
        f"Fill in {column!r} if you can: samples with no value in it are {fate}",
        labels.index[labels.isna()],
        "sample",
    )
    notices += notice_about(
        "lone-batch",
        f"Check {column!r} for typing errors: a batch of one sample, such as "
        f"{some_of(sorted(lone))}, says nothing of its bias. Its sample is {fate}",
        labels.index[labels.isin(lone)],
        "sample",
    )
    batch_of_sample = np.asarray(pd.Index(names).get_indexer(labels))
    return Batches(column, tuple(names), batch_of_sample), notices
