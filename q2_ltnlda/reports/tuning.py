"""The report on a cross-validation."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..sampler.results.tuning import Tuning
from ..sampler.settings import InputPolicy, Priors
from .colours import colour
from .page import write_page


def _points(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Average over the folds. Their differences affect all fits alike, so errors leave them out."""
    scores = np.log(
        table.fillna({"c": 0}).pivot(index=["k", "c"], columns="fold", values="perplexity")
    )
    errors = (scores - scores.mean()).sem(axis=1)
    return [
        {
            "k": int(k),
            "c": int(c) or None,
            "perplexity": float(np.exp(folds).mean()),
            "error": float(np.exp(folds).mean() * errors[k, c]),
        }
        for (k, c), folds in scores.iterrows()
    ]


def _next_command(tuning: Tuning) -> str:
    settings, choice = tuning.settings, tuning.recommendation
    flags = [f"--p-k {choice.k} --p-c {choice.c}"]
    for used, default in ((settings.priors, Priors()), (settings.policy, InputPolicy())):
        changed = asdict(used).items() - asdict(default).items()
        flags += [f"--p-{name.replace('_', '-')} {value}" for name, value in sorted(changed)]
    return (
        "qiime ltnlda fit-ltnlda --i-table table.qza --i-phylogeny rooted-tree.qza \\\n"
        f"  {' '.join(flags)} --p-n-threads auto --verbose --output-dir fit"
    )


def write_tuning_plot(folder: Path, tuning: Tuning) -> None:
    points, choice = _points(tuning.table), tuning.recommendation
    at_k = {point["c"]: point["perplexity"] for point in points if point["k"] == choice.k}
    data = {
        "points": points,
        "recommended": {"k": choice.k, "c": choice.c},
        "colours": [colour(number) for number in range(len(tuning.settings.k_values))],
    }
    write_page(
        folder,
        "tuning",
        ["tuning.js"],
        data,
        tuning=tuning,
        ours=at_k[choice.c],
        lda=at_k[None],
        command=_next_command(tuning),
        fits=list(tuning.table.itertuples()),
    )
