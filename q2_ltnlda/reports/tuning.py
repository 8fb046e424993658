"""The report on how K and C were chosen."""

from __future__ import annotations

import shlex
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analysis import ABOUT_AS_WELL, REPLICATES
from ..core import AUTO, PREDICTION, RESAMPLED, InputPolicy, Priors, settle_priors
from ..results import Tuning
from .colours import colour
from .page import write_page

# The codes of the notices that count against a recommendation.
_DOUBTS = {
    "k-still-falling",
    "c-still-falling",
    "k-at-edge",
    "too-few-subjects",
    "too-few-samples",
    "k-still-replicates",
    "nothing-replicates",
    "repeated-measures",
}
# Plain LDA has no C, and a missing value cannot be looked up in an index.
_NO_C = -1


def _points(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Average over the folds. Their differences affect all fits alike, so errors leave them out."""
    by_fold = table.fillna({"c": _NO_C}).pivot(
        index=["k", "c"], columns="fold", values="perplexity"
    )
    scores = np.log(by_fold)
    errors = (scores - scores.mean()).sem(axis=1)
    return [
        {
            "k": int(k),
            "c": None if c == _NO_C else int(c),
            "perplexity": float(np.exp(folds).mean()),
            "error": float(np.exp(folds).mean() * errors[k, c]),
        }
        for (k, c), folds in scores.iterrows()
    ]


def _rates_each(tuning: Tuning) -> bool:
    """Format version 2 rated a K and C by its weakest subcommunity alone."""
    return all(point.mean for point in tuning.replication)


def _replication(tuning: Tuning) -> list[dict[str, Any]]:
    is_current = _rates_each(tuning)
    return [
        {
            "k": point.k,
            "c": point.c,
            "rating": point.rating,
            "error": point.standard_error,
            "splits": len(point.weakest),
            "distance": float(np.mean(point.distance)),
            "replicating": float(np.mean(point.replicating)) if is_current else None,
            "explained": float(np.mean(point.explained)) if is_current else None,
            "explainedError": float(np.std(point.explained or 0) / np.sqrt(len(point.weakest))),
        }
        for point in tuning.replication
    ]


def _is_for_mode(tuning: Tuning) -> bool:
    return tuning.settings.criterion == PREDICTION and tuning.settings.intervals == RESAMPLED


def _changed_flags(used: Priors | InputPolicy, default: Priors | InputPolicy) -> list[str]:
    changed = asdict(used).items() - asdict(default).items()
    return [f"--p-{name.replace('_', '-')} {value}" for name, value in sorted(changed)]


def _next_command(tuning: Tuning) -> str:
    """Give the command that fits the recommended model, with the settings of this search."""
    settings = tuning.settings
    choice = tuning.recommendation
    flags = [f"--p-k {choice.k} --p-c {choice.c or AUTO}"]
    if choice.effective_reads is not None:
        flags.append(f"--p-effective-reads {choice.effective_reads:.10g}")
    elif settings.intervals == RESAMPLED:
        flags.append(f"--p-effective-reads {AUTO}")
    default_priors = settle_priors(None, choice.effective_reads, _is_for_mode(tuning))
    if settings.criterion == PREDICTION:  # the quick fits' alpha is their own
        default_priors = replace(default_priors, alpha=settings.priors.alpha)
    flags += _changed_flags(settings.priors, default_priors)
    flags += _changed_flags(settings.policy, InputPolicy())
    check = "--p-check-replication"
    if settings.groups is not None:
        check = f"--m-groups-file metadata.tsv --m-groups-column {shlex.quote(settings.groups)}"
    return (
        "qiime ltnlda fit-ltnlda --i-table table.qza --i-phylogeny rooted-tree.qza \\\n"
        f"  {' '.join(flags)} {check} \\\n  --p-n-threads auto --verbose --output-dir fit"
    )


def write_tuning_plot(folder: Path, tuning: Tuning) -> None:
    points = _points(tuning.table)
    choice = tuning.recommendation
    perplexity_by_c = {
        point["c"]: point["perplexity"] for point in points if point["k"] == choice.k
    }
    data = {
        "points": points,
        "replication": _replication(tuning),
        "replicates": REPLICATES,
        "recommended": {"k": choice.k, "c": choice.c},
        "colours": [colour(number) for number in range(len(tuning.settings.k_values))],
    }
    write_page(
        folder,
        "tuning",
        ["tuning.js", "prediction.js", "replication.js"],
        data,
        tuning=tuning,
        doubts=[notice for notice in tuning.notices if notice.code in _DOUBTS],
        replicates=REPLICATES,
        rates_each=_rates_each(tuning),
        predicts=tuning.settings.criterion == PREDICTION,
        about_as_well=ABOUT_AS_WELL,
        ours=perplexity_by_c[choice.c],
        lda=perplexity_by_c[None],
        command=_next_command(tuning),
        fits=list(tuning.table.itertuples()),
    )
