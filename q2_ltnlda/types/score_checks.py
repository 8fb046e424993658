"""What must hold between the parts of stored scores."""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd

from ..core import PERPLEXITY, PREDICTION, some_of
from ..results import LDA, LTN_LDA, VERDICTS, Perplexity, SampleFit, Tuning
from .problems import damaged

# Wide enough for a file that R has rewritten with its 15 digits, or for single precision.
_TOLERANCE = 1e-5


def _check_samples(table: pd.DataFrame) -> None:
    if table.index.has_duplicates:
        raise damaged(f"sample-id repeats {some_of(table.index[table.index.duplicated()])}")


def check_sample_fit(fit: SampleFit) -> None:
    _check_samples(table := fit.by_sample)
    shares = table[["explained", "unseen"]]
    if (shares < 0).any(axis=None) or (shares.sum(axis=1) > 1 + _TOLERANCE).any():
        raise damaged("explained and unseen are not shares of one sample")
    if len(fit.reasons) not in (0, len(table)):
        raise damaged("there is not a reason for each sample")
    if not table["verdict"].isin(VERDICTS).all():
        raise damaged(f"a verdict is neither {' nor '.join(VERDICTS)}")


def check_perplexity(scores: Perplexity) -> None:
    _check_samples(table := scores.by_sample)
    reads, log_likelihood = table["reads-scored"], table["log-likelihood"]
    if not reads.any():
        raise damaged("no read was scored")
    # Where no read was scored, this is exp(0 / 0), which is the NaN that should be stored.
    with np.errstate(over="ignore"):
        implied = np.exp(-log_likelihood / reads)
    agrees = np.isclose(table["perplexity"], implied, rtol=_TOLERANCE, equal_nan=True)
    if not agrees.all():
        raise damaged(
            "perplexity does not follow from log-likelihood and reads-scored for "
            + some_of(table.index[~agrees])
        )


def check_tuning(tuning: Tuning) -> None:
    table, settings, choice = tuning.table, tuning.settings, tuning.recommendation
    # LDA's c is NaN, which equals nothing, so -1 stands in for it.
    fits = Counter(zip(table["model"], table["k"], table["c"].fillna(-1), table["fold"]))
    models = [(LDA, -1), *((LTN_LDA, c) for c in settings.c_values)]
    grid = product(models, settings.k_values, range(1, settings.folds + 1))
    if fits != Counter((model, k, c, fold) for (model, c), k, fold in grid):
        raise damaged("its rows are not one for each model, k, c and fold of its settings")
    if (table["perplexity"] < 1 - _TOLERANCE).any():
        raise damaged("a perplexity is below 1")
    chosen = (table["k"] == choice.k) & (table["c"] == choice.c)
    if not chosen.any() or (chosen != table["recommended"]).any():
        raise damaged(f"the recommended rows are not those of k = {choice.k} and c = {choice.c}")
    if (settings.criterion != PERPLEXITY) != bool(tuning.replication):
        raise damaged(f"its replication does not go with the criterion {settings.criterion}")
    for point in tuning.replication:
        # Format version 2 has none of the later measures.
        later = (point.mean, point.replicating, point.explained)
        measures = (point.weakest, point.overall, point.distance, *(later if any(later) else ()))
        if settings.criterion == PREDICTION:
            measures += (*later, point.dominant)
        if not point.weakest or len(set(map(len, measures))) > 1:
            raise damaged(f"the replication of k = {point.k} lacks a value for some split")
