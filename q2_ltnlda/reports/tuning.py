"""The report on how K and C were chosen."""

import shlex
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analysis import ABOUT_AS_WELL, REPLICATES
from ..core import AUTO, PREDICTION, RESAMPLED, InputPolicy, settle_priors
from ..results import Tuning
from .colours import colour
from .page import write_page

_DOUBTS = {
    *("k-still-falling", "c-still-falling", "k-at-edge", "too-few-subjects", "too-few-samples"),
    *("k-still-replicates", "nothing-replicates", "repeated-measures"),
}


def _points(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Average over the folds. Their differences affect all fits alike, so errors leave them out."""
    scores = np.log(
        table.fillna({"c": -1}).pivot(index=["k", "c"], columns="fold", values="perplexity")
    )
    errors = (scores - scores.mean()).sem(axis=1)
    return [
        {
            "k": int(k),
            "c": None if c < 0 else int(c),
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


def _next_command(tuning: Tuning) -> str:
    settings, choice = tuning.settings, tuning.recommendation
    flags = [f"--p-k {choice.k} --p-c {choice.c or AUTO}"]
    if choice.effective_reads is not None:
        flags.append(f"--p-effective-reads {choice.effective_reads:.10g}")
    elif settings.intervals == RESAMPLED:
        flags.append(f"--p-effective-reads {AUTO}")
    priors = settle_priors(None, choice.effective_reads, _is_for_mode(tuning))
    if settings.criterion == PREDICTION:  # the quick fits' alpha is their own
        priors = replace(priors, alpha=settings.priors.alpha)
    for used, default in ((settings.priors, priors), (settings.policy, InputPolicy())):
        changed = asdict(used).items() - asdict(default).items()
        flags += [f"--p-{name.replace('_', '-')} {value}" for name, value in sorted(changed)]
    check = "--p-check-replication"
    if settings.groups is not None:
        check = f"--m-groups-file metadata.tsv --m-groups-column {shlex.quote(settings.groups)}"
    return (
        "qiime ltnlda fit-ltnlda --i-table table.qza --i-phylogeny rooted-tree.qza \\\n"
        f"  {' '.join(flags)} {check} \\\n  --p-n-threads auto --verbose --output-dir fit"
    )


def write_tuning_plot(folder: Path, tuning: Tuning) -> None:
    points, choice = _points(tuning.table), tuning.recommendation
    at_k = {point["c"]: point["perplexity"] for point in points if point["k"] == choice.k}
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
        ours=at_k[choice.c],
        lda=at_k[None],
        command=_next_command(tuning),
        fits=list(tuning.table.itertuples()),
    )
