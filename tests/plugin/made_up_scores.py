"""Scores that are consistent but were never computed, for testing storage without the sampler."""

from itertools import product

import numpy as np
import pandas as pd

from q2_ltnlda.core.problems import Notice
from q2_ltnlda.core.settings import TUNING, InputPolicy, Priors
from q2_ltnlda.results.held_out import Perplexity
from q2_ltnlda.results.tuning import Recommendation, Tuning, TuningSettings


def made_up_perplexity(sample_ids=("s1", "s2", "s3"), seed=7):
    """The second sample has no read to score."""
    rng, size = np.random.default_rng(seed), len(sample_ids)
    reads = rng.integers(1, 2**40, size)
    log_likelihood = -reads * rng.uniform(0, 8, size)
    perplexity = np.exp(-log_likelihood / reads)
    perplexity[1:2], log_likelihood[1:2], reads[1:2] = np.nan, 0, 0
    columns = {
        "perplexity": perplexity,
        "log-likelihood": log_likelihood,
        "reads-scored": reads,
        "reads-dropped": rng.integers(0, 2**62, size),
    }
    table = pd.DataFrame(columns, pd.Index(sample_ids, name="sample-id"))
    return Perplexity(table, seed, (Notice("made-up", "Nothing was scored.", tuple(sample_ids)),))


def made_up_tuning(k_values=(2, 3), c_values=(1, 5), folds=2, groups="subject", seed=7):
    rng, choice = np.random.default_rng(seed), (k_values[0], c_values[-1])
    models = [*(("ltn-lda", float(c)) for c in c_values), ("lda", np.nan)]
    rows = [
        (model, k, c, fold, rng.uniform(1, 500), (k, c) == choice)
        for (model, c), k, fold in product(models, k_values, range(1, folds + 1))
    ]
    return Tuning(
        pd.DataFrame(rows, columns=["model", "k", "c", "fold", "perplexity", "recommended"]),
        Recommendation(*choice, "It was made up."),
        TuningSettings(k_values, c_values, folds, groups, Priors(), TUNING, InputPolicy(), seed),
        (Notice("made-up", "Nothing was fitted."),),
    )
