"""Put the parts of a tuning together, and draw its conclusion."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import pandas as pd

from ...core import PERPLEXITY, InputError, warn_of
from ...results import LDA, LTN_LDA, TUNING_COLUMNS, Tuning, TuningPartition
from . import bending, reasons


def _require_one_whole(partitions: Sequence[TuningPartition]) -> None:
    if len({(part.settings, part.input_digest, part.num_partitions) for part in partitions}) != 1:
        raise InputError(
            "Give partitions that were scored with the same input, settings and random seed."
        )
    numbers = sorted(part.partition for part in partitions)
    total = partitions[0].num_partitions
    if numbers != list(range(1, total + 1)):
        raise InputError(f"Give each of the partitions 1 to {total} once. These are {numbers}.")


def _perplexity_table(
    partitions: Sequence[TuningPartition], first: TuningPartition
) -> pd.DataFrame:
    """Give a row to each C, K and fold. Equivalent values of C share one fit's score."""
    settings = first.settings
    perplexity = {
        (score.k, score.c, score.fold): score.perplexity
        for part in partitions
        for score in part.scores
    }
    rows = [
        (LDA if c is None else LTN_LDA, k, c, fold, perplexity[k, fitted_c, fold], False)
        for c, fitted_c in [*zip(settings.c_values, first.fitted_c), (None, None)]
        for k, fold in product(settings.k_values, range(1, settings.folds + 1))
    ]
    return pd.DataFrame(rows, columns=list(TUNING_COLUMNS)).astype({"c": float})


def collate(partitions: Sequence[TuningPartition]) -> Tuning:
    """Join all the partitions of one grid, and recommend a K and a C."""
    _require_one_whole(partitions)
    first = min(partitions, key=lambda part: part.partition)
    settings = first.settings
    table = _perplexity_table(partitions, first)
    points = [point for part in partitions for point in part.replication]
    points.sort(key=lambda point: (point.c is None, point.c, point.k))
    if settings.criterion == PERPLEXITY:
        choice, notices = bending.recommend(table[table["c"].isin(first.fitted_c)])
    else:
        choice, notices = reasons.recommend(points, settings)
    choice = replace(
        choice,
        reason=f"{settings.criterion_reason} {choice.reason}".strip(),
        effective_reads=settings.effective_reads,
        criterion=settings.criterion,
    )
    table["recommended"] = (table["k"] == choice.k) & (table["c"] == choice.c)
    warn_of(notices)
    return Tuning(
        table=table,
        recommendation=choice,
        settings=settings,
        notices=(*first.notices, *notices),
        replication=tuple(points),
    )
